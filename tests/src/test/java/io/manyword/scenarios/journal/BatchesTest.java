package io.manyword.scenarios.journal;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.SimulatedDisk;
import io.manyword.sim.Actor;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A sync reads only the ends of a batch that its opener wrote. It must still find a cut that later writes have covered up. */
class BatchesTest {
    private static final int HEADER_BYTES = 4096;
    private static final int SEGMENT_BYTES = 256;

    /** Shorter than a record, and no divisor of one, so the cuts fall into every record, and at different words. */
    private static final int CUT_STEP = 16;

    @Test
    void cutInsideABatchIsFound() {
        forEachCut((counting, cut) -> {
            add(counting, 3);
            counting.journal.drain();
            cut.run();
            add(counting, 1);
        });
    }

    @Test
    void cutIsFoundThoughALateWriterPutsBackTheEndOfTheBatch() {
        forEachCut((counting, cut) -> {
            add(counting, 2);
            Actor early = havingCollected(counting);
            add(counting, 2);
            Actor whole = havingCollected(counting);
            early.runAlone();
            Actor late = havingCollected(counting);
            whole.runAlone();
            cut.run();
            late.runAlone();
        });
    }

    private interface Script {
        void run(CountingStore counting, Runnable cut);
    }

    private static void forEachCut(Script script) {
        for (int kept = 0; kept < SEGMENT_BYTES; kept += CUT_STEP) {
            SimulatedDisk disk = new SimulatedDisk();
            CountingStore counting = new CountingStore(disk);
            // Fills the first segment, so that the script's batch begins the second.
            while (counting.store.journalPosition() < SEGMENT_BYTES) {
                counting.addDurably(1);
            }
            String name = "0000000000000001-0000000000000001.log";
            int length = HEADER_BYTES + kept;
            script.run(
                    counting,
                    () -> disk.overwrite(name, Arrays.copyOf(disk.contents().get(name), length)));
            counting.store.sync();
            assertThat(new CountingStore(disk.copyOfSynced()).count())
                    .as("with %d bytes kept", kept)
                    .isEqualTo(counting.count());
        }
    }

    private static void add(CountingStore counting, int commits) {
        IntStream.range(0, commits).forEach(commit -> counting.add());
    }

    private static Actor havingCollected(CountingStore counting) {
        Actor writer = counting.machine.spawn(actor -> counting.journal.drain());
        writer.runUntilSystemCalls(0);
        return writer;
    }
}
