package io.manyword.storage.journal;

import io.manyword.memory.FileProblems;
import io.manyword.memory.LockFile;
import io.manyword.storage.file.Geometry;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Locks in a journal's directory, one for each opener that writes it. They show that it is in use, wherever its store is. */
public record JournalUsers(DiskDirectory directory) {
    static final String FILE_NAME = "users.lock";

    /** Returns what gives the lock up. */
    public Runnable join() throws IOException {
        LockFile locks;
        try {
            locks = LockFile.open(path(), directory.permissions());
        } catch (IOException e) {
            if (FileProblems.isDenial(e) || FileProblems.isOutOfSpace(e, directory.path())) {
                // A store must open beside a full journal, since only that can make room there. And an access
                // control list on the journal's other files may be older than this one.
                return () -> {};
            }
            throw e;
        }
        OptionalInt number = numbers().filter(locks::tryLock).findFirst();
        return () -> {
            number.ifPresent(locks::unlock);
            locks.close();
        };
    }

    /** False too if this user may not look. Recovery then still stops a writer from syncing what it would miss. */
    public boolean exist() throws IOException {
        try {
            return LockFile.isAnyHeld(path(), numbers());
        } catch (AccessDeniedException denied) {
            return false;
        }
    }

    private static IntStream numbers() {
        return IntStream.range(0, Geometry.OPENERS);
    }

    private Path path() {
        return directory.path().resolve(FILE_NAME);
    }
}
