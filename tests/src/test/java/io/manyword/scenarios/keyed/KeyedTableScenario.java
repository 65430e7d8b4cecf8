package io.manyword.scenarios.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import io.manyword.engine.heap.Heap;
import io.manyword.engine.keyed.IndexEditor;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/** Keys that all fall into one shard, and often into one bucket, so that a few of them make it split and overflow. */
public final class KeyedTableScenario implements Scenario {
    private static final Layout LAYOUT = Layout.parse("value:long");
    private static final LongField VALUE = LAYOUT.longField("value");
    private static final long ABSENT = -1;
    private static final int CONTESTED_KEYS = 5;

    /** Removes one key if it is there, and gives the other its value plus one. Returns both old values. */
    private record Move(long from, long to) implements Operation<Map<Long, Long>> {
        @Override
        public Outcome<Map<Long, Long>> applyTo(Map<Long, Long> state) {
            Map<Long, Long> after = new HashMap<>(state);
            long moved = after.getOrDefault(from, ABSENT);
            after.remove(from);
            long old = after.getOrDefault(to, ABSENT);
            after.put(to, moved + 1);
            return new Outcome<>(after, List.of(moved, old));
        }

        List<Long> runIn(Transaction tx, KeyedTable table) {
            long moved = valueOf(tx.find(table, from));
            tx.remove(table, from);
            long old = valueOf(tx.find(table, to));
            tx.upsert(table, to).set(VALUE, moved + 1);
            return List.of(moved, old);
        }
    }

    private record Get(long key) implements Operation<Map<Long, Long>> {
        @Override
        public Outcome<Map<Long, Long>> applyTo(Map<Long, Long> state) {
            return new Outcome<>(state, state.getOrDefault(key, ABSENT));
        }
    }

    @Override
    public String name() {
        return "keyed-table";
    }

    @Override
    public String description() {
        return "Inserts, removals and look-ups of absent keys in one shard, while it splits and grows";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                IndexEditor.Branch.SPLIT,
                IndexEditor.Branch.OVERFLOWED,
                IndexEditor.Branch.REUSED_ENTRY,
                IndexEditor.Branch.GUESSED_WRONG_BUCKET,
                Heap.Branch.FINISHED_FOREIGN_ALLOCATION,
                RowBranch.TOOK_OVER_OPERATION);
    }

    @Override
    public int defaultRuns() {
        return 400;
    }

    @Override
    public void run(Simulation simulation) {
        SplittableRandom random = simulation.random();
        SimulatedStore file = new SimulatedStore(simulation, new Limits(simulation.clients(), 2, 8));
        Store setUp = file.open();
        KeyedTable table = setUp.keyedTable("table", KeyType.LONG, LAYOUT);
        // Just short of a split, or of an overflow.
        int present = List.of(5, 11, 12, 13, 17).get(random.nextInt(5));
        long sharedBits = (-1L << 58) | random.nextInt(4);
        long[] keys = LongStream.iterate(0, key -> key + 1)
                .filter(key -> (SimulatedStore.hashOf(table, key) & sharedBits) == 0)
                .limit(present + CONTESTED_KEYS - 1)
                .toArray();
        Map<Long, Long> initial = new HashMap<>();
        try (Client client = setUp.connect()) {
            for (int i = 0; i < present; i++) {
                table.put(client, keys[keys.length - 1 - i], LAYOUT.newRow());
                initial.put(keys[keys.length - 1 - i], 0L);
            }
        }
        History<Map<Long, Long>> history = new History<>(initial);
        simulation.boundSteps(100_000L * simulation.clients());
        simulation.spawnAll(actor -> work(simulation, actor, file, keys, history));
        simulation.run();

        simulation.killAll();
        Client checker = setUp.connect();
        Map<Long, Long> walked = new HashMap<>();
        for (KeyedCursor cursor = table.cursor(); cursor.next(checker); ) {
            assertThat(walked.put(cursor.longKey(), cursor.row().get(VALUE)))
                    .as("a second entry of one key")
                    .isNull();
        }
        for (long key : keys) {
            assertThat(history.perform(simulation, new Get(key), () -> table.get(checker, key, VALUE, ABSENT)))
                    .isEqualTo(walked.getOrDefault(key, ABSENT));
        }
        assertThat(table.size(checker)).isEqualTo(walked.size());
        if (simulation.clients() <= 6) {
            history.checkLinearizable();
        }
    }

    private static void work(
            Simulation simulation, Actor actor, SimulatedStore file, long[] keys, History<Map<Long, Long>> history) {
        SplittableRandom random = actor.random();
        Store store = simulation.withoutSteps(() -> file.open(
                new Tactics(0, random.nextInt(6) == 0 ? 0 : 4),
                StoreOptions.defaults().idleStrategy(() -> simulation.backOff(500))));
        KeyedTable table = simulation.withoutSteps(() -> store.keyedTable("table"));
        Client client = actor.incarnation() == 0 ? simulation.withoutSteps(store::connect) : store.connect();
        for (int i = actor.incarnation() == 0 ? 3 : 1; i > 0; i--) {
            Move move = new Move(keys[random.nextInt(CONTESTED_KEYS)], keys[random.nextInt(CONTESTED_KEYS)]);
            history.perform(simulation, move, () -> client.compute(tx -> move.runIn(tx, table)));
            long key = keys[random.nextInt(keys.length)];
            history.perform(simulation, new Get(key), () -> table.get(client, key, VALUE, ABSENT));
        }
    }

    private static long valueOf(Row row) {
        return row == null ? ABSENT : row.get(VALUE);
    }
}
