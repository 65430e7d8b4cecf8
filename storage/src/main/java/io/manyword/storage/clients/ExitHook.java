package io.manyword.storage.clients;

import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Work for one store that the JVM waits for when it exits, though not for ever. */
final class ExitHook {
    /** The work may have gigabytes to flush, and may hang with its disk. */
    private static final Duration LIMIT = Duration.ofSeconds(60);

    private final String store;
    private final Runnable work;
    private final Duration limit;
    private final Thread thread;
    private final boolean late;

    ExitHook(String store, Runnable work, Duration limit) {
        this.store = store;
        this.work = work;
        this.limit = limit;
        thread = new Thread(null, this::await, "manyword-exit", 0, false);
        thread.setContextClassLoader(null);
        late = !tryToRegister();
    }

    static ExitHook add(String store, Runnable work) {
        return new ExitHook(store, work, LIMIT);
    }

    /** Logs a warning. During an exit it goes to the standard error, since logging shuts down in a hook of its own. */
    static void warn(String message) {
        if (isExiting()) {
            System.err.println("WARNING: " + message);
        } else {
            System.getLogger("io.manyword").log(Level.WARNING, message);
        }
    }

    /** Whether the JVM was exiting already, so that the work will not run. */
    boolean isLate() {
        return late;
    }

    void remove() {
        tryToRemove(thread);
    }

    private boolean tryToRegister() {
        try {
            Runtime.getRuntime().addShutdownHook(thread);
            return true;
        } catch (IllegalStateException exiting) {
            return false;
        }
    }

    private static boolean isExiting() {
        return !tryToRemove(new Thread("manyword-never-registered"));
    }

    private static boolean tryToRemove(Thread hook) {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
            return true;
        } catch (IllegalStateException exiting) {
            return false;
        }
    }

    private void await() {
        if (!endsWithin(limit, this::attempt)) {
            String warning = store + " was still being written to its disk after " + limit.toSeconds()
                    + " s, and the JVM exits without waiting. For the store that counts as a kill. Check the disk.";
            // The standard error may be what hangs.
            endsWithin(Duration.ofSeconds(1), () -> warn(warning));
        }
    }

    private static boolean endsWithin(Duration limit, Runnable task) {
        Thread worker = new Thread(task, "manyword-exit-work");
        worker.setDaemon(true);
        worker.start();
        long start = System.nanoTime();
        while (true) {
            try {
                TimeUnit.NANOSECONDS.timedJoin(worker, limit.toNanos() - (System.nanoTime() - start));
                return !worker.isAlive();
            } catch (InterruptedException e) {
                // Some programs interrupt every thread when they stop, and the work is needed all the same.
            }
        }
    }

    private void attempt() {
        try {
            work.run();
        } catch (RuntimeException e) {
            warn(store + " could not be written to its disk as the JVM exits: " + e.getMessage());
        }
    }
}
