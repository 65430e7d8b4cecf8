package io.manyword.scenarios.rmr;

import io.manyword.StoreOptions;
import io.manyword.sim.Simulation;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.NanoClock;

/** A back-off with a clock that only its own idling moves, so a waiter looks for deaths at the same steps in each replay. */
public final class SimulatedWaiting implements IdleStrategy, NanoClock {
    private static final long NANOS_PER_IDLE = TimeUnit.MILLISECONDS.toNanos(3);
    private static final int LONGEST_IDLE_STEPS = 400;

    private final IdleStrategy backOff;
    private long now;

    private SimulatedWaiting(Simulation simulation) {
        backOff = simulation.backOff(LONGEST_IDLE_STEPS);
    }

    public static StoreOptions options(Simulation simulation) {
        return StoreOptions.defaults().idleStrategy(() -> new SimulatedWaiting(simulation));
    }

    @Override
    public void idle(int workCount) {
        if (workCount == 0) {
            idle();
        }
    }

    @Override
    public void idle() {
        now += NANOS_PER_IDLE;
        backOff.idle();
    }

    @Override
    public void reset() {}

    @Override
    public long nanoTime() {
        return now;
    }
}
