package io.manyword.scenarios.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.SimulatedBoot;
import io.manyword.SimulatedDisk;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.Slots;
import io.manyword.engine.rows.Tactics;
import io.manyword.sim.Simulation;
import io.manyword.storage.journal.Tail;
import org.junit.jupiter.api.Test;

class TailTest {
    /** If recovery went on after the ticket, a feed's mark could not tell that its commit is gone. */
    @Test
    void endsBeforeATicketWhoseRecordNeverReachedTheDisk() {
        try (Simulation machine = Simulation.scripted(1)) {
            SimulatedBoot boot = new SimulatedBoot(machine, new SimulatedDisk(), CountingStore.LIMITS);
            boot.start();
            Store store = boot.open(Tactics.DEFAULT).store();
            Table table = store.table("table", CountingStore.LAYOUT, 1);
            store.sync();
            Slots slots = boot.file().slots();
            long journalEnd = LogCollector.written(slots);
            store.transact(tx -> tx.row(table, 0).add(CountingStore.COUNT, 1));
            long commitEnd = LogCollector.reserved(slots);
            LogCollector.skip(slots);

            assertThat(new Tail(slots, journalEnd).end()).isEqualTo(commitEnd).isGreaterThan(journalEnd);
            assertThat(new Tail(slots, commitEnd).isEmpty()).isTrue();
        }
    }
}
