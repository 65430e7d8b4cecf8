package io.manyword.scenarios.keyed;

import static io.manyword.scenarios.keyed.CollidingKeys.ABSENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedInternals;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.engine.keyed.IndexInternals;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.history.Operation.Outcome;
import io.manyword.scenarios.keyed.KeyedProgram.Call;
import io.manyword.scenarios.keyed.KeyedProgram.Verb;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** One shard of a keyed table, which one client grows and thins out before several contend for a few of its keys. */
final class KeyedWorkload {
    /** The shapes that the shard was found in. */
    enum Shape {
        CHAIN_OF_FOUR_ROWS,
        CHAIN_THAT_SHRANK
    }

    private static final Layout LAYOUT = Layout.parse("value:long");
    private static final LongField VALUE = LAYOUT.longField("value");
    private static final int MAX_CALLS = 3;
    private static final int SPARE_KEYS = 4;

    /** A shard splits at every sixth key, and a bucket overflows at every thirteenth. */
    private static final int[] THRESHOLDS = {6, 6, 13};

    private final Simulation simulation;
    private final SimulatedStore file;
    private final Store store;
    private final KeyedTable table;
    private final CollidingKeys keys;
    private final List<Integer> contested = new ArrayList<>();
    private final History<List<Long>> history;
    private List<Long> initial;

    KeyedWorkload(Simulation simulation) {
        this.simulation = simulation;
        SplittableRandom random = simulation.random();
        file = new SimulatedStore(simulation, new Limits(simulation.clients(), MAX_CALLS, 64));
        RowInternals.hurryThroughContexts(simulation, file.slots());
        store = file.open();
        table = store.keyedTable("table", random.nextInt(4) == 0 ? CollidingKeys.TWO_WORDS : KeyType.LONG, LAYOUT);
        int threshold = THRESHOLDS[random.nextInt(THRESHOLDS.length)];
        int present =
                threshold * (1 + random.nextInt((random.nextBoolean() ? 26 : 78) / threshold)) - random.nextInt(2);
        keys = new CollidingKeys(table, present + SPARE_KEYS, random);
        initial = Collections.nCopies(keys.count(), ABSENT);
        try (Client client = store.connect()) {
            resize(client, present, random);
            int longest = checkShard();
            if (longest >= 4) {
                simulation.statistics().countBranch(Shape.CHAIN_OF_FOUR_ROWS);
            }
            if (random.nextBoolean()) {
                resize(client, random.nextInt(present), random);
                if (checkShard() < longest) {
                    simulation.statistics().countBranch(Shape.CHAIN_THAT_SHRANK);
                }
                resize(client, present, random);
            }
        }
        for (boolean there : List.of(false, true)) {
            List<Integer> candidates = keysThatAre(there);
            random.ints(1 + random.nextInt(3), 0, candidates.size()).forEach(at -> contested.add(candidates.get(at)));
        }
        history = new History<>(initial);
    }

    void work(Actor actor) {
        SplittableRandom random = actor.random();
        Store own = simulation.withoutSteps(() -> file.open(
                new Tactics(0, random.nextInt(8) == 0 ? 0 : 4),
                StoreOptions.defaults().idleStrategy(() -> simulation.backOff(500))));
        KeyedTable handle = simulation.withoutSteps(() -> own.keyedTable("table"));
        Client client = actor.incarnation() == 0 ? simulation.withoutSteps(own::connect) : own.connect();
        for (int i = actor.incarnation() == 0 ? 3 : 1; i > 0; i--) {
            KeyedProgram program = drawProgram(random);
            history.perform(simulation, program, () -> client.compute(tx -> program.runIn(tx, handle, keys, VALUE)));
            get(client, handle, random.nextInt(keys.count()));
        }
    }

