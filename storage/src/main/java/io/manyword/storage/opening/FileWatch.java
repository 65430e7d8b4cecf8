package io.manyword.storage.opening;

import io.manyword.memory.FileIdentity;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.file.Habitat;
import io.manyword.storage.file.MountTable;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreFile;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * Notices that a store's path has come to lead to other bytes than an opener has mapped. One thread looks after all of
 * the JVM's stores, and ends with the last.
 */
public final class FileWatch {
    /** Each look wakes a thread for system calls, which an idle process should hardly notice. */
    private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** Weakly, so that a store that was never closed can still be collected. */
    private static final Set<WeakReference<FileWatch>> WATCHED = ConcurrentHashMap.newKeySet();

    private static final AtomicBoolean RUNNING = new AtomicBoolean();

    private final WeakReference<FileWatch> entry = new WeakReference<>(this);
    private final String name;
    private final StoreFile file;
    private final java.io.File plainPath;
    private final boolean writes;
    private final boolean mayBeLeftBelow;
    private volatile Consumer<String> alarm = why -> {};

    private volatile Runnable chore = () -> {};

    FileWatch(String name, StoreFile file, boolean writes) {
        this.name = name;
        this.file = file;
        this.writes = writes;
        plainPath = file.path().toFile();
        mayBeLeftBelow = !writes && isOnOverlay(file.path());
    }

    /** There a reader maps the lower file, and the first writer then gets a copy of its own. */
    static boolean isOnOverlay(Path path) {
        return MountTable.typeOf(path).filter(type -> type.contains("overlay")).isPresent();
    }

    /** The alarm is raised at most once, on another thread, with a whole message. */
    public void start(Consumer<String> onReplacement) {
        alarm = onReplacement;
        WATCHED.add(entry);
        if (RUNNING.compareAndSet(false, true)) {
            Thread thread = new Thread(null, FileWatch::watchAll, "manyword-watch", 0, false);
            thread.setDaemon(true);
            thread.start();
        }
    }

    /** Runs at each look, on the watching thread. What it throws is logged. */
    public void alsoRun(Runnable work) {
        chore = work;
    }

    /** Returns a closer that ends the watch first. */
    Runnable endingWith(Runnable closer) {
        return () -> {
            WATCHED.remove(entry);
            closer.run();
        };
    }

    private static void watchAll() {
        do {
            while (!WATCHED.isEmpty()) {
                Uninterruptibly.parkNanos(PERIOD_NANOS);
                WATCHED.removeIf(FileWatch::isDone);
            }
            RUNNING.set(false);
        } while (!WATCHED.isEmpty() && RUNNING.compareAndSet(false, true));
    }

    private static boolean isDone(WeakReference<FileWatch> entry) {
        FileWatch watch = entry.get();
        try {
            if (watch == null || watch.raisesAlarm()) {
                return true;
            }
            watch.chore.run();
            return false;
        } catch (IOException | RuntimeException | InternalError e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not look at a store's file", e);
            return false;
        }
    }

    private boolean raisesAlarm() throws IOException {
        if (!plainPath.exists()) {
            return false;
        }
        if (!FileIdentity.of(file.path()).equals(file.region().identity()) || (mayBeLeftBelow && isLeftBelow())) {
            String why = name + " has been replaced since it was opened, "
                    + (mayBeLeftBelow
                            ? "or an overlay file system has given a writer a copy of it"
                            : "by a recovery or by another file")
                    + ", so this opener would see no more commits. Open it again.";
            // Closing may wait for a disk, and the other stores must be watched meanwhile.
            Thread closer = new Thread(() -> alarm.accept(why), "manyword-watch-alarm");
            closer.setDaemon(true);
            closer.start();
            return true;
        }
        if (writes) {
            new Habitat(file).followClocks();
        }
        return false;
    }

    /** Every open for writing changes the session word. */
    private boolean isLeftBelow() throws IOException {
        Session mapped = Session.read(file.region());
        return !Session.readFrom(file.path()).equals(mapped)
                && Session.read(file.region()).equals(mapped);
    }
}
