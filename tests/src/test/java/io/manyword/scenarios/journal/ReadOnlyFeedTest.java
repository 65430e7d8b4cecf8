package io.manyword.scenarios.journal;

import static io.manyword.scenarios.journal.CountingStore.COUNT;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.FeedOptions;
import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.Slots;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A feed that may not write passes a stopped writer's commit. At each step of its poll, two others count up one row. */
class ReadOnlyFeedTest {
    private static final Tactics IMPATIENT = new Tactics(0);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void showsNoCommitBeforeOneThatItDependsOn(boolean firstHasWritten) {
        int steps = 0;
        while (interruptsPollAfter(steps, firstHasWritten)) {
            steps++;
        }
        assertThat(steps).isGreaterThan(10);
    }

    private static boolean interruptsPollAfter(int steps, boolean firstHasWritten) {
        try (Simulation machine = Simulation.scripted(1)) {
            SimulatedBoot boot = new SimulatedBoot(machine, new SimulatedDisk(), new Limits(4, 2, 2));
            boot.start();
            Store store = boot.open(IMPATIENT).store();
            Table table = store.table("table", CountingStore.LAYOUT, 2);
            Client stopped = store.connect();
            Client first = store.connect();
            Client second = store.connect();
            if (firstHasWritten) {
                first.transact(tx -> tx.row(table, 0).set(COUNT, -1));
            }
            second.transact(tx -> tx.row(table, 0).set(COUNT, 0));
            ChangeFeed feed =
                    boot.openReadOnly(IMPATIENT).changes(FeedOptions.defaults().beforeDurable());
            Slots slots = boot.file().slots();
            long start = LogCollector.reserved(slots);
            Actor writer = machine.spawn(
                    actor -> stopped.transact(tx -> tx.row(table, 1).set(COUNT, 9)));
            while (LogCollector.reserved(slots) == start) {
                writer.runSteps(1);
            }

            List<Long> shown = new ArrayList<>();
            Runnable poll = () -> feed.poll(change -> shown.add(change.row().get(COUNT)));
            Actor reader = machine.spawn(actor -> poll.run());
            for (int step = 0; step < steps && !reader.isDone(); step++) {
                reader.runSteps(1);
            }
            if (reader.isDone()) {
                return false;
            }
            first.transact(tx -> tx.row(table, 0).add(COUNT, 1));
            second.transact(tx -> tx.row(table, 0).add(COUNT, 1));
            reader.runAlone();
            poll.run();
            poll.run();
            assertThat(shown).as("after %d steps", steps).containsExactly(1L, 2L);
            assertThat(feed.position()).isEqualTo(start);

            writer.runAlone();
            poll.run();
            poll.run();
            assertThat(shown).containsExactly(1L, 2L, 9L);
            assertThat(feed.position()).isEqualTo(LogCollector.reserved(slots));
            return true;
        }
    }
}
