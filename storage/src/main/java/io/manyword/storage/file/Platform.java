package io.manyword.storage.file;

import java.nio.file.FileSystems;
import java.nio.file.Path;

/** Refuses systems that lack what stores are built on. */
public final class Platform {
    private Platform() {}

    /** Touches no file. */
    public static void check(Path path) {
        if (System.getProperty("os.name", "").startsWith("Windows")) {
            throw new UnusableFileException(
                    "cannot be used on Windows, which lacks the POSIX files and locks that"
                            + " Manyword needs. Run the program on Linux or macOS, or in WSL 2 with the store on a Linux disk.");
        }
        if (!path.getFileSystem().equals(FileSystems.getDefault())
                || !path.getFileSystem().supportedFileAttributeViews().contains("unix")) {
            throw new UnusableFileException(
                    "is not on a POSIX file system of this machine, which a store needs. Use a local disk or tmpfs.");
        }
    }
}