    /** A read-only opener, which looks up contested keys and now and then walks the table. */
    void read(Actor actor) {
        SplittableRandom random = actor.random();
        Store own = simulation.withoutSteps(file::openReadOnly);
        KeyedTable handle = simulation.withoutSteps(() -> own.keyedTable("table"));
        Client client = simulation.withoutSteps(own::connect);
        IntToLongFunction map = simulation.withoutSteps(() -> keys.viewOf(handle, VALUE));
        for (int i = actor.incarnation() == 0 ? 24 : 1; i > 0; i--) {
            int key = random.nextInt(4) == 0 ? random.nextInt(keys.count()) : someContestedKey(random);
            if (random.nextBoolean()) {
                get(client, handle, key);
            } else {
                history.perform(simulation, KeyedProgram.of(Verb.FIND, key, 0), () -> List.of(map.applyAsLong(key)));
            }
        }
        if (random.nextInt(8) == 0) {
            List<Long> walked = walk(client, handle, false);
            contested.forEach(key -> walked.set(key, initial.get(key)));
            assertThat(walked).as("the keys that nobody changed").isEqualTo(initial);
        }
    }

    void checkAtEnd() {
        simulation.killAll();
        checkShard();
        Client checker = store.connect();
        List<Long> walked = walk(checker, table, true);
        KeyedProgram findAll = new KeyedProgram(
                "final read",
                IntStream.range(0, keys.count())
                        .mapToObj(key -> new Call(Verb.FIND, key, 0))
                        .toList());
        assertThat(history.perform(simulation, findAll, () -> IntStream.range(0, keys.count())
                        .mapToObj(key -> keys.get(checker, table, key, VALUE))
                        .toList()))
                .isEqualTo(walked);
        assertThat(table.size(checker)).isEqualTo(keys.count() - Collections.frequency(walked, ABSENT));
        if (simulation.clients() <= 6) {
            history.checkLinearizable();
        }
    }

    private KeyedProgram drawProgram(SplittableRandom random) {
        List<Call> calls = new ArrayList<>();
        for (int i = 1 + random.nextInt(MAX_CALLS); i > 0; i--) {
            Verb verb = random.nextInt(64) == 0
                    ? Verb.SIZE
                    : List.of(Verb.FIND, Verb.ADD, Verb.ADD, Verb.REMOVE).get(random.nextInt(4));
            calls.add(new Call(verb, someContestedKey(random), 1 + random.nextInt(1_000_000)));
        }
        return new KeyedProgram("transact", calls);
    }

    private int someContestedKey(SplittableRandom random) {
        return contested.get(random.nextInt(contested.size()));
    }

    private void get(Client client, KeyedTable handle, int key) {
        history.perform(
                simulation, KeyedProgram.of(Verb.FIND, key, 0), () -> List.of(keys.get(client, handle, key, VALUE)));
    }

    private List<Long> walk(Client client, KeyedTable handle, boolean quiet) {
        List<Long> walked = new ArrayList<>(Collections.nCopies(keys.count(), ABSENT));
        for (KeyedCursor cursor = handle.cursor(); cursor.next(client); ) {
            int key = keys.numberOf(cursor.key());
            if (walked.set(key, cursor.row().get(VALUE)) != ABSENT && (quiet || !contested.contains(key))) {
                throw new AssertionError("Key " + key + " has a second entry");
            }
        }
        return walked;
    }

    /** Adds or removes keys until there are that many. Removals in the order of adding empty whole overflows. */
    private void resize(Client client, int size, SplittableRandom random) {
        boolean grows = keysThatAre(true).size() < size;
        List<Integer> candidates = new ArrayList<>(keysThatAre(!grows));
        int from = random.nextInt(3) == 0 ? -1 : grows ? 0 : random.nextInt(candidates.size());
        for (int left = Math.abs(size - keysThatAre(true).size()); left > 0; left--) {
            int key = candidates.remove(from < 0 ? random.nextInt(candidates.size()) : from % candidates.size());
            KeyedProgram program = KeyedProgram.of(grows ? Verb.ADD : Verb.REMOVE, key, 1 + random.nextInt(1_000_000));
            List<Long> results = client.compute(tx -> program.runIn(tx, table, keys, VALUE));
            Outcome<List<Long>> expected = program.applyTo(initial);
            if (!results.equals(expected.result())) {
                throw new AssertionError(program + " returned " + results + " in " + initial);
            }
            initial = expected.state();
        }
    }

    private List<Integer> keysThatAre(boolean present) {
        return IntStream.range(0, keys.count())
                .filter(key -> (initial.get(key) != ABSENT) == present)
                .boxed()
                .toList();
    }

    private int checkShard() {
        return IndexInternals.checkShard(KeyedInternals.indexOf(table), new RowReader(file.slots()), keys.shard);
    }
}
