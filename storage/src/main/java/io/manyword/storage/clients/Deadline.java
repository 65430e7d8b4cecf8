package io.manyword.storage.clients;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.IdleStrategy;

/** How long and how a caller waits. Nothing in the store depends on it. */
public final class Deadline {
    private final long start = System.nanoTime();
    private final long nanos;
    private final IdleStrategy idle;

    public Deadline(Duration timeout, IdleStrategy idle) throws InterruptedException {
        nanos = TimeUnit.NANOSECONDS.convert(Objects.requireNonNull(timeout, "timeout"));
        this.idle = Objects.requireNonNull(idle, "idle");
        checkInterrupt();
        idle.reset();
    }

    /** Idles once. False if the time is up. */
    public boolean pause(ClientGuard guard) throws InterruptedException {
        checkInterrupt();
        guard.checkOpen();
        if (System.nanoTime() - start >= nanos) {
            return false;
        }
        idle.idle();
        return true;
    }

    private static void checkInterrupt() throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException("Interrupted while waiting for a change in the store");
        }
    }
}
