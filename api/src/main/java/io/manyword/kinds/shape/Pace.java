package io.manyword.kinds.shape;

import io.manyword.engine.rows.Counter;
import io.manyword.engine.rows.Slots;
import io.manyword.memory.Uninterruptibly;
import java.util.concurrent.TimeUnit;

/** Makes a copier rest while others commit, since it competes with them for rows and for the memory's bandwidth. */
final class Pace {
    private static final int REST_PER_WORK = 3;
    private static final long LONGEST_REST_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    /** Writers that commit less often than this hardly notice a copier. */
    private static final long NANOS_PER_BUSY_COMMIT = TimeUnit.MICROSECONDS.toNanos(100);

    private final Slots slots;
    private final int slotCount;
    private boolean hasLooked;
    private long lastCommits;
    private long lastNanos;
    private long ownCommits;

    Pace(Slots slots, int slotCount) {
        this.slotCount = slotCount;
        this.slots = slots;
    }

    void countOwnCommit() {
        ownCommits++;
    }

    /** Rests in proportion to the work since the last call, if the others were busy during that. */
    void restIfOthersAreBusy() {
        long worked = System.nanoTime() - lastNanos;
        if (hasLooked && (commits() - lastCommits - ownCommits) * NANOS_PER_BUSY_COMMIT > worked) {
            Uninterruptibly.parkNanos(Math.min(REST_PER_WORK * worked, LONGEST_REST_NANOS));
        }
        hasLooked = true;
        ownCommits = 0;
        lastCommits = commits();
        lastNanos = System.nanoTime();
    }

    private long commits() {
        long sum = 0;
        for (int slot = 0; slot < slotCount; slot++) {
            sum += slots.count(slot, Counter.COMMITS);
        }
        return sum;
    }
}
