package io.manyword.jvm;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** How long a test waits for another thread or process. The limit tells a hang from a busy machine, nothing finer. */
public final class Patience {
    public static final Duration LIMIT = Duration.ofSeconds(90);

    private Patience() {}

    public static void until(String fact, BooleanSupplier condition) {
        until(fact, Duration.ofNanos(200_000), condition);
    }

    /** For a long wait, in which frequent looks would take the processor from those who are awaited. */
    public static void until(String fact, Duration betweenLooks, BooleanSupplier condition) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - start > LIMIT.toNanos()) {
                throw new AssertionError("Waited " + LIMIT.toSeconds() + " s in vain until " + fact + ".");
            }
            LockSupport.parkNanos(betweenLooks.toNanos());
        }
    }
}
