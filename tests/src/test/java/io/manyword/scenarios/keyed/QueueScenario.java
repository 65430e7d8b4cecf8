package io.manyword.scenarios.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.RowQueue;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** A queue so short that it is mostly full or empty. */
public final class QueueScenario implements Scenario {
    private static final Layout LAYOUT = Layout.parse("value:long");
    private static final LongField VALUE = LAYOUT.longField("value");
    private static final long NONE = 0;
    private static final int MAX_VERBS = 3;

    private enum Verb {
        OFFER,
        POLL,
        PEEK,
        SIZE
    }

    /** One transaction. Its offers add values from {@code firstValue} on, and each verb has a result. */
    private record Exchange(List<Verb> verbs, long firstValue, int capacity) implements Operation<List<Long>> {
        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            List<Long> after = new ArrayList<>(state);
            List<Long> results = new ArrayList<>();
            for (Verb verb : verbs) {
                long value = firstValue + results.size();
                results.add(
                        switch (verb) {
                            case OFFER -> after.size() < capacity && after.add(value) ? value : NONE;
                            case POLL -> after.isEmpty() ? NONE : after.remove(0);
                            case PEEK -> after.isEmpty() ? NONE : after.get(0);
                            case SIZE -> (long) after.size();
                        });
            }
            return new Outcome<>(after, results);
        }

        List<Long> runIn(Transaction tx, RowQueue queue) {
            List<Long> results = new ArrayList<>();
            for (Verb verb : verbs) {
                Row row =
                        switch (verb) {
                            case OFFER -> tx.offer(queue);
                            case POLL -> tx.poll(queue);
                            case PEEK -> tx.peek(queue);
                            case SIZE -> null;
                        };
                if (verb == Verb.OFFER && row != null) {
                    assertThat(row.get(VALUE)).as("a new row's value").isZero();
                    row.set(VALUE, firstValue + results.size());
                }
                results.add(verb == Verb.SIZE ? tx.size(queue) : valueOf(row));
            }
            return results;
        }

        /** A single verb, through the queue's own methods where it has one. */
        List<Long> runAlone(Client client, RowQueue queue) {
            Row offered = LAYOUT.newRow();
            offered.set(VALUE, firstValue);
            return switch (verbs.get(0)) {
                case OFFER -> List.of(queue.offer(client, offered) ? firstValue : NONE);
                case POLL -> List.of(valueOf(queue.poll(client)));
                case SIZE -> List.of(queue.size(client));
                case PEEK -> client.compute(tx -> runIn(tx, queue));
            };
        }

        private static long valueOf(Row row) {
            return row == null ? NONE : row.get(VALUE);
        }
    }

    @Override
    public String name() {
        return "queue";
    }

    @Override
    public String description() {
        return "Producers and consumers on a queue of one to four, some doing several things in one transaction";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(RowBranch.RESET, RowBranch.HELPED, RowBranch.TOOK_OVER_OPERATION);
    }

    @Override
    public int defaultRuns() {
        return 500;
    }

    @Override
    public void run(Simulation simulation) {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(simulation.clients(), MAX_VERBS, MAX_VERBS));
        int capacity = 1 + simulation.random().nextInt(4);
        int specialists = simulation.random().nextInt(3);
        RowInternals.hurryThroughContexts(simulation, file.slots());
        Store setUp = file.open();
        RowQueue queue = setUp.queue("queue", LAYOUT, capacity);
        History<List<Long>> history = new History<>(List.of());
        long[] nextValue = {0};
        simulation.boundSteps(50_000L * simulation.clients());
        simulation.spawnAll(actor -> {
            SplittableRandom random = actor.random();
            Store store = simulation.withoutSteps(() -> file.open(
                    new Tactics(0, random.nextInt(6) == 0 ? 0 : 4),
                    StoreOptions.defaults().idleStrategy(() -> simulation.backOff(300))));
            RowQueue own = simulation.withoutSteps(() -> store.queue("queue"));
            Client client = actor.incarnation() == 0 ? simulation.withoutSteps(store::connect) : store.connect();
            // The specialists are a producer and a consumer.
            for (int i = actor.incarnation() == 0 ? 5 : 2; i > 0; i--) {
                List<Verb> verbs = actor.id() < specialists
                        ? List.of(Verb.values()[actor.id()])
                        : random.ints(1 + random.nextInt(MAX_VERBS), 0, 6)
                                .mapToObj(verb -> Verb.values()[verb % 4])
                                .toList();
                Exchange exchange = new Exchange(verbs, nextValue[0] += MAX_VERBS, capacity);
                history.perform(
                        simulation,
                        exchange,
                        () -> verbs.size() == 1
                                ? exchange.runAlone(client, own)
                                : client.compute(tx -> exchange.runIn(tx, own)));
            }
        });
        simulation.run();

        simulation.killAll();
        Client checker = setUp.connect();
        Exchange poll = new Exchange(List.of(Verb.SIZE, Verb.POLL), NONE, capacity);
        for (int i = 0; i <= capacity; i++) {
            history.perform(simulation, poll, () -> checker.compute(tx -> poll.runIn(tx, queue)));
        }
        if (simulation.clients() <= 6) {
            history.checkLinearizable();
        }
    }
}
