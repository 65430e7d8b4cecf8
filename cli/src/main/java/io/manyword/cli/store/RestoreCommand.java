package io.manyword.cli.store;

import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.cli.console.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Builds a store from a snapshot. */
@Command(
        name = "restore",
        description = "Build a new store from a snapshot.",
        footer = "  manyword restore monday.mw bank.mw")
public final class RestoreCommand extends CopyCommand {
    @Option(
            names = "--journal",
            paramLabel = "DIRECTORY",
            description = "Give the new store a journal in this directory, which must be new or empty.")
    private @Nullable Path journal;

    @Override
    OptionalLong copyTo(Path file) throws IOException {
        if (journal == null) {
            Store.restore(path, file, StoreOptions.defaults());
            return OptionalLong.empty();
        }
        checkUnused(journal);
        StoreOptions options = StoreOptions.defaults().journal(journal);
        Store.restore(path, file, options);
        try (Store store = Store.open(file, options)) {
            return OptionalLong.of(store.journalPosition());
        }
    }

    private static void checkUnused(Path directory) {
        NewFiles.checkDirectoryOf(directory);
        if (Files.notExists(directory)) {
            return;
        }
        // The top of a file system of its own has lost+found.
        String[] names = directory.toFile().list((parent, name) -> !name.equals("lost+found"));
        if (names == null || names.length > 0) {
            throw new BadInputException(
                    directory + " is not an empty directory. Give the new store a new directory for its journal.");
        }
    }
}
