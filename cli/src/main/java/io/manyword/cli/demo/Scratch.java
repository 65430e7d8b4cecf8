package io.manyword.cli.demo;

import io.manyword.cli.console.FailureException;
import io.manyword.cli.console.Messages;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** The temporary directory that holds the store and the workers' logs. Closing removes it. */
record Scratch(Path directory) implements Closeable {
    private static final int REMOVAL_ATTEMPTS = 10;

    static Scratch create() {
        String chosen = System.getenv("TMPDIR");
        Path parent = Path.of(chosen == null || chosen.isEmpty() ? System.getProperty("java.io.tmpdir") : chosen);
        try {
            return new Scratch(Files.createTempDirectory(parent, "manyword-demo-"));
        } catch (IOException e) {
            throw new FailureException("Cannot create the demo's store in " + parent + ": " + Messages.reason(e)
                    + ". Set TMPDIR to a directory that you can write.");
        }
    }

    Path store() {
        return directory.resolve("demo.mw");
    }

    Path log(int seat) {
        return directory.resolve("demo." + seat + ".log");
    }

    /** The place of one node, with its own store and workers. */
    Scratch of(String node) {
        return new Scratch(directory.resolve("demo." + node));
    }

    private static void remove(Path file) throws IOException {
        if (Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS)) {
            try (DirectoryStream<Path> inside = Files.newDirectoryStream(file)) {
                for (Path each : inside) {
                    remove(each);
                }
            } catch (NoSuchFileException alreadyGone) {
                return;
            }
        }
        Files.deleteIfExists(file);
    }

    /** Others may be removing it too, or still opening the store, which adds files. */
    @Override
    public void close() throws IOException {
        for (int attempt = 1; ; attempt++) {
            try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, "demo.*")) {
                for (Path file : files) {
                    remove(file);
                }
                Files.delete(directory);
                return;
            } catch (NoSuchFileException alreadyGone) {
                return;
            } catch (DirectoryNotEmptyException e) {
                if (attempt == REMOVAL_ATTEMPTS) {
                    throw new IOException(directory + " has files that are not the demo's. Remove it yourself.", e);
                }
            }
        }
    }
}
