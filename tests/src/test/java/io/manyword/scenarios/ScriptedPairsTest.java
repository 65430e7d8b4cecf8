package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.Row;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step.Kind;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random schedules seldom put a whole commit inside the few steps in which a quick try copies its rows. */
class ScriptedPairsTest {
    private static final Layout ACCOUNT = Layout.parse("balance:long, echo:long");
    private static final LongField BALANCE = ACCOUNT.longField("balance");
    private static final LongField ECHO = ACCOUNT.longField("echo");

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void updateThatIsOvertakenAtAnyStepSeesWholeRowsAndLosesNothing(int contested) {
        int steps = 0;
        while (overtakeAfter(steps, contested)) {
            steps++;
        }
        assertThat(steps).as("steps of an update").isGreaterThan(10);
    }

    /** False once the update ends within so many steps from the first read of its rows. */
    private static boolean overtakeAfter(int steps, int contested) {
        try (Simulation simulation = Simulation.scripted(2)) {
            SimulatedStore file = new SimulatedStore(simulation, new Limits(4, 16, 64));
            Store store = file.open();
            Table table = store.table("table", ACCOUNT, 4);
            Client slow = store.connect();
            Client quick = store.connect();
            // A client's first commit is never a quick one.
            slow.update(table, 2, 3, 1, ScriptedPairsTest::deposit);
            long firstHead = SimulatedStore.offsetOf(store, table, 0);

            Actor updater = simulation.spawn(actor -> slow.update(table, 0, 1, 1, ScriptedPairsTest::deposit));
            updater.runUntilBefore(step -> step.is(Kind.READ, firstHead));
            updater.runSteps(steps);
            boolean overtaken = !updater.isDone();
            simulation
                    .spawn(actor -> quick.transact(tx -> deposit(tx.row(table, contested), 10)))
                    .runAlone();
            simulation.run();

            List<Long> balances =
                    quick.compute(tx -> List.of(balanceOf(tx.row(table, 0)), balanceOf(tx.row(table, 1))));
            assertThat(balances)
                    .as("overtaken after %d steps", steps)
                    .isEqualTo(contested == 0 ? List.of(11L, 1L) : List.of(1L, 11L));
            assertThat(OrderedInternals.findingsIn(store)).isEmpty();
            if (!overtaken) {
                assertThat(simulation.statistics().timesReached(RowBranch.COMMITTED_UP_FRONT))
                        .isPositive();
            }
            return overtaken;
        }
    }

    private static boolean deposit(Row first, Row second, long amount) {
        deposit(first, amount);
        deposit(second, amount);
        return true;
    }

    private static void deposit(Row row, long amount) {
        row.set(ECHO, -(balanceOf(row) + amount));
        row.add(BALANCE, amount);
    }

    private static long balanceOf(Row row) {
        assertThat(row.get(ECHO)).as("the echo of a whole row").isEqualTo(-row.get(BALANCE));
        return row.get(BALANCE);
    }
}
