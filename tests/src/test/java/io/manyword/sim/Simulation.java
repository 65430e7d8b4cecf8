package io.manyword.sim;

import io.manyword.memory.Region;
import io.manyword.sim.Step.Kind;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;

/**
 * One run: clients that take turns at a simulated region, one access at a time. Its seed, schedule and faults decide
 * everything. Code outside an actor, such as set-up and final checks, uses the same region without taking steps.
 */
public final class Simulation implements AutoCloseable {
    private static final Step SYSTEM_CALL = new Step(Kind.SYSTEM_CALL, 0, 0, 0);

    /** A branch that a run has reached more often is not rare in it. */
    private static final int RARE_TIMES = 8;

    /** Code that takes no steps and gets this far is spinning, which would otherwise hang the run. */
    private static final long MAX_FREE_ACCESSES = 50_000_000;

    private final long seed;
    private final int clients;
    private final Schedule schedule;
    private final FaultPlan faults;
    private final Statistics statistics;
    private final SplittableRandom random;
    private final SplittableRandom pauses;
    private final Memory memory = new Memory();
    private Trace trace = new Trace();
    private final List<Actor> actors = new ArrayList<>();
    private final List<Actor> runnable = new ArrayList<>();
    private final List<Runnable> invariants = new ArrayList<>();
    private final Onlookers onlookers = new Onlookers();
    private final Focus focus = new Focus();
    private final Map<Enum<?>, Integer> branchesOfRun = new HashMap<>();
    private boolean anyProgressCounts;
    private boolean hurried;
    private long freeAccesses;
    private Consumer<Step> watcher = step -> {};
    private int ids;
    private long stepBound = 100_000;
    private long time;
    private long writes;
    private long stepsLeft = Long.MAX_VALUE;

    /** When {@link #runnable} has to be worked out again. */
    private long runnableUntil;

    private boolean anyoneWaiting;
    private Actor current;
    private Actor running;
    private Actor picked;
    private Predicate<Step> scriptedStop;

    public Simulation(long seed, int clients, Schedule schedule, FaultPlan faults, Statistics statistics) {
        this.seed = seed;
        this.clients = clients;
        this.schedule = schedule;
        this.faults = faults;
        this.statistics = statistics;
        random = new SplittableRandom(seed).split();
        pauses = random.split();
    }

    /** A run whose test moves the actors itself, with {@link Actor#runUntilBefore} and the like. */
    public static Simulation scripted(int clients) {
        return new Simulation(0, clients, Schedule.lockStep(), FaultPlan.NONE, new Statistics());
    }

    public long seed() {
        return seed;
    }

    /** How many clients the scenario is asked to run. */
    public int clients() {
        return clients;
    }

    /** For the set-up. Actors have their own. */
    public SplittableRandom random() {
        return random;
    }

    public Memory memory() {
        return memory;
    }

    public Statistics statistics() {
        return statistics;
    }

    /** A view of the memory, grown to at least {@code bytes}, that fails the run on any step of the given kinds. */
    public Region region(long bytes, Kind... forbidden) {
        memory.reserve(bytes);
        EnumSet<Kind> kinds = EnumSet.noneOf(Kind.class);
        kinds.addAll(List.of(forbidden));
        return new SimulatedRegion(this, kinds);
    }

    /** Fails the run if a client takes more steps than this in one measured operation, or between two. */
    public void boundSteps(long steps) {
        stepBound = steps;
    }

    /** The bound for what is only lock-free: it starts again whenever any client finishes an operation. */
    public void boundStepsWithoutProgress(long steps) {
        stepBound = steps;
        anyProgressCounts = true;
    }

    public Focus focus() {
        return focus;
    }

    /** Runs a check after every write. Its own accesses are not steps. */
    public void checkAfterEachWrite(Runnable invariant) {
        invariants.add(invariant);
    }

    /** Runs a reader now, and again after each write to a word that it read. Its accesses are not steps. */
    public void lookAfterEachChange(Runnable reader) {
        onlookers.add(() -> look(reader));
    }

    /** Before final checks that write what the model does not know. */
    public void dismissOnlookers() {
        onlookers.clear();
    }

    /** Runs a reader or a check between two steps. Its accesses are not steps. */
    public void look(Runnable reader) {
        withoutSteps(() -> {
            reader.run();
            return null;
        });
    }

    /** Tells the watcher of every write and every CAS that succeeds. It may touch the region only within {@link #look}. */
    public void watchWrites(Consumer<Step> another) {
        watcher = watcher.andThen(another);
    }

    /** Adds a client, with the next id. */
    public Actor spawn(Consumer<Actor> body) {
        return add(new Actor(this, ids++, 0, body));
    }

    /** Adds {@link #clients()} clients. */
    public void spawnAll(Consumer<Actor> body) {
        for (int i = 0; i < clients; i++) {
            spawn(body);
        }
    }

