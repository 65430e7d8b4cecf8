package io.manyword.cli.store;

import io.manyword.InvalidStoreException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Opens a store for writing, which is what recovers it. */
@Command(
        name = "recover",
        description = "Bring a store back after a crash of the machine.",
        footer = {"  manyword recover bank.mw --journal journal", "  manyword recover bank.mw --accept"})
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class RecoverCommand extends StoreCommand {
    @Option(
            names = "--journal",
            paramLabel = "DIRECTORY",
            description = "The store's journal. In an empty directory, a sound store starts one.")
    private @Nullable Path journal;

    @Option(names = "--accept", description = "Take a doubtful store as it is. Audit its data afterwards.")
    private boolean accept;

    @Mixin
    private Output output;

    @Override
    boolean canRebuild() throws IOException {
        Path directory = journal != null ? journal : journalLink();
        if (!Files.isDirectory(directory)) {
            return false;
        }
        try (Stream<Path> files = Files.list(directory)) {
            return files.anyMatch(file -> file.toString().endsWith(".era"));
        }
    }

    @Override
    String missing() {
        return "There is no store at " + path + ", and no journal "
                + (journal == null ? "linked to it" : "in " + journal)
                + ". Check the path, or name the journal with --journal.";
    }

    @Override
    boolean mayTakeLong() {
        return true;
    }

    @Override
    int run() throws IOException {
        if (journal != null && accept) {
            throw new BadInputException("Give --journal or --accept, not both. Try the journal first.");
        }
        if (journal != null && !Files.isDirectory(journal)) {
            throw new BadInputException("There is no journal at " + journal
                    + ". Check the path or, to start a journal there, create the directory.");
        }
        output.report(Cleanup.finishing(this::recover));
        return 0;
    }

    private Facts recover() {
        try {
            return open(false);
        } catch (InvalidStoreException refusal) {
            // Only now: accepting a store that its journal can recover would lose commits.
            if (!accept || !Files.exists(path) || !Store.accept(path)) {
                throw refusal;
            }
            output.progress("Accepted " + path + ". Audit its data: a transaction may be torn.");
            return open(true);
        }
    }

    private Facts open(boolean accepted) {
        StoreOptions options = StoreOptions.defaults().mustExist(true);
        try (Store store = Store.open(path, journal == null ? options : options.journal(journal))) {
            return new Facts()
                    .with("accepted", accepted)
                    .with("journal", Objects.toString(store.status().journal(), ""))
                    .with("objects", store.objects().size());
        }
    }
}
