package io.manyword;

import io.manyword.engine.rows.Tactics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Warms a JVM up before its real work, by running your own operations on scratch stores.
 *
 * <p>The JIT compiler leaves out whatever a program has not done yet. So the first conflict, and the first client that is
 * descheduled in a commit, make it compile again, which takes a core for tens of milliseconds. A rehearsal makes those things happen
 * early: it runs several threads, which give each other no time to finish a commit. It touches none of your stores.
 */
public final class Rehearsal {
    private static final int THREADS = 3;

    /** Each round has a new store and new clients, so that their first steps are rehearsed too. */
    private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private static final Duration LONGEST = Duration.ofHours(1);

    private static final StoreOptions IMPATIENT = StoreOptions.defaults().tactics(new Tactics(1));

    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private volatile boolean over;

    private Rehearsal() {}

    /**
     * Runs operations for about that long, and at least once. The stores lie in {@code java.io.tmpdir}, and are deleted.
     * Whatever {@code worker} or an operation throws ends the rehearsal, and is thrown here.
     *
     * @param time at most an hour
     * @param worker is called on this thread, three times for each store. It gets its objects from that store, connects a
     *     client, and returns the operation that one thread will repeat. Let operations choose among a few rows, so that they
     *     conflict. They must not block.
     * @throws UncheckedIOException if a scratch store cannot be made or deleted
     */
    public static void run(Duration time, Function<Store, Runnable> worker) throws InterruptedException {
        rehearse(time, worker, false);
    }

    /** As {@link #run}, for a store that has a journal. Its commits take another path. */
    public static void runWithJournal(Duration time, Function<Store, Runnable> worker) throws InterruptedException {
        rehearse(time, worker, true);
    }

    private static void rehearse(Duration time, Function<Store, Runnable> worker, boolean journaled)
            throws InterruptedException {
        Objects.requireNonNull(worker, "worker");
        if (time.isNegative() || time.compareTo(LONGEST) > 0) {
            throw new IllegalArgumentException(
                    "A rehearsal cannot take " + time + ". Give it from zero to an hour; a few seconds are usual.");
        }
        long end = System.nanoTime() + time.toNanos();
        try {
            do {
                Path directory = Files.createTempDirectory("manyword-rehearsal-");
                StoreOptions options = journaled ? IMPATIENT.journal(directory.resolve("journal")) : IMPATIENT;
                try (Store store = Store.open(directory.resolve("scratch.mw"), options)) {
                    new Rehearsal().runRound(store, worker, end);
                } finally {
                    delete(directory);
                }
            } while (end - System.nanoTime() > 0);
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "A rehearsal cannot keep its files in " + System.getProperty("java.io.tmpdir") + " (" + e
                            + "). Set java.io.tmpdir to a writable directory.",
                    e);
        }
    }

    private void runRound(Store store, Function<Store, Runnable> worker, long end) throws InterruptedException {
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < THREADS; i++) {
            Runnable operation = Objects.requireNonNull(worker.apply(store), "the worker's operation");
            threads.add(new Thread(() -> repeat(operation), "manyword-rehearsal"));
        }
        try {
            threads.forEach(Thread::start);
            TimeUnit.NANOSECONDS.sleep(Math.min(ROUND_NANOS, end - System.nanoTime()));
        } finally {
            over = true;
        }
        for (Thread thread : threads) {
            thread.join();
        }
        Throwable thrown = failure.get();
        if (thrown instanceof Error error) {
            throw error;
        }
        if (thrown != null) {
            throw thrown instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(thrown);
        }
    }

    private void repeat(Runnable operation) {
        try {
            do {
                operation.run();
            } while (!over);
        } catch (Throwable thrown) {
            failure.compareAndSet(null, thrown);
            over = true;
        }
    }

    private static void delete(Path directory) throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