    /** Every actor so far, the dead included. */
    public List<Actor> actors() {
        return List.copyOf(actors);
    }

    /** The actor that is calling, even within {@link #withoutSteps}, or null. */
    public Actor running() {
        return running;
    }

    /** The actor whose steps are being taken, or null. */
    public Actor current() {
        return current;
    }

    /** Runs until every client is done, dead or stopped. Fails if some are left waiting for each other. */
    public void run() {
        List<Actor> blocked = runUntilBlocked();
        if (!blocked.isEmpty()) {
            throw new AssertionError("These clients wait for ever: " + blocked);
        }
    }

    /** Runs for at most that many steps in all. The clients can only be killed afterwards. */
    public void runFor(long steps) {
        stepsLeft = steps;
        runUntilBlocked();
    }

    /** A machine with fresh memory, and a schedule and faults drawn from this run's seed. It shares this run's trace. */
    public Simulation nextBoot() {
        long next = random.nextLong();
        Simulation boot = new Simulation(
                next, clients, Schedule.drawn(next), FaultPlan.drawn(next, List.of(Fault.values())), statistics);
        boot.trace = trace;
        return boot;
    }

    /** Runs until no client can go on, and returns those that are waiting for a write that will not come. */
    public List<Actor> runUntilBlocked() {
        runnableUntil = 0;
        for (Actor actor = pick(null); actor != null; actor = picked != null ? picked : pick(null)) {
            picked = null;
            resume(actor);
        }
        return actors.stream().filter(actor -> actor.state == Actor.State.LIVE).toList();
    }

    /** For blocking algorithms: an actor that idles twice with no write in between waits until there is one. */
    public IdleStrategy waitForWrite() {
        return onIdle(actor -> {
            actor.waiting = actor.idleAtWrites == writes;
            actor.idleAtWrites = writes;
            anyoneWaiting |= actor.waiting;
        });
    }

    /** For back-off: an actor that idles sits out up to {@code maxSteps} steps of the others. */
    public IdleStrategy backOff(int maxSteps) {
        return onIdle(actor -> actor.pausedUntil = time + actor.random().nextInt(maxSteps + 1));
    }

    /** A step that touches no word, such as taking a kernel lock. */
    public void systemCall() {
        awaitTurn(SYSTEM_CALL);
        took(SYSTEM_CALL, 0, false);
    }

    /** Lets an actor do something in no time, such as set-up that the scenario is not about. */
    public <T> T withoutSteps(Supplier<T> action) {
        Actor actor = current;
        current = null;
        try {
            return action.get();
        } finally {
            current = actor;
        }
    }

    /** Adds a line to the trace. */
    public void note(Object event) {
        if (current != null) {
            trace.add(time, current, event, 0);
        }
    }

    public void reached(Enum<?> branch) {
        if (current != null) {
            statistics.countBranch(branch);
            note(branch);
            if (branchesOfRun.merge(branch, 1, Integer::sum) <= RARE_TIMES) {
                current.footprints.stepsAtRareBranch = current.steps;
            }
        }
    }

    /** Kills every client that is not done, so that the final checks can take over their slots. */
    public void killAll() {
        List.copyOf(actors).forEach(this::kill);
    }

    @Override
    public void close() {
        killAll();
    }

    String trace() {
        return trace.render(memory);
    }

    long time() {
        return time;
    }

    void operationEnded(Actor actor) {
        actor.footprints.endOperation();
        schedule.operationEnded(actor);
        if (anyProgressCounts) {
            actors.forEach(other -> other.stepsAtOperationStart = other.steps);
        }
    }

    /** Returns when it is the calling actor's turn to take {@code step}. */
    void awaitTurn(Step step) {
        Actor actor = current;
        if (actor == null) {
            return;
        }
        actor.next = step;
        actor.beforeStep.accept(step);
        hurried = actor.state == Actor.State.LIVE && scriptedStop == null && focus.hurries(step);
        if (hurried) {
            return;
        }
        if (actor.state != Actor.State.DEAD && !keepsTurn(actor)) {
            actor.fiber.suspend();
        }
        if (actor.state == Actor.State.DEAD) {
            throw new Actor.Death();
        }
        if (actor.fault != null) {
            Runnable fault = actor.fault;
            actor.fault = null;
            fault.run();
        }
        if (actor.steps - actor.stepsAtOperationStart >= stepBound) {
            throw new AssertionError(actor + " did not finish an operation within " + stepBound + " of its own steps");
        }
    }

