package io.manyword.jvm.rmr;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.IdleStrategy;

/** Lets a test see that a client is waiting, and for how long. */
record CountedSleep(AtomicInteger idles) implements IdleStrategy {
    /** Each takes a millisecond or more, so a waiter looks for deaths several times meanwhile. */
    static final int LONG_WAIT_IDLES = 50;

    @Override
    public void idle(int workCount) {
        idle();
    }

    @Override
    public void idle() {
        idles.incrementAndGet();
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }

    @Override
    public void reset() {}
}
