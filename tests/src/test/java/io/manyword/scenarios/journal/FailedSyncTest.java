package io.manyword.scenarios.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.SimulatedDisk;
import io.manyword.sim.Actor;
import org.junit.jupiter.api.Test;

/** One sync fails and the kernel forgets the file's dirty pages, while others go on writing and checkpointing. */
class FailedSyncTest {
    @Test
    void checkpointUnderWayDoesNotVouchForLaterRecordsThatTheFailureDropped() {
        boolean done = false;
        for (int calls = 1; !done; calls++) {
            SimulatedDisk disk = new SimulatedDisk();
            CountingStore counting = new CountingStore(disk).addDurably(1);
            counting.add();
            Actor flusher = counting.machine.spawn(actor -> counting.store.sync());
            flusher.runUntilSystemCalls(calls);
            Actor checkpointer = counting.machine.spawn(actor -> counting.journal.checkpoint());
            while (disk.contents().keySet().stream().noneMatch(name -> name.endsWith(".draft"))) {
                checkpointer.runUntilSystemCalls(1);
            }
            counting.add();
            counting.journal.drain();

            disk.setFailingSyncs(true);
            flusher.runUntilSystemCalls(1);
            disk.setFailingSyncs(false);
            done = flusher.isDone();
            checkpointer.runAlone();
            flusher.runAlone();
            counting.store.sync();

            assertThat(new CountingStore(disk.copyOfSynced()).count())
                    .as("after %d calls", calls)
                    .isEqualTo(3);
        }
    }
}
