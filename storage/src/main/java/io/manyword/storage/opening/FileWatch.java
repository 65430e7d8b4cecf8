package io.manyword.storage.opening;

import io.manyword.memory.FileIdentity;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.file.Habitat;
import io.manyword.storage.file.MountTable;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Notices that a store's path has come to lead to other bytes than an opener has mapped. One thread looks after all of
 * the JVM's stores, and ends with the last.
 *
 * <p>Where no core is free, each look holds up one of the program's threads, and its code is seldom compiled or in any cache. So most
 * looks only ask when the directory last changed.
 */
public final class FileWatch {
    private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    /** A mount, for one, changes the path and not the directory. */
    private static final int LOOKS_FOR_A_CLOSE_ONE = 20;

    /** A second change may get the same time as the first, if it comes within one tick of the kernel's clock. */
    private static final int CLOSE_LOOKS_AFTER_A_CHANGE = 2;

    private static final int LOOKS_FOR_A_CHORE = 4;
    private static final int EAGER_LOOKS = 200;
    private static final int REHEARSED_LOOKS = 32;

    /** Weakly, so that a store that was never closed can still be collected. */
    private static final List<WeakReference<FileWatch>> WATCHED = new CopyOnWriteArrayList<>();

    private static final AtomicBoolean RUNNING = new AtomicBoolean();

    private final WeakReference<FileWatch> entry = new WeakReference<>(this);
    private final String name;
    private final StoreFile file;
    private final java.io.File plainPath;
    private final java.io.File directory;
    private final boolean writes;
    private final boolean mayBeLeftBelow;
    private volatile Consumer<String> alarm = why -> {};

    private volatile BooleanSupplier chore = () -> false;

    // They only time the work, so a rehearsal may race with the watching thread for them.
    private long looks;
    private long directoryTime = Long.MIN_VALUE;
    private long closeUntil;
    private long eagerUntil;

    FileWatch(String name, StoreFile file, boolean writes) {
        this.name = name;
        this.file = file;
        this.writes = writes;
        plainPath = file.path().toFile();
        directory = StoreDraft.directoryOf(file.path()).toFile();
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

    /**
     * Runs every 200 ms on the watching thread. What it throws is logged.
     *
     * @param work returns whether it found anything to do; it then runs every 50 ms for the next 10 s
     */
    public void alsoRun(BooleanSupplier work) {
        chore = work;
    }

    /** Does the work of some looks on this thread, so that the JIT compiles it sooner. */
    public void rehearse() throws IOException {
        for (int look = 0; look < REHEARSED_LOOKS && !raisesAlarm(); look++) {
            directory.lastModified();
            followClocks();
            doChore();
        }
    }

    /** Returns a closer that ends the watch first. */
    Runnable endingWith(Runnable closer) {
        return () -> {
            WATCHED.remove(entry);
            closer.run();
        };
    }

    @SuppressWarnings("ModifyCollectionInEnhancedForLoop") // The loop is over a copy.
    private static void watchAll() {
        do {
            while (!WATCHED.isEmpty()) {
                Uninterruptibly.parkNanos(PERIOD_NANOS);
                for (WeakReference<FileWatch> entry : WATCHED) {
                    if (isDone(entry)) {
                        WATCHED.remove(entry);
                    }
                }
            }
            RUNNING.set(false);
        } while (!WATCHED.isEmpty() && RUNNING.compareAndSet(false, true));
    }

    private static boolean isDone(WeakReference<FileWatch> entry) {
        FileWatch watch = entry.get();
        try {
            return watch == null || watch.look();
        } catch (IOException | RuntimeException | InternalError e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not look at a store's file", e);
            return false;
        }
    }

    /** True if it has raised the alarm. */
    private boolean look() throws IOException {
        long now = ++looks;
        long changed = directory.lastModified();
        if (changed != directoryTime) {
            directoryTime = changed;
            closeUntil = now + CLOSE_LOOKS_AFTER_A_CHANGE;
        }
        if ((now < closeUntil || now % LOOKS_FOR_A_CLOSE_ONE == 0 || mayBeLeftBelow) && raisesAlarm()) {
            return true;
        }
        if (now % LOOKS_FOR_A_CHORE == 0) {
            followClocks();
        }
        if (now < eagerUntil || now % LOOKS_FOR_A_CHORE == 0) {
            doChore();
        }
        return false;
    }

    private void doChore() {
        if (chore.getAsBoolean()) {
            eagerUntil = looks + EAGER_LOOKS;
        }
    }

    private void followClocks() {
        if (writes) {
            new Habitat(file).followClocks();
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
        return false;
    }

    /** Every open for writing changes the session word. */
    private boolean isLeftBelow() throws IOException {
        Session mapped = Session.read(file.region());
        return !Session.readFrom(file.path()).equals(mapped)
                && Session.read(file.region()).equals(mapped);
    }
}
