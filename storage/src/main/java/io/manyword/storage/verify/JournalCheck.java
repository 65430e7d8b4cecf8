package io.manyword.storage.verify;

import io.manyword.engine.rows.BufferedRecords;
import io.manyword.engine.rows.LogCollector;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Directory;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.journal.RecordReader;
import io.manyword.storage.journal.Records;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Reads a whole journal as recovery would, and holds a store's values against it. It writes nothing.
 *
 * <p>A row is read after the last record that mentions it, so it has that record's value or a later commit's. Every
 * such commit has taken its place in the journal by the time that all rows are read, and the rows of the records up to
 * there are excused. Records that are not in the files yet come from the slots' buffers.
 */
public record JournalCheck(Directory directory) {
    /** Each checkpoint may delete the files that are being read. A journal that always outruns the check is left alone. */
    private static final int TRIES = 8;

    List<String> checkAlone() {
        return reading((reader, findings) -> replayAlone(reader));
    }

    public List<String> checkAgainst(StoreContents store) {
        // Read before the journal's files, since a store gets its era last when a journal is started.
        long era = store.journalState.era();
        long lineage = store.journalState.lineage();
        return era == 0 || lineage == 0
                ? checkAlone()
                : reading((reader, findings) -> {
                    Era newest = reader.newestEra();
                    if (newest.lineage() == lineage && newest.number() >= era && isCurrent(newest, store)) {
                        compare(store, reader, findings);
                        reader.checkHistory();
                    } else {
                        findings.add("the journal in " + directory + " is another store's, or has gone on without"
                                + " this file");
                    }
                });
    }

    /** A closed store must know of every record in the files, or it cannot be opened. */
    List<String> checkEndsWith(StoreContents store) {
        return reading((reader, findings) -> {
            if (reader.end() > LogCollector.written(store.slots)) {
                findings.add(olderCopy());
            }
        });
    }

    /** An era that only raises the format is published just before the store takes its number. */
    private static boolean isCurrent(Era newest, StoreContents store) {
        long written = LogCollector.written(store.slots);
        long era = store.journalState.era();
        return newest.number() <= era || (newest.number() == era + 1 && newest.start() == written);
    }

    private String olderCopy() {
        return "the journal in " + directory + " has commits that the store lacks, so the store is an older copy";
    }

    private List<String> reading(BiConsumer<JournalReader, Findings> check) {
        for (int tries = 0; tries < TRIES; tries++) {
            long checkpoint = -1;
            Findings findings = new Findings();
            try (JournalReader reader = new JournalReader(directory)) {
                checkpoint = reader.checkpointStart();
                check.accept(reader, findings);
                return findings.toList();
            } catch (JournalException e) {
                if (checkpoint < 0 || !hasCheckpointAfter(checkpoint)) {
                    findings.add(String.valueOf(e.getMessage()));
                    return findings.toList();
                }
            }
        }
        return List.of();
    }

    /** Nothing beyond what is known to be synced can be called damaged. */
    private static void replayAlone(JournalReader reader) {
        reader.replay((type, body, words) -> {}, 0);
        reader.checkHistory();
    }

    private void compare(StoreContents store, JournalReader reader, Findings findings) {
        ValueComparison values = new ValueComparison(store);
        try {
            long end = reader.replay(values::compare, LogCollector.reserved(store.slots));
            RecordReader beyond = reader.recordsFrom(end);
            if ((beyond.next(Long.MAX_VALUE) ? beyond.position() : end) > LogCollector.reserved(store.slots)) {
                findings.add(olderCopy());
                return;
            }
            end = catchUp(store, reader, end, values::compare, values::excuse);
            values.compareTheRestWithZeros();
            catchUp(store, reader, end, values::excuse, values::excuse);
            values.report(findings);
        } catch (JournalException e) {
            throw e;
        } catch (RuntimeException e) {
            findings.add("the store cannot be compared with its journal: " + e.getMessage());
        }
    }

    /** Passes on every record from {@code from} that has a position now, and returns the position after them. */
    private static long catchUp(
            StoreContents store, JournalReader reader, long from, Records.Sink committed, Records.Sink unsettled) {
        long end = LogCollector.reserved(store.slots);
        BufferedRecords buffered = BufferedRecords.read(store.slots, from);
        long written = Math.min(LogCollector.written(store.slots), end);
        RecordReader records = reader.recordsFrom(from);
        while (records.next(written)) {
            committed.accept(records.type(), records.body(), records.count());
        }
        if (records.position() < written) {
            throw reader.brokenAt(records.position());
        }
        for (BufferedRecords.Entry entry : buffered.committed()) {
            if (entry.position() >= records.position() && entry.position() < end) {
                committed.accept(entry.type(), entry.body(), entry.body().length);
            }
        }
        buffered.unsettled().forEach(entry -> unsettled.accept(entry.type(), entry.body(), entry.body().length));
        return end;
    }

    private boolean hasCheckpointAfter(long start) {
        try (JournalReader reader = new JournalReader(directory)) {
            return reader.checkpointStart() > start;
        }
    }
}
