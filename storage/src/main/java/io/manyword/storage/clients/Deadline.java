package io.manyword.storage.clients;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.NoOpIdleStrategy;

/** How long and how a caller waits. Nothing in the store depends on it. */
public final class Deadline {
    private long start;
    private long nanos;
    private IdleStrategy idle = NoOpIdleStrategy.INSTANCE;

    /** One that has passed, for a caller that will {@link #restart} it. */
    public Deadline() {}

    public Deadline(Duration timeout, IdleStrategy idle) throws InterruptedException {
        restart(timeout, idle);
    }

    public void restart(Duration timeout, IdleStrategy strategy) throws InterruptedException {
        start = System.nanoTime();
        nanos = TimeUnit.NANOSECONDS.convert(Objects.requireNonNull(timeout, "timeout"));
        idle = Objects.requireNonNull(strategy, "idle");
        checkInterrupt();
        idle.reset();
    }

    /** As {@link #pause()}, for a client. */
    public boolean pause(ClientGuard guard) throws InterruptedException {
        checkInterrupt();
        guard.checkOpen();
        return pause();
    }

    /** Idles once. False if the time is up. */
    public boolean pause() throws InterruptedException {
        checkInterrupt();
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
