package io.manyword.memory;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Liveness from kernel locks on the bytes of an empty side file.
 *
 * <p>POSIX drops all of a process's locks on a file when it closes <em>any</em> descriptor of it. So a class loader
 * opens each file once, and closes it only when no other class loader is using it. Class loaders find each other in
 * the JVM's table of file locks: each holds one shared lock in a range beyond the numbered locks. The channel is an
 * asynchronous one because interrupts do not close those.
 */
public final class LockFile implements Liveness {
    /** A literal, so that every class loader's copy of this class has the same monitor. */
    private static final Object JVM_WIDE_MONITOR = "io.manyword.memory.LockFile monitor";

    /** Few enough that a process which is paused in a look leaves most locks free. */
    private static final int LOCKS_IN_A_LOOK = 32;

    private static final long PRESENCE_START = 1L << 32;
    private static final long PRESENCE_BYTES = 1L << 20;
    private static final Map<FileIdentity, LockFile> OPEN = new HashMap<>();

    /** The files that are open for reading only, which is enough to share locks. */
    private static final Map<FileIdentity, LockFile> OPEN_TO_SHARE = new HashMap<>();

    private final FileIdentity identity;
    private final long birth;
    private final AsynchronousFileChannel channel;
    private final Map<Integer, FileLock> held = new HashMap<>();
    private @Nullable FileLock presence;
    private int users;
    private boolean lingering;

    private LockFile(FileIdentity identity, long birth, AsynchronousFileChannel channel) {
        this.identity = identity;
        this.birth = birth;
        this.channel = channel;
    }

    /**
     * Opens the file. Each call needs one {@link #close()}.
     *
     * @param permissions those of the store, so that whoever may write one may lock the other
     */
    public static LockFile open(Path path, FilePermissions permissions) throws IOException {
        synchronized (JVM_WIDE_MONITOR) {
            permissions.createIfAbsent(path);
            LockFile file = OPEN.get(FileIdentity.of(path));
            if (file == null) {
                file = openAnew(path, StandardOpenOption.WRITE);
                OPEN.put(file.identity, file);
            }
            if (file.users == 0) {
                file.updateIfAlone(path, permissions);
                file.announcePresence();
            }
            file.users++;
            return file;
        }
    }

    /** Opens the file for {@link #tryToShare} alone. It needs only read permission, creates nothing, and must be closed once. */
    public static LockFile openToShare(Path path) throws IOException {
        synchronized (JVM_WIDE_MONITOR) {
            LockFile file = known(path);
            if (file == null) {
                file = openAnew(path, StandardOpenOption.READ);
                OPEN_TO_SHARE.put(file.identity, file);
            }
            if (file.users == 0) {
                file.announcePresence();
            }
            file.users++;
            return file;
        }
    }

    /**
     * Whether any process, this one included, holds one of the numbered locks. It needs only read permission and creates
     * nothing. While it looks at a few locks, others cannot take those.
     */
    public static boolean isAnyHeld(Path path, IntStream numbers) throws IOException {
        synchronized (JVM_WIDE_MONITOR) {
            try {
                LockFile known = known(path);
                LockFile file = known != null ? known : openAnew(path, StandardOpenOption.READ);
                try {
                    return file.isAnyHeld(numbers.toArray());
                } finally {
                    if (known == null) {
                        file.closeOnceAlone();
                    }
                }
            } catch (NoSuchFileException nobodyCanHoldIt) {
                return false;
            }
        }
    }

    @Override
    public FileIdentity identity() {
        return identity;
    }

    @Override
    public long birth() {
        return birth;
    }

    @Override
    public boolean tryLock(int number) {
        return take(number, false);
    }

    @Override
    public boolean tryToShare(int number) {
        return take(number, true);
    }

    @Override
    public boolean isShared(int first, int count) {
        synchronized (JVM_WIDE_MONITOR) {
            try {
                // Another who is looking keeps out both kinds of lock.
                return !couldLock(first, count, false) && couldLock(first, count, true);
            } catch (OverlappingFileLockException sharedInThisJvm) {
                return true;
            }
        }
    }

    @Override
    public void unlock(int number) {
        synchronized (JVM_WIDE_MONITOR) {
            release(held.remove(number));
        }
    }

