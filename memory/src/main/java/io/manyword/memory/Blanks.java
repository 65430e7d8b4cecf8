package io.manyword.memory;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * A blank is an empty file, directory or link that waits under a random name for its permissions. Anyone may remove a
 * blank at any time: its creator, if it is alive, makes another.
 */
public final class Blanks {
    private static final Pattern NAME = Pattern.compile("\\.manyword-[0-9a-f]{16}\\.blank");

    /** Some directories, such as those of /proc, answer every creation with "no such file". */
    private static final int MAX_ATTEMPTS = 100;

    private Blanks() {}

    public static boolean isBlank(String name) {
        return NAME.matcher(name).matches();
    }

    /** Makes a file with the help of a blank. */
    @FunctionalInterface
    public interface Use {
        void run(Path blank) throws IOException;
    }

    /** Runs {@code use} with a new name beside {@code path}, again if the blank vanishes, and leaves no blank behind. */
    public static void use(Path path, Use use) throws IOException {
        for (int attempt = 1; ; attempt++) {
            Path blank = nameFor(path);
            try {
                use.run(blank);
                return;
            } catch (NoSuchFileException removedAsLitter) {
                if (attempt == MAX_ATTEMPTS || !Files.isDirectory(directoryOf(path))) {
                    throw new NoSuchFileException(path.toString());
                }
            } catch (AccessDeniedException e) {
                throw new AccessDeniedException(directoryOf(path).toString());
            } finally {
                remove(blank);
            }
        }
    }

    /** Fails unless a file can be created beside {@code path} and then be given a second name. */
    public static void checkHardLinks(Path path) throws IOException {
        use(path, first -> {
            Path second = nameFor(path);
            link(createPrivate(first), second);
            remove(second);
        });
    }

    /** Removes what it may of the blanks in a directory, and of the files whose names {@code alsoLitter} accepts. */
    public static void removeAll(Path directory, Predicate<String> alsoLitter) {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(directory)) {
            for (Path file : files) {
                String name = String.valueOf(file.getFileName());
                if (isBlank(name) || alsoLitter.test(name)) {
                    remove(file);
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not tidy " + directory, e);
        }
    }

    /** Leaves the file if it may not be removed, as another user's in a sticky directory. */
    public static void remove(Path litter) {
        try {
            Files.deleteIfExists(litter);
        } catch (IOException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not remove " + litter, e);
        }
    }

    public static Path directoryOf(Path path) {
        Path directory = path.toAbsolutePath().getParent();
        return directory == null ? path : directory;
    }

    /** Whether the failure to link a file that this process has just created means that its file system has no links. */
    public static boolean meansNoLinks(FileSystemException e) {
        return !(e instanceof FileAlreadyExistsException
                || e instanceof NoSuchFileException
                || e instanceof AccessDeniedException
                || FileProblems.hasKnownCause(e));
    }

    /** Creates an empty file that only this user can open. */
    public static Path createPrivate(Path path) throws IOException {
        return Files.createFile(
                path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    }

    static void link(Path blank, Path path) throws IOException {
        try {
            Files.createLink(path, blank);
        } catch (FileSystemException e) {
            if (!meansNoLinks(e)) {
                throw e;
            }
            throw new RefusedFileException("the file system of " + directoryOf(path) + " has no hard links ("
                    + e.getReason() + "), which Manyword needs to make a file appear whole."
                    + " Use a directory on another file system, such as ext4, XFS or tmpfs."
                    + " A finished snapshot can be copied anywhere.");
        }
    }

    private static Path nameFor(Path path) {
        return path.resolveSibling(String.format(
                ".manyword-%016x.blank", ThreadLocalRandom.current().nextLong()));
    }
}
