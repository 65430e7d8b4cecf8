package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.Row;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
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

    /** False once the update ends within so many steps. */
    private static boolean overtakeAfter(int steps, int contested) {
        try (Simulation simulation = Simulation.scripted(2)) {
            SimulatedStore file = new SimulatedStore(simulation, new Limits(4, 16, 64));
            Store store = file.open();
            Table table = store.table("table", ACCOUNT, 4);
            Client slow = store.connect();
            Client quick = store.connect();
            // A client's first commit is never a quick one.
            slow.update(table, 2, 3, 1, ScriptedPairsTest::deposit);

            Actor updater = simulation.spawn(actor -> slow.update(table, 0, 1, 1, ScriptedPairsTest::deposit));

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

    @Test
    void updateAbortsACommitThatHasOnlyReadItsRow() {
        atEachStep((bank, steps) -> {
            Actor copier = bank.start(
                    steps,
                    () -> bank.other.transact(
                            tx -> deposit(tx.row(bank.table, 2), 100 + balanceOf(tx.row(bank.table, 1)))));
            boolean midway = !copier.isDone();
            bank.deposit();
            boolean cameFirst = bank.store.connect().get(bank.table, 2, BALANCE) != 0;
            bank.simulation.run();
            assertThat(bank.balances()).containsExactly(2L, 2L, cameFirst ? 101L : 102L);
            return midway;
        });
    }

    @Test
    void viewThatBeginsAtAnyStepOfAnUpdateKeepsItsInstant() {
        atEachStep((bank, steps) -> {
            Actor updater = bank.start(steps, bank::deposit);
            boolean midway = !updater.isDone();
            bank.other.view(tx -> {
                long before = balanceOf(tx.row(bank.table, 0));
                bank.simulation.run();
                return assertThat(balanceOf(tx.row(bank.table, 1))).isEqualTo(before);
            });
            assertThat(bank.balances()).containsExactly(2L, 2L, 0L);
            return midway;
        });
    }

    @Test
    void clientGoesOnAfterAnErrorAtAnyStepOfAnUpdate() {
        atEachStep((bank, steps) -> {
            Actor updater = bank.start(steps, () -> {
                catchThrowable(bank::deposit);
                bank.client.update(bank.table, 2, 3, 5, ScriptedPairsTest::deposit);
            });
            boolean midway = bank.store.connect().get(bank.table, 0, BALANCE) == 1;
            updater.overflowStack();
            bank.simulation.run();
            assertThat(bank.balances()).isIn(List.of(1L, 1L, 5L), List.of(2L, 2L, 5L));
            return midway;
        });
    }

    /** Runs the script with more and more steps, until it returns false. */
    private static void atEachStep(BiPredicate<Bank, Integer> script) {
        int steps = 0;
        for (boolean more = true; more; steps++) {
            try (Simulation simulation = Simulation.scripted(2)) {
                Bank bank = new Bank(simulation);
                more = script.test(bank, steps);
                assertThat(OrderedInternals.findingsIn(bank.store)).isEmpty();
            }
        }
        assertThat(steps).isGreaterThan(10);
    }

    /** The first two rows have a balance of 1, and the client's next update is a quick one. */
    private static final class Bank {
        final Simulation simulation;
        final Store store;
        final Table table;
        final Client client;
        final Client other;

        Bank(Simulation simulation) {
            this.simulation = simulation;
            store = new SimulatedStore(simulation, new Limits(4, 16, 64)).open(new Tactics(0), StoreOptions.defaults());
            table = store.table("table", ACCOUNT, 4);
            client = store.connect();
            other = store.connect();
            other.update(table, 2, 3, 0, ScriptedPairsTest::deposit);
            deposit();
        }

        void deposit() {
            client.update(table, 0, 1, 1, ScriptedPairsTest::deposit);
        }

        Actor start(int steps, Runnable work) {
            Actor actor = simulation.spawn(unused -> work.run());
            actor.runSteps(steps);
            return actor;
        }

        List<Long> balances() {
            return other.compute(tx -> IntStream.range(0, 3)
                    .mapToObj(row -> balanceOf(tx.row(table, row)))
                    .toList());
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