    @Override
    public void close() {
        synchronized (JVM_WIDE_MONITOR) {
            if (--users == 0) {
                release(presence);
                presence = null;
                closeOnceAlone();
            }
        }
    }

    private static @Nullable LockFile known(Path path) throws IOException {
        FileIdentity identity = FileIdentity.of(path);
        return OPEN.getOrDefault(identity, OPEN_TO_SHARE.get(identity));
    }

    private boolean take(int number, boolean shared) {
        synchronized (JVM_WIDE_MONITOR) {
            // The channel would say the same, but by a linear search and an exception.
            if (held.containsKey(number)) {
                return false;
            }
            try {
                FileLock lock = channel.tryLock(number, 1, shared);
                if (lock != null) {
                    held.put(number, lock);
                }
                return lock != null;
            } catch (OverlappingFileLockException heldInThisJvm) {
                return false;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    /** On an overlay, the first open for writing copies the file up and may give it another identity. */
    private static LockFile openAnew(Path path, StandardOpenOption access) throws IOException {
        while (true) {
            FileIdentity identity = FileIdentity.of(path);
            // Nothing is ever written to it, so this is when it was made.
            long birth = Files.getLastModifiedTime(path).to(TimeUnit.NANOSECONDS);
            LockFile file =
                    new LockFile(identity, birth, AsynchronousFileChannel.open(path, access, StandardOpenOption.READ));
            if (identity.isAt(path)) {
                return file;
            }
            file.closeOnceAlone();
        }
    }

    /** Consecutive numbers share a look, since each costs two system calls. */
    private boolean isAnyHeld(int[] numbers) {
        for (int first = 0, count; first < numbers.length; first += count) {
            count = 1;
            while (count < LOCKS_IN_A_LOOK
                    && first + count < numbers.length
                    && numbers[first + count] == numbers[first] + count) {
                count++;
            }
            if (isHeld(numbers[first], count)) {
                return true;
            }
        }
        return false;
    }

    /** A shared lock, so that two who look at once do not take each other for a holder. */
    private boolean isHeld(int first, int count) {
        try {
            return !couldLock(first, count, true);
        } catch (OverlappingFileLockException heldInThisJvm) {
            return true;
        }
    }

    private boolean couldLock(int first, int count, boolean shared) {
        try {
            FileLock look = channel.tryLock(first, count, shared);
            release(look);
            return look != null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Changing a mode closes a descriptor, so it waits for a time when this process has no lock on the file. */
    private void updateIfAlone(Path path, FilePermissions permissions) throws IOException {
        try {
            release(channel.tryLock(PRESENCE_START, PRESENCE_BYTES, true));
            permissions.update(path);
        } catch (OverlappingFileLockException usedByAnotherClassLoader) {
            // A later opener will do it.
        }
    }

    private void announcePresence() throws IOException {
        for (long at = PRESENCE_START; presence == null; at++) {
            try {
                presence = channel.tryLock(at, 1, true);
                if (presence == null) {
                    throw new IOException("Another program has locked the whole of the store's lock file");
                }
            } catch (OverlappingFileLockException takenByAnotherClassLoader) {
                // The next byte will do as well.
            }
        }
    }

    private void closeOnceAlone() {
        if (lingering || tryToClose()) {
            return;
        }
        lingering = true;
        Thread closer = new Thread(this::linger, "manyword-lock-file-closer");
        closer.setDaemon(true);
        closer.start();
    }

    private void linger() {
        while (true) {
            Uninterruptibly.parkNanos(TimeUnit.SECONDS.toNanos(1));
            synchronized (JVM_WIDE_MONITOR) {
                if (users > 0 || tryToClose()) {
                    lingering = false;
                    return;
                }
            }
        }
    }

    private boolean tryToClose() {
        try {
            release(channel.tryLock(PRESENCE_START, PRESENCE_BYTES, true));
            OPEN.remove(identity, this);
            OPEN_TO_SHARE.remove(identity, this);
            channel.close();
            return true;
        } catch (OverlappingFileLockException usedByAnotherClassLoader) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void release(@Nullable FileLock lock) {
        try {
            if (lock != null) {
                lock.release();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
