package io.manyword.cli.store;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.FailureException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Refuses, before any long work, a place where a store's file cannot be made. */
final class NewFiles {
    private NewFiles() {}

    static void checkDirectoryOf(Path file) {
        Path directory = file.toAbsolutePath().getParent();
        if (directory == null || Files.exists(file)) {
            return;
        }
        if (Files.notExists(directory) || Files.isRegularFile(directory)) {
            throw new BadInputException("There is no directory " + directory + " for " + file + ". Create it first.");
        }
        if (!Files.isWritable(directory) || !Files.isExecutable(directory)) {
            throw new FailureException("Cannot create " + file + ": you may not write in " + directory
                    + ", or its file system is read-only. Choose another directory.");
        }
    }
}
