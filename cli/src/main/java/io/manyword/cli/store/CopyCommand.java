package io.manyword.cli.store;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.OptionalLong;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command that makes a new file from a store. */
@SuppressWarnings("NullAway.Init") // Set by picocli.
abstract class CopyCommand extends StoreCommand {
    @Parameters(index = "1", paramLabel = "TARGET", description = "The new file, which must not exist.")
    private Path target;

    @Mixin
    private Output output;

    /** Returns the journal's position at the instant of the copy, if there is one to report. */
    abstract OptionalLong copyTo(Path file) throws IOException;

    @Override
    final boolean mayTakeLong() {
        return true;
    }

    @Override
    final int run() throws IOException {
        if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
            throw new BadInputException(target + " exists. Name a new file, or move that one away.");
        }
        NewFiles.checkDirectoryOf(target);
        OptionalLong position = Cleanup.finishing(() -> copyTo(target));
        Facts facts = new Facts().with("written", target).with("bytes", Files.size(target));
        position.ifPresent(found -> facts.with("position", found));
        output.report(facts);
        return 0;
    }
}
