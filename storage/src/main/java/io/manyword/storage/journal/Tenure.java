package io.manyword.storage.journal;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.Slots;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** One opener's right to write an era. It ends for good when the store is superseded, or is rolled back. */
final class Tenure {
    final Directory directory;
    final Era era;

    /** Oldest first. They are kept so that their files can be written again. */
    final List<Era> eras;

    private final Slots slots;
    private final String closedName;
    private final AtomicLong reached = new AtomicLong();
    private volatile boolean rolledBack;
    private volatile boolean superseded;

    Tenure(Directory directory, Era era, Slots slots) {
        this.directory = directory;
        this.era = era;
        this.slots = slots;
        eras = JournalFiles.erasUpTo(directory, era);
        closedName = era.closedName();
        reached.set(LogCollector.written(slots));
    }

    /** Whether someone took this store for lost, and recovered another from the journal. */
    boolean isSuperseded() {
        if (!superseded && directory.has(closedName)) {
            superseded = true;
        }
        return superseded;
    }

    /** As far as is known, without a look. */
    boolean wasSuperseded() {
        return superseded;
    }

    void checkNotSuperseded() {
        if (isSuperseded()) {
            throw JournalException.superseded(directory);
        }
    }

    /** The highest position that the journal is known to have reached. */
    long reached() {
        return reached.get();
    }

    /** Learns that the journal has reached that position, and fails if the store has not. */
    void checkReached(long position) {
        long known = position > reached.get() ? reached.accumulateAndGet(position, Math::max) : reached.get();
        checkNotBehind(LogCollector.written(slots), known);
    }

    /** @param written read from the store after {@code known} was learnt */
    void checkNotBehind(long written, long known) {
        if (rolledBack || written < known) {
            rolledBack = true;
            throw new JournalException(
                    directory,
                    "has newer commits than its store, whose file was overwritten by an older copy while it was open."
                            + " Close the store in every process, move its file away, and open it again to recover it from the journal.");
        }
    }

    boolean isRolledBack() {
        long known = reached.get();
        return rolledBack || LogCollector.written(slots) < known;
    }

    /** Before a segment is written by name: fails if the names are another journal's, or lead to newer records. */
    void checkEraFile() {
        Era found = Era.find(directory, era.number());
        if (found != null && !found.equals(era)) {
            throw JournalException.replaced(directory);
        }
        checkReached(new EraNotes(directory, era).synced());
    }

    /** Fails unless the directory is there, and whatever eras it still has are this journal's own. */
    void checkDirectory() {
        if (!directory.has(Directory.ITSELF)) {
            throw JournalException.gone(directory);
        }
        JournalFiles files = new JournalFiles(directory);
        for (long number : files.eraNumbers().toArray()) {
            Era found = Era.find(directory, number);
            if (found != null && found.lineage() != era.lineage()) {
                throw JournalException.replaced(directory);
            }
            if (number > era.number() || (found != null && number > 0 && !found.equals(eras.get((int) number - 1)))) {
                superseded = true;
            }
        }
        checkNotSuperseded();
        checkReached(files.newestCheckpointStart(era.lineage()));
    }

    /** Writes again the files of eras that have lost them. The checkpoint that follows syncs their names. */
    void restoreEras(long synced) {
        checkDirectory();
        for (int i = eras.size() - 1; i >= 0; i--) {
            Era kept = eras.get(i);
            if (Era.find(directory, kept.number()) == null) {
                boolean succeeded = i < eras.size() - 1;
                if (succeeded) {
                    kept.close(directory);
                }
                kept.restore(directory, succeeded ? eras.get(i + 1).start() : synced, succeeded);
            }
        }
    }
}
