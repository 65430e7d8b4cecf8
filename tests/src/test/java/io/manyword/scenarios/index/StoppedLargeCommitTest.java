package io.manyword.scenarios.index;

import static io.manyword.scenarios.index.IndexProgram.LAYOUT;
import static io.manyword.scenarios.index.IndexProgram.PRICE;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.CommitStyle;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowInternals;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoppedLargeCommitTest {
    private static final int FEW_ROWS = 200;

    /** The rival opens the rows in another order. Quadratic work would take nine times the steps. */
    @ParameterizedTest
    @CsvSource({"DEFAULT, DEFAULT", "DEFAULT, CONTENDED", "CONTENDED, DEFAULT"})
    void rivalForAllItsRowsNeedsFewAttemptsAndLinearSteps(CommitStyle victimStyle, CommitStyle rivalStyle) {
        assertThat(stepsOfRival(3 * FEW_ROWS, victimStyle, rivalStyle))
                .isLessThan(4 * stepsOfRival(FEW_ROWS, victimStyle, rivalStyle));
    }

    /** The reader has noted the versions of all the stopped commit's rows by the time that two of them change. */
    @Test
    void readerOfAStoppedCommitsRowsNeverSeesHalfOfAnotherCommit() {
        try (Simulation simulation = Simulation.scripted(0)) {
            Store store = new SimulatedStore(simulation, new Limits(3, FEW_ROWS, FEW_ROWS))
                    .open(new Tactics(0), StoreOptions.defaults());
            Table table = store.table("table", LAYOUT, FEW_ROWS);
            Client stopped = store.connect();
            Client writer = store.connect();
            long lastHead = SimulatedStore.offsetOf(store, table, FEW_ROWS - 1);
            simulation
                    .spawn(actor -> stopped.transact(tx -> addToAll(tx, table, FEW_ROWS, 1)))
                    .runUntilAfter(step -> step.is(Step.Kind.CAS, lastHead));

            AtomicInteger attempts = new AtomicInteger();
            store.connect().transact(tx -> {
                long first = tx.row(table, 0).get(PRICE);
                LongStream.range(1, FEW_ROWS - 1).forEach(row -> tx.row(table, row));
                if (attempts.getAndIncrement() == 0) {
                    writer.transact(other -> {
                        other.row(table, 0).add(PRICE, 5);
                        other.row(table, FEW_ROWS - 1).add(PRICE, 5);
                    });
                }
                assertThat(tx.row(table, FEW_ROWS - 1).get(PRICE)).isEqualTo(first);
            });
            assertThat(attempts).hasValue(2);
        }
    }

    private static long stepsOfRival(int rows, CommitStyle victimStyle, CommitStyle rivalStyle) {
        try (Simulation simulation = Simulation.scripted(0)) {
            simulation.boundSteps(30L * FEW_ROWS * FEW_ROWS);
            SimulatedStore file = new SimulatedStore(simulation, new Limits(2, rows, 1));
            Store first = file.open(tacticsOf(victimStyle), victimStyle.options());
            Store second = file.open(tacticsOf(rivalStyle), rivalStyle.options());
            Table table = first.table("table", LAYOUT, rows);
            Table same = second.table("table");
            Client stopped = first.connect();
            Client rival = second.connect();
            Actor victim = simulation.spawn(actor -> stopped.transact(tx -> addToAll(tx, table, rows, 1)));
            long lastHead = SimulatedStore.offsetOf(first, table, rows - 1);
            victim.runUntilAfter(step -> step.is(Step.Kind.CAS, lastHead));
            if (victimStyle == CommitStyle.CONTENDED) {
                victim.runUntilAfter(
                        step -> RowInternals.slotAppliedBy(file.slots(), step.offset(), step.value()) == 0);
            }

            AtomicInteger attempts = new AtomicInteger();
            Actor overtaker = simulation.spawn(actor -> rival.transact(tx -> {
                attempts.incrementAndGet();
                addToAll(tx, same, rows, 77);
            }));
            overtaker.runAlone();
            victim.runAlone();

            assertThat(attempts).hasValueBetween(1, 3);
            assertThat(LongStream.range(0, rows)).allMatch(row -> rival.get(same, row, PRICE) == 2);
            return overtaker.counts().steps();
        }
    }

    private static Tactics tacticsOf(CommitStyle style) {
        return new Tactics(0, style == CommitStyle.CONTENDED ? 0 : 2);
    }

    private static void addToAll(Transaction tx, Table table, int rows, long stride) {
        LongStream.range(0, rows).forEach(i -> tx.row(table, i * stride % rows).add(PRICE, 1));
    }
}
