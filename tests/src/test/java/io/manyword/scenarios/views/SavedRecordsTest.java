package io.manyword.scenarios.views;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Layout;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step.Kind;
import io.manyword.storage.views.OpenView;
import io.manyword.storage.views.Views;
import java.util.Arrays;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Writers that work on bare offsets, so that a test can decide which rows come to share one. */
class SavedRecordsTest {
    /** Takes two records. */
    private static final int LONG_ROW = 600;

    private final Simulation simulation = Simulation.scripted(0);
    private final SimulatedStore file = new SimulatedStore(simulation, new Limits(4, 1, 1));
    private final Store store = file.open();
    private final long offset =
            SimulatedStore.offsetOf(store, store.table("t", Layout.parse("room:bytes(8000)"), 1), 0);
    private final long elsewhere = offset + RowFormat.bytes(LONG_ROW);
    private final Attempt writer = attemptOf(0);

    @AfterEach
    void close() {
        simulation.close();
    }

    @Test
    void aSavedBlockIsNotTakenForARowThatLaterLiesThere() {
        try (OpenView opened = file.views().open(Views.Purpose.READING)) {
            file.region().setVolatile(offset + RowFormat.HOME, 7);
            writer.preserver().refresh();
            writer.preserver().preserveBlock(offset, 1);
            fill(writer, elsewhere, 1, 8);
            assertThat(read(opened, elsewhere, 1)).containsOnly(0);

            reuse();
            fill(writer, offset, 1, 9);
            assertThat(read(opened, offset, 1)).containsOnly(0);
        }
    }

    @Test
    void aRememberedRowDoesNotStandForALongerOneThatLaterLiesThere() {
        try (OpenView opened = file.views().open(Views.Purpose.READING)) {
            // The version of a slot's first commit does not show that the row is saved.
            fill(attemptOf(1), offset, 1, 7);
            fill(writer, offset, 1, 8);

            reuse();
            fill(writer, offset, LONG_ROW, 9);
            assertThat(read(opened, offset, LONG_ROW)).containsOnly(0);
        }
    }

    @Test
    void aRowThatAnUnawareCommitBringsHomeIsStillSaved() {
        long contested = elsewhere + RowFormat.bytes(1);
        long status = RowInternals.statusOffset(file.slots(), 0);
        Actor sleeper = simulation.spawn(actor -> fill(attemptOf(1), contested, 1, 1));
        sleeper.runUntilBefore(step -> step.is(Kind.WRITE, contested + RowFormat.HOME));
        Actor unaware = simulation.spawn(actor -> {
            fill(writer, contested, 1, 2);
            assertThat(tryToFill(writer, offset, 1, 3)).isFalse();
        });
        // The row is away, so this decides the commit without ending it. The next then has a later number than the
        // instant.
        unaware.runUntilAfter(step -> step.is(Kind.CAS, status));
        try (OpenView opened = file.views().open(Views.Purpose.READING)) {
            unaware.runUntilAfter(step -> step.is(Kind.CAS, offset));
            // It only reads the row, so it resets the commit and does not save the row.
            Attempt rival = attemptOf(2);
            do {
                rival.begin();
                rival.rows().markWritten(rival.open(elsewhere, 0, 1));
                rival.open(offset, 0, 1);
            } while (!rival.commit());
            unaware.runAlone();

            fill(attemptOf(3), offset, 1, 4);
            assertThat(read(opened, offset, 1)).containsOnly(0);
        }
    }

    private Attempt attemptOf(int slot) {
        return new Attempt(file.slots(), slot, new Tactics(0));
    }

    /** As the heap does when it hands out a dropped object's space. */
    private void reuse() {
        for (int at = 0; at < RowFormat.bytes(1); at += Long.BYTES) {
            file.region().setVolatile(offset + at, 0);
        }
    }

    private static void fill(Attempt attempt, long row, int words, long value) {
        boolean committed = false;
        while (!committed) {
            committed = tryToFill(attempt, row, words, value);
        }
    }

    private static boolean tryToFill(Attempt attempt, long row, int words, long value) {
        attempt.begin();
        attempt.rows().markWritten(attempt.open(row, 0, words));
        Arrays.fill(attempt.rows().values, 0, words, value);
        return attempt.commit();
    }

    private static long[] read(OpenView opened, long row, int words) {
        long[] value = new long[words];
        opened.view().read(row, words, value, 0);
        return value;
    }
}
