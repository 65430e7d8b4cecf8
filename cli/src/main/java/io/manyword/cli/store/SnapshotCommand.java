package io.manyword.cli.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalLong;
import picocli.CommandLine.Command;

/** Copies a store, in use or not. */
@Command(
        name = "snapshot",
        description = "Copy a store as of one instant, while writers go on.",
        footer = "  manyword snapshot bank.mw monday.mw")
public final class SnapshotCommand extends CopyCommand {
    @Override
    OptionalLong copyTo(Path file) throws IOException {
        return Copies.snapshot(path, file, store -> {});
    }
}
