package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A large transaction beside a writer that never stops changing its rows. They take steps in turns. */
class RightOfWayTest {
    private static final Layout LAYOUT = Layout.parse("n:long");
    private static final LongField N = LAYOUT.longField("n");
    private static final int ROWS = 40;
    private static final int GIVE_UP = 24;
    private static final int SOON = 64;

    private static final int STEPS_OF_A_PAUSE = 2;

    /** Two attempts of a small transaction, and a handful of pauses. */
    private static final long SHORT_DELAY_STEPS = 100;

    private final Simulation simulation = Simulation.scripted(0);
    private final SimulatedStore file = new SimulatedStore(simulation, new Limits(2, ROWS, ROWS));
    private final Table table;
    private final Client writer;
    private int attempts;
    private int smallCommits;
    private boolean hasOpenedAll;

    RightOfWayTest() {
        Store store = file.open(new Tactics(0), StoreOptions.defaults());
        table = store.table("table", LAYOUT, ROWS + 1);
        writer = store.connect();
        simulation.boundStepsWithoutProgress(2_000_000);
    }

    @AfterEach
    void close() {
        simulation.close();
    }

    @ParameterizedTest
    @CsvSource({"1, 16", "0, 16", "1, 0"})
    void largeTransactionCommits(long addend, int soloAttempts) {
        Actor large = race(new Tactics(0, soloAttempts, SOON), addend);

        assertThat(large.isDone()).isTrue();
        assertThat(smallCommits).isGreaterThanOrEqualTo(attempts);
        assertThat(writer.computeLong(tx -> LongStream.range(0, ROWS)
                        .map(row -> tx.row(table, row).get(N))
                        .sum()))
                .isEqualTo(smallCommits + addend * ROWS);
    }

    @Test
    void andStarvesWithoutTheRightOfWay() {
        assertThat(race(new Tactics(0, 100, Integer.MAX_VALUE), 1).isDone()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void stoppedHolderDelaysOnlyWritersOfItsRowsAndThoseOnce(boolean killed) {
        Actor large = spawnHolder(16);
        large.runUntilBefore(step -> hasOpenedAll);
        if (killed) {
            large.kill();
        }

        assertThat(stepsToWrite(ROWS)).isLessThan(50);
        assertThat(stepsToWrite(5)).isBetween(50L, SHORT_DELAY_STEPS);
        assertThat(stepsToWrite(6)).isLessThan(50);
        if (!killed) {
            large.runAlone();
        }
        assertThat(writer.get(table, 5, N)).isEqualTo(killed ? 1 : 2);
    }

    /** The writer pauses once for every few steps of the holder, so a pass through the rows without a beat outlasts it. */
    @ParameterizedTest
    @ValueSource(ints = {16, 0})
    void advancingHolderKeepsItsClaimThroughItsCommit(int soloAttempts) {
        Actor large = spawnHolder(soloAttempts);
        large.runUntilBefore(step -> hasOpenedAll);
        Actor small = simulation.spawn(
                actor -> writer.transact(tx -> tx.row(table, ROWS - 1).add(N, 1)));
        small.runUntilBefore(step -> step.is(Step.Kind.READ, RowInternals.beatOffset(file.slots(), 1)));
        while (!large.isDone() && !small.isDone()) {
            large.runSteps(soloAttempts > 0 ? 4 : 100);
            small.runSteps(STEPS_OF_A_PAUSE);
        }
        large.runAlone();
        small.runAlone();

        assertThat(attempts).isEqualTo(3);
        assertThat(writer.get(table, ROWS - 1, N)).isEqualTo(2);
    }

    /** Its first two attempts fail, so that its third has the right of way. */
    private Actor spawnHolder(int soloAttempts) {
        Store store = file.open(new Tactics(0, soloAttempts, SOON), StoreOptions.defaults());
        Table same = store.table("table");
        Client client = store.connect();
        return simulation.spawn(actor -> client.transact(tx -> {
            LongStream.range(0, ROWS).forEach(row -> tx.row(same, row).add(N, 1));
            if (++attempts <= 2) {
                writer.transact(other -> other.row(table, 0).add(N, 1));
            }
            hasOpenedAll = attempts == 3;
        }));
    }

    private long stepsToWrite(int row) {
        Actor small = simulation.spawn(
                actor -> writer.transact(tx -> tx.row(table, row).add(N, 1)));
        long steps = 0;
        for (; !small.isDone(); steps++) {
            small.runSteps(1);
        }
        return steps;
    }

    private Actor race(Tactics tactics, long addend) {
        Store store = file.open(tactics, StoreOptions.defaults());
        Table same = store.table("table");
        Client client = store.connect();
        Actor large = simulation.spawn(actor -> client.transact(tx -> {
            attempts++;
            LongStream.range(0, ROWS).forEach(row -> tx.row(same, row).get(N));
            LongStream.range(0, addend * ROWS).forEach(row -> tx.row(same, row).add(N, addend));
        }));
        Actor small = simulation.spawn(actor -> {
            for (; !large.isDone() && attempts < GIVE_UP; smallCommits++) {
                // Among the rows that are read first, and yet not always one of the very first.
                long row = smallCommits * 7L % (ROWS / 2);
                writer.transact(tx -> tx.row(table, row).add(N, 1));
            }
        });
        while (!large.isDone() && !small.isDone()) {
            large.runSteps(20);
            // A real pause lasts for thousands of another's steps.
            small.runSteps(RowInternals.isRightOfWayClaimed(file.slots()) ? STEPS_OF_A_PAUSE : 20);
        }
        if (!small.isDone()) {
            small.runAlone();
        }
        return large;
    }
}
