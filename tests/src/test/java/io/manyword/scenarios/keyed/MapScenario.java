package io.manyword.scenarios.keyed;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.BytesField;
import io.manyword.KeyType;
import io.manyword.Layout;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreMap;
import io.manyword.StoreOptions;
import io.manyword.engine.keyed.Shortcut;
import io.manyword.engine.keyed.ShortcutInternals;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.QuickCommit;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.history.History;
import io.manyword.history.Operation;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.storage.verify.StructureCheck;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Gets that take no client, beside quick tries and transactions that free and reuse the very units that they read. */
public final class MapScenario implements Scenario {
    private static final long ABSENT = 0;

    /** The two long ones differ only in what lies outside their entries. */
    private static final List<String> KEYS = List.of("short", "brief", "k".repeat(50) + "a", "k".repeat(50) + "b");

    private static final int[] LENGTHS = {9, 100, 100, 100, 101, 200};

    /** The first so many keys are short enough for quick tries. */
    private static final int SHORT_KEYS = 2;

    private static final Layout FIXED = Layout.parse("value:bytes(200)");

    private enum Verb {
        GET,
        PUT,
        REMOVE,
        CLEAR
    }

    /** The state has a number from 1 to 127 for each key, which fills its value and decides the length. */
    private record Call(Verb verb, int key, long number) implements Operation<List<Long>> {
        @Override
        public String name() {
            return verb.name();
        }

        @Override
        public Outcome<List<Long>> applyTo(List<Long> state) {
            List<Long> after = new ArrayList<>(state);
            if (verb == Verb.CLEAR) {
                Collections.fill(after, ABSENT);
            } else if (verb != Verb.GET) {
                after.set(key, verb == Verb.PUT ? number : ABSENT);
            }
            return new Outcome<>(after, List.of(verb == Verb.CLEAR ? ABSENT : state.get(key)));
        }

        @Override
        public boolean onlyReads() {
            return verb == Verb.GET;
        }

        List<Long> runOn(Map<String, byte[]> map) {
            if (verb == Verb.CLEAR) {
                map.clear();
                return List.of(ABSENT);
            }
            String name = KEYS.get(key);
            return List.of(numberOf(
                    verb == Verb.GET
                            ? map.get(name)
                            : verb == Verb.PUT ? map.put(name, valueOf(number)) : map.remove(name)));
        }
    }

    @Override
    public String name() {
        return "map";
    }

    @Override
    public String description() {
        return "A map's gets, which take no client, beside puts, removals and clears of long keys and values";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                RowBranch.READ_UNDER_MARK,
                QuickCommit.Branch.COMMITTED_QUICKLY,
                QuickCommit.Branch.NOT_MARKED,
                QuickCommit.Branch.RESET_AFTER_MARKING,
                Shortcut.Branch.COPIED_GUESSED_VALUE,
                Shortcut.Branch.OUTDATED_SHORTCUT);
    }

    @Override
    public int defaultRuns() {
        return 150;
    }

    @Override
    public void run(Simulation simulation) {
        SimulatedStore file = new SimulatedStore(simulation, new Limits(simulation.clients() + 1, 4, 64));
        Map<String, byte[]> first = mapIn(simulation, file.open());
        List<Long> initial = List.of(1L, 2L, 3L, 4L);
        for (int key = 0; key < KEYS.size(); key++) {
            first.put(KEYS.get(key), valueOf(initial.get(key)));
        }
        History<List<Long>> history = new History<>(initial);
        int hot = simulation.random().nextInt(simulation.random().nextBoolean() ? SHORT_KEYS : KEYS.size());
        simulation.boundSteps(200_000L * simulation.clients());
        simulation.spawnAll(actor -> write(simulation, actor, file, history, hot));
        simulation.spawn(actor -> {
            Map<String, byte[]> map = simulation.withoutSteps(() -> mapIn(simulation, file.openReadOnly()));
            for (int i = actor.incarnation() == 0 ? 40 : 1; i > 0; i--) {
                perform(simulation, history, map, new Call(Verb.GET, someKey(actor.random(), hot), 0));
            }
        });
        simulation.run();
        simulation.killAll();
        Map<String, byte[]> last = mapIn(simulation, file.openReadOnly());
        for (int key = 0; key < KEYS.size(); key++) {
            perform(simulation, history, last, new Call(Verb.GET, key, 0));
        }
        assertThat(StructureCheck.findingsIn(file.readOnlyContents())).isEmpty();
        if (simulation.clients() <= 6) {
            history.checkLinearizable();
        }
    }

    private static void write(
            Simulation simulation, Actor actor, SimulatedStore file, History<List<Long>> history, int hot) {
        SplittableRandom random = actor.random();
        Map<String, byte[]> map = simulation.withoutSteps(() -> mapIn(
                simulation,
                file.open(
                        new Tactics(0, random.nextInt(8) == 0 ? 0 : 4),
                        StoreOptions.defaults().idleStrategy(() -> simulation.backOff(500)))));
        for (int i = actor.incarnation() == 0 ? 6 : 1; i > 0; i--) {
            Verb verb = random.nextInt(72) == 0 && map instanceof StoreMap
                    ? Verb.CLEAR
                    : random.nextInt(4) == 0 ? Verb.REMOVE : Verb.PUT;
            perform(simulation, history, map, new Call(verb, someKey(random, hot), 1 + random.nextInt(Byte.MAX_VALUE)));
        }
    }

    private static int someKey(SplittableRandom random, int hot) {
        return random.nextInt(3) == 0 ? random.nextInt(KEYS.size()) : hot;
    }

    private static void perform(
            Simulation simulation, History<List<Long>> history, Map<String, byte[]> map, Call call) {
        history.perform(simulation, call, () -> call.runOn(map));
    }

    /** In a quarter of the runs the values have a capacity, and so lie in their rows. */
    private static Map<String, byte[]> mapIn(Simulation simulation, Store store) {
        if (simulation.seed() % 4 == 3) {
            BytesField value = FIXED.bytesField("value");
            return store.keyedTable("map", KeyType.text(), FIXED)
                    .asMap(String.class, row -> row.get(value), (row, bytes) -> row.set(value, bytes));
        }
        StoreMap<String, byte[]> map = store.map("map", String.class, byte[].class);
        ShortcutInternals.withShortcuts(map.table());
        return map;
    }

    private static byte[] valueOf(long number) {
        byte[] value = new byte[LENGTHS[(int) number % LENGTHS.length]];
        Arrays.fill(value, (byte) number);
        return value;
    }

    private static long numberOf(byte @Nullable [] value) {
        if (value != null && (value.length == 0 || value[0] <= 0 || !Arrays.equals(value, valueOf(value[0])))) {
            throw new AssertionError("Nobody put the value " + Arrays.toString(value));
        }
        return value == null ? ABSENT : value[0];
    }
}
