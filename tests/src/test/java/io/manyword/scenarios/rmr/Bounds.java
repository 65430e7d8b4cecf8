package io.manyword.scenarios.rmr;

import io.manyword.engine.rmr.Locality;
import io.manyword.sim.Actor;
import io.manyword.sim.Counts;
import io.manyword.sim.Simulation;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;

/** The most RMRs that one operation may incur, whatever the number of clients. */
final class Bounds {
    static final int CACHED_ELECTION = 24;
    static final int DISTRIBUTED_ELECTION = 61;
    static final int CACHED_WORD = 150;
    static final int DISTRIBUTED_WORD = 250;
    static final int READ = 16;

    /** A visitor that waits for a change in place may miss its end, and see the installer's next and last try begin. */
    static final int WASTED_IN_CACHED_WAIT = 1;

    private Bounds() {}

    /** Runs an operation, and fails if it costs more than the bound in any model of that locality. */
    static <T> T within(IntSupplier bound, Locality locality, Actor actor, Supplier<T> operation) {
        Counts before = actor.counts();
        T result = operation.get();
        long remote = remote(actor.counts().minus(before), locality);
        if (remote > bound.getAsInt()) {
            throw new AssertionError(
                    actor + " incurred " + remote + " RMRs in one operation, not at most " + bound.getAsInt());
        }
        return result;
    }

    /**
     * Waits for a write, and fails if one wait has cost more than {@code wasted} RMRs for reads that did not end it. So
     * a few clients are enough to show a line that is shared with a busy word, long before a call exceeds its bound.
     */
    static IdleStrategy waiting(Simulation simulation, Locality locality, int wasted) {
        IdleStrategy idle = simulation.waitForWrite();
        return new IdleStrategy() {
            private Counts atFirstIdle;

            @Override
            public void idle(int workCount) {
                throw new AssertionError("These algorithms count no work");
            }

            @Override
            public void idle() {
                Actor actor = simulation.current();
                atFirstIdle = atFirstIdle == null ? actor.counts() : atFirstIdle;
                long remote = remote(actor.counts().minus(atFirstIdle), locality);
                if (remote > wasted) {
                    throw new AssertionError(actor + " wasted " + remote + " RMRs in one wait, not at most " + wasted);
                }
                idle.idle();
            }

            @Override
            public void reset() {
                atFirstIdle = null;
                idle.reset();
            }
        };
    }

    static long remote(Counts cost, Locality locality) {
        return locality == Locality.CACHED ? Math.max(cost.writeThrough(), cost.writeBack()) : cost.dsm();
    }
}
