package io.manyword.cli.store;

import io.manyword.DuplicateValueException;
import io.manyword.MismatchException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.Heartbeat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.NoSuchElementException;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A command on a store that exists. What the library refuses as a wrong name or value is the user's mistake. */
@SuppressWarnings("NullAway.Init") // Set by picocli.
abstract class StoreCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "STORE", description = "The store's file.")
    Path path;

    @Spec
    CommandSpec spec;

    abstract int run() throws IOException;

    /** Whether the command can do without the store's file. */
    boolean canRebuild() throws IOException {
        return false;
    }

    /** Whether it goes through the whole store, with nothing to print meanwhile. */
    boolean mayTakeLong() {
        return false;
    }

    String missing() {
        return "There is no store at " + path + ". Check the path"
                + (Files.isDirectory(journalLink())
                        ? ", or rebuild it from its journal with \"manyword recover\"."
                        : ".");
    }

    final Path journalLink() {
        return Path.of(path + ".journal-link");
    }

    @Override
    public final Integer call() throws IOException {
        if (Files.notExists(path) && !canRebuild()) {
            throw new BadInputException(missing());
        }
        try {
            return mayTakeLong() ? runWithHeartbeat() : run();
        } catch (IllegalArgumentException | NoSuchElementException | MismatchException | DuplicateValueException e) {
            throw new BadInputException(String.valueOf(e.getMessage()));
        }
    }

    final Store openToRead() {
        return Store.open(path, StoreOptions.defaults().readOnly(true));
    }

    final Store openToWrite() {
        return Store.open(path, StoreOptions.defaults().mustExist(true));
    }

    /** Opens the store for writing, does the work and closes the store, all before a signal can end the command. */
    final <T> T write(Function<Store, T> work) throws IOException {
        return Cleanup.finishing(() -> {
            try (Store store = openToWrite()) {
                return work.apply(store);
            }
        });
    }

    private int runWithHeartbeat() throws IOException {
        String command = spec.qualifiedName().substring(spec.root().name().length() + 1);
        Heartbeat heartbeat = Heartbeat.start(spec.commandLine().getErr(), command + " " + path);
        try (heartbeat) {
            return run();
        }
    }
}
