package io.manyword.sim;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A simulated process with one thread. When it dies, another with the same id and body takes its place. */
public final class Actor {
    /** Unwinds the stack of a dead actor. Its every later step throws it again, so no handler can act for it. */
    static final class Death extends Error {
        private static final long serialVersionUID = 1;

        Death() {
            super(null, null, false, false);
        }
    }

    enum State {
        LIVE,
        /** Paused for ever. */
        STOPPED,
        DEAD,
        DONE
    }

    final Consumer<Actor> body;
    final Fiber fiber;
    final Footprints footprints = new Footprints();
    State state = State.LIVE;
    Throwable failure;
    Step next;

    /** Runs only once the clock gets here, or nobody else can. */
    long pausedUntil;

    /** The count of all writes when it last went idle; it has nothing to do until that changes. */
    long idleAtWrites = -1;

    boolean waiting;

    /** To be killed and replaced as soon as it has suspended itself. */
    boolean doomed;

    /** Runs before its next step, and throws. */
    Runnable fault;

    Consumer<Step> beforeStep = step -> {};

    long steps;
    long stepsAtOperationStart;

    private final Simulation simulation;
    private final int id;
    private final int incarnation;
    private final SplittableRandom random;
    private long cas;
    private long writeThrough;
    private long writeBack;
    private long dsm;

    Actor(Simulation simulation, int id, int incarnation, Consumer<Actor> body) {
        this.simulation = simulation;
        this.id = id;
        this.incarnation = incarnation;
        this.body = body;
        random = new SplittableRandom(
                new SplittableRandom(simulation.seed()).nextLong() + 1_000_003L * id + incarnation);
        fiber = Fiber.of(this::live);
    }

    /** From zero, in the order of spawning. It can serve as a slot number. */
    public int id() {
        return id;
    }

    /** How many actors of this id have died before it. */
    public int incarnation() {
        return incarnation;
    }

    /** Depends on the seed and not on the schedule. */
    public SplittableRandom random() {
        return random;
    }

    public boolean isDone() {
        return state == State.DONE;
    }

    public boolean isDead() {
        return state == State.DEAD;
    }

    public Counts counts() {
        return new Counts(steps, cas, writeThrough, writeBack, dsm);
    }

    /** Runs an operation, counts its cost under {@code name}, and holds it to the step bound. */
    public <T> T measure(String name, Supplier<T> operation) {
        Counts before = counts();
        stepsAtOperationStart = steps;
        T result = operation.get();
        stepsAtOperationStart = steps;
        simulation.statistics().countOperation(name, counts().minus(before));
        simulation.operationEnded(this);
        return result;
    }

    public void measure(String name, Runnable operation) {
        measure(name, () -> {
            operation.run();
            return null;
        });
    }

    /** For scripts: runs this actor alone until it is about to take such a step, which it must reach. */
    public void runUntilBefore(Predicate<Step> step) {
        if (!simulation.runAlone(this, step)) {
            throw new AssertionError(this + " ended before it reached the step that the script waits for");
        }
    }

    /** For scripts: the same, unless it ends first. */
    public void runUntilBeforeOrEnd(Predicate<Step> step) {
        if (!isDone()) {
            simulation.runAlone(this, step);
        }
    }

    /** For scripts: runs this actor alone until it has taken such a step. */
    public void runUntilAfter(Predicate<Step> step) {
        runUntilBefore(step);
        runSteps(1);
    }

    /** For scripts: takes that many steps alone, or fewer if the actor ends or waits. */
    public void runSteps(long count) {
        long until = steps + count;
        simulation.runAlone(this, step -> steps >= until);
    }

    /** For scripts: runs alone until it is about to make one more system call than that, or ends. */
    public void runUntilSystemCalls(int count) {
        int[] left = {count};
        simulation.runAlone(this, step -> step.kind() == Step.Kind.SYSTEM_CALL && left[0]-- == 0);
    }

    /** For scripts: runs alone until the actor ends, or waits for someone else's write. */
    public void runAlone() {
        simulation.runAlone(this, step -> false);
    }

    /** Before a run: it sits out that many steps of the others, or all that they take. */
    public void pauseFor(long othersSteps) {
        pausedUntil = simulation.time() + othersSteps;
    }

    /** From now on, it sits out up to so many steps of the others before each such step. */
    public void dawdleBefore(Predicate<Step> kind, int maxSteps) {
        beforeStep = step -> {
            if (kind.test(step)) {
                simulation.backOff(maxSteps).idle();
            }
        };
    }

    /** For scripts: pauses it for ever. */
    public void stop() {
        state = State.STOPPED;
    }

    /** For scripts: its next step throws {@link StackOverflowError} instead, and it lives on. */
    public void overflowStack() {
        fault = () -> {
            throw new StackOverflowError();
        };
    }

    /** For scripts: the same, with the exception of a file that cannot be mapped. */
    public void failToMap() {
        fault = () -> {
            throw new UncheckedIOException(new IOException("Map failed"));
        };
    }

    /** For scripts: kills it before its next step. Nobody takes its place. */
    public void kill() {
        simulation.kill(this);
    }

    @Override
    public String toString() {
        return "c" + id + (incarnation == 0 ? "" : "." + incarnation);
    }

    boolean isBeforeKeyWord() {
        return simulation.focus().isOnKeyWord(next);
    }

    boolean isBeforeNamedWord() {
        return simulation.focus().namesWordOf(next);
    }

    boolean isAfterKeyWord() {
        return footprints.last != null && simulation.focus().isOnKeyWord(footprints.last);
    }

    void count(Step step, int remote) {
        steps++;
        cas += step.kind() == Step.Kind.CAS ? 1 : 0;
        writeThrough += Integer.signum(remote & Memory.REMOTE_WRITE_THROUGH);
        writeBack += Integer.signum(remote & Memory.REMOTE_WRITE_BACK);
        dsm += Integer.signum(remote & Memory.REMOTE_DSM);
    }

    private void live() {
        try {
            if (state != State.DEAD) {
                body.accept(this);
            }
        } catch (Throwable e) {
            failure = state == State.DEAD ? null : e;
        }
        state = state == State.DEAD ? State.DEAD : State.DONE;
    }
}
