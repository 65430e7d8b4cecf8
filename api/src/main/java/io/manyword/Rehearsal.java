package io.manyword;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.manyword.engine.rows.Tactics;
import io.manyword.memory.Uninterruptibly;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.time.Duration;
import java.time.Instant;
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
 * early: it runs several threads in bursts, and they give each other no time to finish a commit. It touches none of your stores.
 */
public final class Rehearsal {
    private static final int THREADS = 3;

    /** Each round has a new store and new clients, so that their first steps are rehearsed too. */
    private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private static final long BURST_NANOS = TimeUnit.MILLISECONDS.toNanos(6);

    /** HotSpot gives up compiling a method that has not run for 50 ms. */
    private static final long CYCLE_NANOS = TimeUnit.MILLISECONDS.toNanos(25);

    private static final Duration LONGEST = Duration.ofHours(1);

    private static final String PREFIX = "manyword-rehearsal-";

    /** A directory serves only one round, so one of this age is from a process that was killed. */
    private static final Duration ABANDONED_AFTER = Duration.ofDays(1);

    private static final StoreOptions IMPATIENT = StoreOptions.defaults().tactics(new Tactics(1));

    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private volatile boolean over;

    private Rehearsal() {}

    /**
     * Runs operations for about that long, and at least once. The stores lie in {@code java.io.tmpdir}, and are deleted.
     * Whatever {@code worker} or an operation throws ends the rehearsal, and is thrown here. An interrupt ends it too, and is passed
     * on to the operations. None is still running when this returns or throws.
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
        boolean first = true;
        try {
            do {
                Path directory = Files.createTempDirectory(PREFIX);
                StoreOptions options = journaled ? IMPATIENT.journal(directory.resolve("journal")) : IMPATIENT;
                Closeable deletion = () -> delete(directory);
                try (deletion;
                        Store store = Store.open(directory.resolve("scratch.mw"), options)) {
                    if (first) {
                        deleteLeftoversBeside(directory);
                        first = false;
                    }
                    Objects.requireNonNull(store.storage.medium.watch()).rehearse();
                    new Rehearsal().runRound(store, worker, end);
                }
            } while (end - System.nanoTime() > 0);
        } catch (IOException e) {
            throw new UncheckedIOException(
                    "A rehearsal cannot keep its files in " + System.getProperty("java.io.tmpdir") + " (" + e
                            + "). Start the JVM with -Djava.io.tmpdir set to a writable directory.",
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
            over = true;
            for (Thread thread : threads) {
                thread.join();
            }
        } finally {
            stop(threads);
        }
        Throwable thrown = failure.get();
        if (thrown instanceof Error error) {
            throw error;
        }
        if (thrown != null) {
            throw thrown instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(thrown);
        }
    }

    /** No operation may outlive its store, even if the caller is interrupted. */
    private void stop(List<Thread> threads) {
        over = true;
        threads.forEach(Thread::interrupt);
        while (threads.stream().anyMatch(Thread::isAlive)) {
            Uninterruptibly.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
    }

    private void repeat(Runnable operation) {
        try {
            do {
                operation.run();
                restBetweenBursts();
            } while (!over);
        } catch (Throwable thrown) {
            failure.compareAndSet(null, thrown);
            over = true;
        }
    }

    /** Threads that never rested would keep the compiler from the cores, and leave its work for after the rehearsal. */
    private static void restBetweenBursts() {
        long phase = Math.floorMod(System.nanoTime(), CYCLE_NANOS);
        if (phase >= BURST_NANOS) {
            Uninterruptibly.parkNanos(CYCLE_NANOS - phase);
        }
    }

    static void deleteLeftoversBeside(Path own) {
        try (DirectoryStream<Path> others = Files.newDirectoryStream(own.resolveSibling("."), PREFIX + "[0-9]*")) {
            others.forEach(other -> deleteIfAbandoned(other, own));
        } catch (IOException | DirectoryIteratorException ignored) {
            // A rehearsal works in a directory that it may not list, too.
        }
    }

    /** Only the same user's, since nobody else can put a link into that while it is being deleted. */
    private static void deleteIfAbandoned(Path other, Path own) {
        try {
            PosixFileAttributes found = Files.readAttributes(other, PosixFileAttributes.class, NOFOLLOW_LINKS);
            Instant changed = found.lastModifiedTime().toInstant();
            if (found.isDirectory()
                    && found.owner().equals(Files.getOwner(own))
                    && changed.isBefore(Instant.now().minus(ABANDONED_AFTER))) {
                delete(other);
            }
        } catch (IOException | UncheckedIOException | UnsupportedOperationException ignored) {
            // Another rehearsal may be deleting it too, or the file system may know no owners.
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
