package io.manyword.scenarios.llsc;

import io.manyword.engine.llsc.LlscBranch;
import io.manyword.engine.llsc.RegisterInternals;
import io.manyword.sim.Actor;
import io.manyword.sim.Budget;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.EnumSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.agrona.concurrent.IdleStrategy;

/** Clients of one register, some of which copy so slowly that the others overtake them. */
public final class LlscScenario implements Scenario {
    private static final int MAX_CLIENTS_TO_LINEARIZE = 6;

    /** About what one load and one store take. */
    private static final int STEPS_PER_STORE = 20;

    @Override
    public String name() {
        return "llsc";
    }

    @Override
    public String description() {
        return "A register: overtaken readers, helping, version wrap, take-over and invariant I1";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        // That one takes a kill within a few steps of a rare event, and is left to the runs with --every-step.
        return List.copyOf(EnumSet.complementOf(EnumSet.of(LlscBranch.RECOVERED_HELP)));
    }

    @Override
    public void run(Simulation simulation) {
        SplittableRandom random = simulation.random();
        // Fewer slots make a shorter cycle of helping, which the stores then go round more often.
        int slots = simulation.clients() == defaultClients() && random.nextInt(4) == 0 ? 2 : simulation.clients();
        RegisterWorkload workload = new RegisterWorkload(simulation, slots, 2 + random.nextInt(2), random.nextInt(3));
        workload.watch();
        if (random.nextInt(3) > 0) {
            RegisterInternals.focusOnHelping(simulation.focus(), workload.block);
        }
        Budget stores = new Budget(slots > 2 ? 90 + 20 * slots : 24 * slots);
        // Values recur all the time, or else one from the wrong buffer shows.
        int values = random.nextInt(3) == 0 ? 4 : 1_000_000;
        // The other runs leave it to the schedule to stall a client.
        boolean stalls = random.nextInt(4) > 0;
        int slowClients = random.nextInt(4) == 0 ? random.nextInt(slots) : 1;
        IdleStrategy stall = simulation.backOff(4 * slots * STEPS_PER_STORE);
        IdleStrategy longStall = simulation.backOff(16 * slots * STEPS_PER_STORE);
        int slowHelper = random.nextInt(slots);
        Consumer<Actor> client = actor -> {
            boolean slow = actor.id() < slowClients;
            Runnable inHelp = () -> {
                if (stalls && actor.id() == slowHelper && actor.random().nextInt(3) == 0) {
                    longStall.idle();
                }
            };
            Runnable inCopy = slow && stalls ? stall::idle : RegisterWorkload.NO_STALLS;
            work(actor, workload.connect(actor.id(), inCopy, inHelp), slow && stalls, values, stores);
        };
        for (int slot = 0; slot < slots; slot++) {
            simulation.spawn(client);
        }
        if (random.nextInt(4) == 0) {
            simulation.spawn(actor -> {
                RegisterWorkload.Session session = workload.connectReadOnly(stall::idle);
                session.read();
                session.read();
            });
        }
        simulation.run();
        workload.checkAtEnd(slots <= MAX_CLIENTS_TO_LINEARIZE);
    }

    private static void work(Actor actor, RegisterWorkload.Session session, boolean slow, int values, Budget stores) {
        SplittableRandom random = actor.random();
        while (stores.spend()) {
            if (random.nextInt(16) > 0) {
                session.loadLinked();
            }
            if (random.nextInt(slow ? 3 : 12) == 0) {
                session.read();
            }
            if (random.nextInt(slow ? 2 : 12) == 0) {
                session.validate();
            }
            session.storeConditional(random.nextInt(values));
        }
    }
}
