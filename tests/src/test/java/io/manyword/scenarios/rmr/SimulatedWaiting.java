package io.manyword.scenarios.rmr;

import io.manyword.StoreOptions;
import io.manyword.sim.Simulation;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.NanoClock;

/** A back-off with a clock that only its own idling moves, so a waiter looks for deaths at the same steps in each replay. */
public final class SimulatedWaiting implements IdleStrategy, NanoClock {
    private static final long NANOS_PER_IDLE = TimeUnit.MILLISECONDS.toNanos(3);
    private static final int FIRST_IDLE_STEPS = 100;

    /** Under a schedule of fixed priorities, the client that many wait for runs only while all of them are idle. */
    private static final int LONGEST_IDLE_STEPS = 1 << 20;

    private final Simulation simulation;
    private int idleSteps = FIRST_IDLE_STEPS;
    private long now;

    private SimulatedWaiting(Simulation simulation) {
        this.simulation = simulation;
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
        simulation.backOff(idleSteps).idle();
        idleSteps = Math.min(2 * idleSteps, LONGEST_IDLE_STEPS);
    }

    @Override
    public void reset() {
        idleSteps = FIRST_IDLE_STEPS;
    }

    @Override
    public long nanoTime() {
        return now;
    }
}
