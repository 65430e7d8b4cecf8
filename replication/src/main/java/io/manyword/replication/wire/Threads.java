package io.manyword.replication.wire;

import io.manyword.memory.Uninterruptibly;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Starts the module's threads, none of which keeps a JVM alive. */
public final class Threads {
    private Threads() {}

    public static Thread start(String name, Runnable work) {
        Thread thread = new Thread(work, "manyword-" + name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    /** Sleeps until the condition holds or the time is up, and returns whether it holds. */
    public static boolean await(Duration timeout, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            long waited = System.nanoTime() - start;
            if (waited > timeout.toNanos()) {
                return false;
            }
            Uninterruptibly.parkNanos(Math.max(1_000_000, Math.min(waited / 8, 200_000_000)));
        }
        return true;
    }
}
