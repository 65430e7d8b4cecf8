package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.OrderedInternals;
import io.manyword.Row;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.PartialRows;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random schedules seldom reuse a patch's buffer within the few steps in which its holder copies it home. */
class ScriptedPatchesTest {
    private static final int WORDS = 33;
    private static final List<Integer> ALL = IntStream.range(0, WORDS).boxed().toList();
    private static final Layout WIDE =
            Layout.parse(ALL.stream().map(word -> "w" + word + ":long").collect(Collectors.joining(", ")));

    // The words that each commit changes. No two lie in the same part.
    private static final List<Integer> OF_HOLDER = List.of(1, 21);
    private static final List<Integer> OF_RIVAL = List.of(10);
    private static final List<Integer> OF_OTHER_PATCH = List.of(5, 13, 32);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void holderThatPausesAtAnyStepWhileItsPatchIsReusedSpoilsNothing(boolean reusedForWholeRow) {
        int steps = 0;
        while (reuseAfter(steps, reusedForWholeRow ? ALL : OF_OTHER_PATCH)) {
            steps++;
        }
        assertThat(steps).as("steps until the patch is home").isGreaterThan(20);
    }

    /** False once the holder has brought the patch home within so many steps of its reset. */
    private static boolean reuseAfter(int steps, List<Integer> ofReuse) {
        try (Simulation simulation = Simulation.scripted(2)) {
            SimulatedStore file = new SimulatedStore(simulation, new Limits(4, 16, 64));
            Store store = file.open(new Tactics(0), StoreOptions.defaults());
            Table table = store.table("wide", WIDE, 2);
            long row = SimulatedStore.offsetOf(store, table, 0);
            Client slow = store.connect();
            Client quick = store.connect();
            slow.transact(tx -> add(tx.row(table, 0), ALL, 100));
            quick.transact(tx -> add(tx.row(table, 1), ALL, 200));
            RowReader onlooker = new RowReader(file.slots());
            List<List<Long>> states = List.of(valueAfter(0, 0), valueAfter(0, 1), valueAfter(1, 0), valueAfter(1, 1));
            simulation.lookAfterEachChange(
                    () -> assertThat(states).as("paused after %d steps", steps).contains(read(onlooker, row)));

            Actor holder = simulation.spawn(actor -> slow.transact(tx -> add(tx.row(table, 0), OF_HOLDER, 1)));
            Actor rival = simulation.spawn(actor -> {
                quick.transact(tx -> add(tx.row(table, 0), OF_RIVAL, 1));
                // Its spare is now the buffer that it has replaced.
                quick.transact(tx -> add(tx.row(table, 1), ofReuse, 1));
            });
            holder.runUntilAfter(step -> step.is(Step.Kind.CAS, row));
            // The reset points the head away, which makes it negative.
            rival.runUntilAfter(step -> step.is(Step.Kind.CAS, row) && step.value() < 0);
            holder.runSteps(steps);
            boolean isHome = simulation.statistics().timesReached(RowBranch.BROUGHT_HOME) > 0;
            rival.runAlone();
            holder.runAlone();

            assertThat(read(onlooker, row)).isEqualTo(valueAfter(1, 1));
            assertThat(OrderedInternals.findingsIn(store)).isEmpty();
            if (isHome) {
                assertThat(simulation.statistics().timesReached(PartialRows.Branch.BROUGHT_PATCH_HOME))
                        .isOne();
            }
            return !isHome;
        }
    }

    private static void add(Row row, List<Integer> words, long amount) {
        words.forEach(word -> row.add(WIDE.longField("w" + word), amount));
    }

    private static List<Long> valueAfter(long holders, long rivals) {
        return ALL.stream()
                .map(word -> 100 + (OF_HOLDER.contains(word) ? holders : 0) + (OF_RIVAL.contains(word) ? rivals : 0))
                .toList();
    }

    private static List<Long> read(RowReader reader, long row) {
        long[] value = new long[WORDS];
        reader.read(row, WORDS, value, 0);
        return Arrays.stream(value).boxed().toList();
    }
}