    void took(Step step, long found, boolean wrote) {
        Actor actor = current;
        if (actor == null) {
            accessedFreely(step.offset(), wrote);
            return;
        }
        freeAccesses = 0;
        boolean access = step.kind() != Kind.SYSTEM_CALL;
        actor.count(step, access ? memory.access(actor.id(), step.offset(), step.kind() != Kind.READ) : 0);
        stepsLeft--;
        if (hurried) {
            hurried = false;
            time++;
            return;
        }
        trace.add(time++, actor, step, found);
        Footprints.Author author = access ? memory.blockOf(step.offset()).author(step.offset()) : null;
        actor.footprints.add(actor, step, author);
        schedule.took(step, wrote, author);
        if (wrote) {
            memory.blockOf(step.offset())
                    .setAuthor(step.offset(), new Footprints.Author(actor, actor.footprints.operations));
            wakeWaiters();
            onlookers.accessed(step.offset(), true);
            watcher.accept(step);
            for (Runnable invariant : invariants) {
                look(invariant);
            }
        }
    }

    /** True if the actor stopped before a step that matches, false if it ended or waits. */
    boolean runAlone(Actor actor, Predicate<Step> stop) {
        if (actor.state == Actor.State.LIVE && !actor.waiting && (actor.next == null || !stop.test(actor.next))) {
            scriptedStop = stop;
            try {
                resume(actor);
            } finally {
                scriptedStop = null;
            }
        }
        return actor.state == Actor.State.LIVE && !actor.waiting;
    }

    void kill(Actor actor) {
        if (actor.state == Actor.State.LIVE || actor.state == Actor.State.STOPPED) {
            actor.state = Actor.State.DEAD;
            // Those who wait may be watching for this death.
            wakeWaiters();
            resume(actor);
        }
    }

    void accessedFreely(long offset, boolean wrote) {
        if (++freeAccesses > MAX_FREE_ACCESSES) {
            throw new AssertionError("Code that runs alone has not finished after " + MAX_FREE_ACCESSES + " accesses");
        }
        onlookers.accessed(offset, wrote);
    }

    private boolean keepsTurn(Actor actor) {
        if (scriptedStop != null) {
            return !actor.waiting && !scriptedStop.test(actor.next);
        }
        Fault fault = faults.strike(actor);
        if (fault != null) {
            inflict(fault, actor);
            return false;
        }
        Actor next = pick(actor);
        picked = next == actor ? null : next;
        return next == actor;
    }

    private void inflict(Fault fault, Actor actor) {
        note(fault);
        runnableUntil = 0;
        switch (fault) {
            case PAUSE -> actor.pausedUntil = time + (50L << pauses.nextInt(10));
            case STOP -> actor.state = Actor.State.STOPPED;
            case KILL -> actor.doomed = true;
        }
    }

    private void resume(Actor actor) {
        current = actor;
        running = actor;
        actor.fiber.resume();
        current = null;
        running = null;
        if (actor.state != Actor.State.LIVE) {
            runnableUntil = 0;
        }
        if (actor.failure != null) {
            Throwable failure = actor.failure;
            actor.failure = null;
            throw new AssertionError(actor + " failed: " + failure, failure);
        }
        if (actor.doomed) {
            actor.doomed = false;
            kill(actor);
            add(new Actor(this, actor.id(), actor.incarnation() + 1, actor.body));
        }
    }

    private Actor pick(Actor last) {
        if (time >= runnableUntil) {
            findRunnable();
        }
        boolean canGoOn = last != null && !last.waiting && last.pausedUntil <= time;
        return runnable.isEmpty() || stepsLeft <= 0 ? null : schedule.pick(runnable, canGoOn ? last : null);
    }

    private void findRunnable() {
        runnable.clear();
        runnableUntil = Long.MAX_VALUE;
        for (Actor actor : actors) {
            if (actor.state == Actor.State.LIVE && !actor.waiting) {
                if (actor.pausedUntil <= time) {
                    runnable.add(actor);
                } else {
                    runnableUntil = Math.min(runnableUntil, actor.pausedUntil);
                }
            }
        }
        if (runnable.isEmpty() && runnableUntil != Long.MAX_VALUE) {
            time = runnableUntil;
            findRunnable();
        }
    }

    private void wakeWaiters() {
        writes++;
        if (anyoneWaiting) {
            anyoneWaiting = false;
            actors.forEach(actor -> actor.waiting = false);
            runnableUntil = 0;
        }
    }

    private Actor add(Actor actor) {
        actors.add(actor);
        runnableUntil = 0;
        return actor;
    }

    private IdleStrategy onIdle(Consumer<Actor> action) {
        return new IdleStrategy() {
            @Override
            public void idle(int workCount) {
                if (workCount == 0) {
                    idle();
                }
            }

            @Override
            public void idle() {
                if (current != null) {
                    action.accept(current);
                    runnableUntil = 0;
                }
            }

            @Override
            public void reset() {
                if (current != null) {
                    current.idleAtWrites = -1;
                }
            }
        };
    }
}
