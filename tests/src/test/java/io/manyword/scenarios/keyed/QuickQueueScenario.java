package io.manyword.scenarios.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.Row;
import io.manyword.RowQueue;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.List;

/** The state is the queue's values, oldest first. */
public final class QuickQueueScenario implements Scenario {
    private static final Layout MESSAGE = Layout.parse("value:long, echo:long");
    private static final LongField VALUE = MESSAGE.longField("value");
    private static final LongField ECHO = MESSAGE.longField("echo");
    private static final long NONE = 0;

    private record Offer(long value, int capacity) implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            List<Long> after = new ArrayList<>(state);
            return new Outcome<>(after, after.size() < capacity && after.add(value));
        }
    }

    private record Poll() implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            return state.isEmpty()
                    ? new Outcome<>(state, NONE)
                    : new Outcome<>(state.subList(1, state.size()), state.get(0));
        }
    }

    /** Reads all rows, or else removes them. */
    private record Whole(boolean clears) implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            return clears ? new Outcome<>(List.of(), true) : new Outcome<>(state, state);
        }
    }

    private record Desk(Simulation simulation, History<List<Long>> history, Store store, RowQueue queue, int capacity) {
        void trade(Actor actor) {
            Client client = store.connect();
            Row message = MESSAGE.newRow();
            for (int i = actor.incarnation() == 0 ? 12 : 3; i > 0; i--) {
                long value = 1_000L * actor.incarnation() + 20L * actor.id() + i;
                message.set(VALUE, value);
                message.set(ECHO, -value);
                if (actor.random().nextBoolean()) {
                    history.perform(simulation, new Offer(value, capacity), () -> queue.offer(client, message));
                } else {
                    history.perform(simulation, new Poll(), () -> valueOf(queue.poll(client)));
                }
            }
        }

        void disturb(Actor actor) {
            Client client = store.connect();
            Table tally = simulation.withoutSteps(() -> store.table("tally"));
            for (int i = actor.incarnation() == 0 ? 4 : 1; i > 0; i--) {
                int choice = actor.random().nextInt(8);
                history.perform(simulation, new Whole(choice == 0), () -> {
                    if (choice == 0) {
                        queue.clear(client);
                        return true;
                    }
                    // A commit that writes elsewhere pins the queue's rows.
                    return choice == 1
                            ? client.view(this::read)
                            : client.compute(tx -> {
                                tx.row(tally, 0).add(VALUE, 1);
                                return read(tx);
                            });
                });
            }
        }

        List<Long> read(Transaction tx) {
            List<Long> values = new ArrayList<>();
            for (long position = 0, size = tx.size(queue); position < size; position++) {
                values.add(valueOf(tx.peek(queue, position)));
            }
            return values;
        }
    }

    @Override
    public String name() {
        return "quick-queue";
    }

    @Override
    public String description() {
        return "Offers and polls outside transactions, beside commits that read the queue, views and clears";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(RowBranch.COMMITTED_COUNTED, RowBranch.FAILED_COUNTED, RowBranch.RESET);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 100;
    }

    @Override
    public void run(Simulation simulation) {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(simulation.clients() + 6, 16, 64));
        RowInternals.hurryThroughContexts(simulation, file.slots());
        int capacity = 1 + simulation.random().nextInt(3);
        History<List<Long>> history = new History<>(List.of());
        open(simulation, file, history, capacity).store.table("tally", MESSAGE, 1);
        simulation.boundStepsWithoutProgress(3_000_000);
        simulation.spawnAll(actor -> open(simulation, file, history, capacity).trade(actor));
        simulation.spawn(actor -> open(simulation, file, history, capacity).disturb(actor));
        simulation.run();
        simulation.killAll();

        Desk late = open(simulation, file, history, capacity);
        try (Client client = late.store.connect()) {
            history.perform(simulation, new Whole(false), () -> client.compute(late::read));
        }
        history.checkLinearizable();
        assertThat(OrderedInternals.findingsIn(late.store)).isEmpty();
    }

    private static Desk open(Simulation simulation, SimulatedStore file, History<List<Long>> history, int capacity) {
        StoreOptions options = StoreOptions.defaults().idleStrategy(() -> simulation.backOff(300));
        return simulation.withoutSteps(() -> {
            Store store = file.open(new Tactics(0), options);
            return new Desk(simulation, history, store, store.queue("queue", MESSAGE, capacity), capacity);
        });
    }

    private static long valueOf(Row row) {
        if (row == null) {
            return NONE;
        }
        assertThat(row.get(ECHO)).as("the echo of a whole row").isEqualTo(-row.get(VALUE));
        return row.get(VALUE);
    }
}
