package io.manyword.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.SleepingIdleStrategy;
import org.junit.jupiter.api.Test;

class UninterruptiblyTest {
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(2);
    private static final int PAUSES = 20;

    @Test
    void interruptedThreadRestsWhenItParks() {
        assertRests(() -> Uninterruptibly.parkNanos(PAUSE_NANOS));
    }

    @Test
    void interruptedThreadRestsWhenItIdles() {
        assertRests(() -> Uninterruptibly.idle(new SleepingIdleStrategy(PAUSE_NANOS)));
    }

    private static void assertRests(Runnable pause) {
        long start = System.nanoTime();
        Thread.currentThread().interrupt();
        for (int i = 0; i < PAUSES; i++) {
            pause.run();
        }
        long rested = System.nanoTime() - start;
        assertThat(Thread.interrupted()).isTrue();
        // A park may end early now and then.
        assertThat(rested).isGreaterThan(PAUSES * PAUSE_NANOS / 2);
    }
}
