package io.manyword.storage.journal;

import io.manyword.SimulatedDisk;
import io.manyword.sim.Simulation;
import io.manyword.storage.file.Geometry;
import java.util.function.ToLongFunction;

/** A false claim of durability is soon made true by the next flush, so a power cut at a random step would seldom meet it. */
public final class DurabilityWatch {
    private DurabilityWatch() {}

    /**
     * Whenever the store raises its durable position, what has been synced must replay at least that far. And a checkpoint
     * that counts as done must be among what has been synced.
     */
    public static void checkEachClaim(Simulation machine, SimulatedDisk disk) {
        machine.watchWrites(step -> {
            if (step.offset() == Geometry.JOURNAL_STATE + JournalState.DURABLE) {
                long end = afterPowerCut(disk, reader -> reader.replay((type, body, words) -> {}));
                if (end < step.value()) {
                    throw new AssertionError(
                            "The journal counts as durable up to " + step.value() + ", but is synced up to " + end);
                }
            } else if (step.offset() == Geometry.JOURNAL_STATE + JournalState.CHECKPOINT_DONE
                    && afterPowerCut(disk, JournalReader::checkpointStart) < step.value()) {
                throw new AssertionError("The checkpoint at " + step.value() + " counts as done, but is not synced");
            }
        });
    }

    private static long afterPowerCut(SimulatedDisk disk, ToLongFunction<JournalReader> question) {
        SimulatedDisk synced = disk.copyOfSynced();
        synced.attachTo(Simulation.scripted(0));
        try (JournalReader reader = new JournalReader(synced)) {
            return question.applyAsLong(reader);
        }
    }
}
