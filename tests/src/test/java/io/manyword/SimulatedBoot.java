package io.manyword;

import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.kinds.KindList;
import io.manyword.sim.Simulation;
import io.manyword.storage.journal.Attachment;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.JournalFiles;
import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.recovery.Recovery;
import io.manyword.storage.snapshots.StoreCopier;

/**
 * One boot of a machine whose store is in memory and whose journal is on a {@link SimulatedDisk}. Segments are tiny, so
 * that a few commits cross several.
 */
public final class SimulatedBoot {
    private static final String PATH = "simulated.mw";
    private static final long SALT = 7;
    private static final int SEGMENT_BYTES = 256;

    private final Simulation simulation;
    private final SimulatedDisk disk;
    private final SimulatedStore file;

    public SimulatedBoot(Simulation simulation, SimulatedDisk disk, Limits limits) {
        this.simulation = simulation;
        this.disk = disk;
        disk.attachTo(simulation);
        file = new SimulatedStore(simulation, limits, SALT);
    }

    /** What the first opener does: recovers the store if there is a journal, and attaches that. */
    public void start() {
        Era last = new JournalFiles(disk).newestEra();
        if (last != null
                && !Recovery.rebuild(disk, last, file.region(), KindList.ALL, 1, PATH)
                        .publish(disk)) {
            throw new AssertionError("Nobody else was recovering, yet the era was taken");
        }
        file.contents().makeRowsOnly(PATH);
        attachment(Tactics.DEFAULT).prepare(file.header(), PATH, () -> {});
    }

    public SimulatedStore file() {
        return file;
    }

    public static long oldestPosition(SimulatedDisk disk) {
        try (JournalReader reader = new JournalReader(disk)) {
            return reader.floor();
        }
    }

    /** An opener with its journal. */
    public record Opener(Store store, Journal journal) {}

    public Opener open(Tactics tactics) {
        return open(tactics, StoreOptions.defaults().idleStrategy(() -> simulation.backOff(300)));
    }

    public Opener open(Tactics tactics, StoreOptions options) {
        Journal journal = attachment(tactics).join();
        return new Opener(file.open(options.tactics(tactics), journal), journal);
    }

    /** Any write to the store through this opener fails the run. */
    public Store openReadOnly(Tactics tactics) {
        return file.openReadOnly(
                StoreOptions.defaults().tactics(tactics), attachment(tactics).join());
    }

    private Attachment attachment(Tactics tactics) {
        Journal.Settings settings = new Journal.Settings(SEGMENT_BYTES, 0, simulation.backOff(50), 3, tactics);
        return new Attachment(disk, StoreCopier.journalSubject(file.contents(), file.views()), settings);
    }
}
