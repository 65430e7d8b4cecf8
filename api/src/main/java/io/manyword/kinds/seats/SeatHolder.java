package io.manyword.kinds.seats;

import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.SystemNanoClock;

/**
 * A client in one of the {@link Seats}, and its way of waiting: with its own idle strategy, and a look for deaths now
 * and then. The clock decides only when to look. An idle strategy that is also a {@link NanoClock} supplies it, so that a
 * simulated run depends on nothing but its seed.
 */
public final class SeatHolder implements IdleStrategy {
    private static final long NANOS_BETWEEN_LOOKS = TimeUnit.MILLISECONDS.toNanos(10);

    private final int seat;
    private final Seats seats;
    private final IdleStrategy idle;
    private final NanoClock clock;
    private boolean waiting;
    private long lastLook;
    private boolean interrupted;

    SeatHolder(Seats seats, int seat, IdleStrategy idle) {
        this.seats = seats;
        this.seat = seat;
        this.idle = idle;
        clock = idle instanceof NanoClock own ? own : SystemNanoClock.INSTANCE;
    }

    /** The participant's number in the algorithm. */
    public int seat() {
        return seat;
    }

    @Override
    public void reset() {
        waiting = false;
    }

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
        long now = clock.nanoTime();
        if (!waiting) {
            waiting = true;
            lastLook = now;
            idle.reset();
        } else if (now - lastLook >= NANOS_BETWEEN_LOOKS) {
            lastLook = now;
            seats.checkForDeaths();
        }
        // Giving up would break the object for everybody, and parking with the status set would spin.
        interrupted |= Thread.interrupted();
        idle.idle();
    }

    /** Gives the thread back the interrupt status that was taken from it while it waited. */
    public void restoreInterrupt() {
        if (interrupted) {
            interrupted = false;
            Thread.currentThread().interrupt();
        }
    }

    /** Ends every operation, whether it returned or threw. */
    public void finish(boolean returned) {
        restoreInterrupt();
        if (!returned) {
            seats.breakIfEngaged(seat);
        }
    }
}
