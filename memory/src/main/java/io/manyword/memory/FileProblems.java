package io.manyword.memory;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;

/**
 * Says why a file operation failed, and what to do about it. Java hides the error's number, so this goes by the
 * exception's class and the C library's words. Where those are translated, the free space decides what is a full disk.
 */
public final class FileProblems {
    public static final long UNKNOWN = Long.MAX_VALUE;

    static final String FREE_SPACE = "Free some space, or use a larger file system.";

    private static final String NO_SPACE = "No space left";
    private static final String QUOTA = "uota exceeded";
    private static final String TOO_LARGE = "File too large";
    private static final String DENIED = "Permission denied";
    private static final String NOT_PERMITTED = "Operation not permitted";
    private static final String READ_ONLY = "Read-only file system";
    private static final String TOO_MANY_FILES = "Too many open files";
    private static final String DEVICE = "Input/output error";
    private static final long NEARLY_FULL_BYTES = 64 * 1024;

    private FileProblems() {}

    /** The bytes that are free on the file system of an existing path, or {@link #UNKNOWN}. It needs no /proc. */
    public static long freeBytes(Path path) {
        File file = path.toFile();
        return file.getTotalSpace() == 0 ? UNKNOWN : file.getUsableSpace();
    }

    /** Whether a full disk, a quota or a limit on size caused the failure. {@code place} exists on that disk. */
    public static boolean isOutOfSpace(IOException e, Path place) {
        if (e instanceof RefusedFileException
                || e instanceof AccessDeniedException
                || e instanceof NoSuchFileException
                || e instanceof FileAlreadyExistsException) {
            return false;
        }
        return says(e, NO_SPACE, QUOTA, TOO_LARGE)
                || (!says(e, DENIED, NOT_PERMITTED, READ_ONLY, TOO_MANY_FILES, DEVICE, " a directory", "name too long")
                        && freeBytes(place) < NEARLY_FULL_BYTES);
    }

    /** Whether permissions or a read-only mount forbade the operation. */
    public static boolean isDenial(IOException e) {
        return e instanceof AccessDeniedException || says(e, DENIED, READ_ONLY);
    }

    /** The cause, in lower case, and a remedy: two sentences or more. */
    public static String explain(IOException e, Path place) {
        if (e instanceof RefusedFileException) {
            return String.valueOf(e.getMessage());
        }
        Path file = fileOf(e, place);
        if (e instanceof AccessDeniedException || says(e, DENIED)) {
            return denied(file);
        }
        if (e instanceof NoSuchFileException) {
            return Files.isDirectory(Blanks.directoryOf(file))
                    ? file + " does not exist. Check the path."
                    : "the directory " + Blanks.directoryOf(file) + " does not exist. Create it first.";
        }
        if (e instanceof FileAlreadyExistsException) {
            return file + " exists already. Move it away, or use another path.";
        }
        if (says(e, NOT_PERMITTED)) {
            return "this user may not change " + described(file)
                    + ". In a sticky directory only a file's owner may replace it. Run this as that owner, or as root.";
        }
        if (says(e, READ_ONLY)) {
            return file + " is on a file system that is mounted read-only. Mount it for writing, or use another path.";
        }
        if (says(e, TOO_MANY_FILES)) {
            return "this process has too many open files. Raise its limit (ulimit -n).";
        }
        return "the system reports \"" + reason(e) + "\" for " + file + ". "
                + (isOutOfSpace(e, place) ? remedyForSpace(e) : "Check the path, the disk and the system's log.");
    }

    /** For a failure that {@link #isOutOfSpace}. */
    public static String remedyForSpace(IOException e) {
        if (says(e, TOO_LARGE)) {
            return "Raise the process's limit on the size of files (ulimit -f), or use a file system for larger files.";
        }
        return says(e, QUOTA) ? "Free some space, or raise the quota of the store's owner." : FREE_SPACE;
    }

    /** The path with its owner, group and mode, if they can be read. */
    public static String described(Path path) {
        try {
            return path + ", which has " + FilePermissions.of(path);
        } catch (IOException hidden) {
            return path.toString();
        }
    }

    /** False for the ways in which file systems say that they lack an operation. */
    static boolean hasKnownCause(IOException e) {
        return says(e, NO_SPACE, QUOTA, READ_ONLY, DEVICE, "File name too long", "Not a directory");
    }

    private static String denied(Path file) {
        // What cannot be seen, or is not there yet, is kept from this user by a directory above it.
        Path obstacle = file.toAbsolutePath();
        while (!Files.exists(obstacle) && obstacle.getParent() != null) {
            obstacle = Blanks.directoryOf(obstacle);
        }
        return "access to " + described(obstacle) + ", is denied. "
                + (Files.isDirectory(obstacle)
                        ? "Change its permissions, or run this as a user who has access."
                        : "Change its permissions, or run this as a user who has access. A store's lock file and journal"
                                + " need the store's owner, group and mode, and all its users must be in that group.");
    }

    private static Path fileOf(IOException e, Path place) {
        if (e instanceof FileSystemException failure && failure.getFile() != null) {
            Path file = Path.of(failure.getFile());
            if (!Blanks.isBlank(String.valueOf(file.getFileName()))) {
                return file;
            }
            return failure.getOtherFile() == null ? Blanks.directoryOf(file) : Path.of(failure.getOtherFile());
        }
        int end = String.valueOf(e.getMessage()).lastIndexOf(" (");
        return e instanceof FileNotFoundException && end > 0
                ? Path.of(String.valueOf(e.getMessage()).substring(0, end))
                : place;
    }

    /** The system's words, without the file's name. */
    public static String reason(IOException e) {
        String message = e.getMessage() == null ? e.toString() : e.getMessage();
        if (e instanceof FileSystemException failure) {
            return failure.getReason() == null ? e.getClass().getSimpleName() : failure.getReason();
        }
        int start = message.lastIndexOf(" (");
        return e instanceof FileNotFoundException && start > 0
                ? message.substring(start + 2, message.length() - 1)
                : message;
    }

    private static boolean says(IOException e, String... phrases) {
        return List.of(phrases).stream().anyMatch(reason(e)::contains);
    }
}
