package io.manyword.cli.store;

import io.manyword.Store;
import io.manyword.StoreOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalLong;
import picocli.CommandLine.Command;

/** Builds a store from a snapshot. */
@Command(
        name = "restore",
        description = "Build a new store from a snapshot.",
        footer = "  manyword restore monday.mw bank.mw")
public final class RestoreCommand extends CopyCommand {
    @Override
    OptionalLong copyTo(Path file) throws IOException {
        Store.restore(path, file, StoreOptions.defaults());
        return OptionalLong.empty();
    }
}
