package io.manyword.storage.clients;

import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;

/**
 * The default way to wait. Even its first pause lasts a few microseconds: a loser that came straight back would pull
 * the rows from the winner's cache, and both would go at the speed of cache misses.
 */
public final class ConflictBackOff implements IdleStrategy {
    private static final int SPINS_IN_A_PAUSE = 128;
    private static final int SPINNING_PAUSES = 4;

    private final IdleStrategy afterSpinning = new BackoffIdleStrategy(0, 5, 1_000, 200_000);
    private int pauses;

    @Override
    public void idle(int workCount) {
        if (workCount > 0) {
            reset();
        } else {
            idle();
        }
    }

    @Override
    public void idle() {
        if (pauses < SPINNING_PAUSES) {
            pauses++;
        } else {
            afterSpinning.idle();
        }
        // Even after the other strategy, some of whose calls only change its state.
        for (int spin = 0; spin < SPINS_IN_A_PAUSE; spin++) {
            Thread.onSpinWait();
        }
    }

    @Override
    public void reset() {
        pauses = 0;
        afterSpinning.reset();
    }
}
