package io.manyword.storage.file;

import io.manyword.memory.Blanks;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.RefusedFileException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.jspecify.annotations.Nullable;

/**
 * A symbolic link beside the store to its journal's directory, so that an opener that names no journal still uses it.
 * It is not in the store, because a copy of the store must not share the journal.
 */
public final class JournalPointer {
    private JournalPointer() {}

    public static @Nullable Path read(Path store) throws IOException {
        Path link = link(store);
        return Files.isSymbolicLink(link) ? link.resolveSibling(Files.readSymbolicLink(link)) : null;
    }

    /** Fails, before any work is done, if {@link #write} would find that the file system has no symbolic links. */
    public static void checkWritable(Path store, Path journal) throws IOException {
        if (!journal.equals(read(store))) {
            Blanks.use(store, blank -> {
                try {
                    Files.createSymbolicLink(blank, journal);
                } catch (FileSystemException e) {
                    throw Blanks.meansNoLinks(e) ? noLinks(store, e) : e;
                }
            });
        }
    }

    public static void write(Path store, Path journal) throws IOException {
        Path target = targetOf(store, journal);
        if (!Files.isSymbolicLink(link(store)) || !target.equals(Files.readSymbolicLink(link(store)))) {
            FilePermissions permissions = FilePermissions.of(store);
            try {
                Blanks.use(store, blank -> {
                    permissions.createSymbolicLink(blank, target);
                    Files.move(blank, link(store), StandardCopyOption.ATOMIC_MOVE);
                });
            } catch (FileSystemException e) {
                // In a sticky directory another user's link stays. That is harmless if it leads to the same place.
                Path present = read(store);
                if (present == null || !Files.exists(present) || !Files.isSameFile(present, journal)) {
                    throw e;
                }
            }
            StoreDraft.syncDirectory(store);
        }
    }

    private static RefusedFileException noLinks(Path store, FileSystemException e) {
        return new RefusedFileException("the file system of " + StoreDraft.directoryOf(store)
                + " has no symbolic links (" + e.getReason() + "), and a store finds its journal through one."
                + " Keep the store on another file system, such as ext4, XFS or tmpfs.");
    }

    /** Relative if the journal lies within the store's directory, so that the two can be copied and moved together. */
    private static Path targetOf(Path store, Path journal) throws IOException {
        Path home = StoreDraft.directoryOf(store);
        Path real = journal.toRealPath();
        return real.startsWith(home) ? home.relativize(real).resolve(real.equals(home) ? "." : "") : journal;
    }

    public static Path link(Path store) {
        return store.resolveSibling(store.getFileName() + ".journal-link");
    }
}
