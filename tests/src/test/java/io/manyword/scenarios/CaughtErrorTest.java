package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.SimulatedStore;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.engine.rows.Limits;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A function that catches a failure from opening a row must not go on to see half of a transfer. */
class CaughtErrorTest {
    private static final Layout LAYOUT = Layout.parse("value:long");
    private static final LongField VALUE = LAYOUT.longField("value");

    private final List<Long> sums = new ArrayList<>();
    private boolean openedFirst;
    private boolean attemptIsOver;
    private int failures;

    @ParameterizedTest(name = "by a stack overflow: {0}")
    @ValueSource(booleans = {true, false})
    void noAttemptSeesHalfOfATransfer(boolean overflow) {
        int step = 0;
        while (failsAt(step, overflow ? Actor::overflowStack : Actor::failToMap)) {
            step++;
        }
        assertThat(failures).isEqualTo(step).isGreaterThan(5);
        assertThat(sums).hasSize(step).containsOnly(0L);
    }

    private boolean failsAt(int step, Consumer<Actor> fault) {
        openedFirst = false;
        attemptIsOver = false;
        try (Simulation simulation = Simulation.scripted(2)) {
            Store store = new SimulatedStore(simulation, new Limits(2, 2, 2)).open();
            Table table = store.table("table", LAYOUT, 2);
            Client auditor = store.connect();
            Client teller = store.connect();
            Actor audit = simulation.spawn(actor -> audit(auditor, table));
            audit.runUntilBefore(next -> openedFirst);
            simulation
                    .spawn(actor -> teller.transact(tx -> {
                        tx.row(table, 0).add(VALUE, -1);
                        tx.row(table, 1).add(VALUE, 1);
                    }))
                    .runAlone();
            audit.runSteps(step);
            if (attemptIsOver) {
                return false;
            }
            fault.accept(audit);
            simulation.run();
            return true;
        }
    }

    private void audit(Client client, Table table) {
        try {
            client.transact(tx -> sum(tx, table));
        } catch (StackOverflowError | UncheckedIOException e) {
            client.transact(tx -> sum(tx, table));
        }
    }

    private void sum(Transaction tx, Table table) {
        long first = tx.row(table, 0).get(VALUE);
        openedFirst = true;
        try {
            tx.row(table, 1);
        } catch (StackOverflowError | UncheckedIOException e) {
            failures++;
        } finally {
            attemptIsOver = true;
        }
        sums.add(first + tx.row(table, 1).get(VALUE));
    }
}
