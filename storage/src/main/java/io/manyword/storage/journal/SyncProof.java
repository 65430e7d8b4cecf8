package io.manyword.storage.journal;

import io.manyword.memory.Region;
import java.io.UncheckedIOException;
import java.util.Arrays;

/**
 * One thread's means of syncing a stretch of the journal, and of making sure that recovery would find it.
 *
 * <p>A write and a sync succeed on a file that has been deleted, cut short or replaced, and any process may have written
 * part of the stretch to such a file. So the stretch is read back from the file that has the name. The reading starts
 * at the last record of the sync before, as noted in the segment: a file that was cut, or is an older copy, has lost that
 * record or what follows the one that it notes. A segment without the note is read from the checkpoint on.
 * Of the {@link Batches} that this opener knows, only the first record and the last are read.
 */
final class SyncProof {
    private static final int SMALL_FLUSH_BYTES = 16 * 1024;

    private final Tenure tenure;
    private final Region region;
    private final Era era;
    private final Segments segments;
    private final Inventory inventory;
    private final RecordReader records;
    private final Batches batches;

    /** For each segment from {@link #firstSegment} on, the start of its last record that was read back. */
    private long[] lastRecords = new long[1];

    private long firstSegment;
    private long lastRecord;

    /** Whether the segment has no note, or its file was replaced. Its name may then not be durable. */
    private boolean unvouched;

    SyncProof(Tenure tenure, JournalState state, Segments segments, Batches batches) {
        this.batches = batches;
        this.tenure = tenure;
        this.segments = segments;
        region = state.region();
        era = tenure.era;
        inventory = new Inventory(tenure, state);
        records = new RecordReader(segments::read, 0, era.lineage());
    }

    /**
     * Syncs a stretch, which may be empty. False unless the files that have the names hold it.
     *
     * @param base where the records that recovery needs begin; those up to {@code from} were synced earlier
     */
    boolean sync(long base, long from, long to) {
        // The reading comes first: afterwards it could find what a late writer has put back and nobody has synced.
        if (!isNamed() || !readsBack(base, from, to)) {
            return false;
        }
        long first = unvouched ? base : from;
        for (long segment = segments.segmentOf(first); first < to && segment <= segments.segmentOf(to - 1); segment++) {
            if (!segments.trySync(segment) || !isNamed()) {
                return false;
            }
        }
        return true;
    }

    /** After {@link #sync}. */
    boolean hasEarlierFiles(long checkpoint, long from) {
        return inventory.isWhole(checkpoint, Math.min(lastRecord, from));
    }

    /** After {@link #sync}: makes new names durable. */
    void syncNames(long from, long to) {
        if (entersSegment(from, to)) {
            tenure.directory.sync();
        }
    }

    /** After {@link #syncNames}, and only if everything up to {@code to} is synced. */
    void note(long base, long from, long to) {
        if (base == to || (from == to && !unvouched)) {
            return;
        }
        if (entersSegment(from, to)) {
            if (from == era.start()) {
                era.announce(tenure.directory);
            }
            new EraNotes(tenure.directory, era).noteSynced(to);
        }
        unvouched = false;
        try {
            for (long segment = firstSegment; segment <= segments.segmentOf(to - 1); segment++) {
                segments.noteSynced(segment, lastRecords[(int) (segment - firstSegment)], to);
            }
            if (to - from < SMALL_FLUSH_BYTES) {
                segments.prepareForSmallSyncs(to);
            }
        } catch (UncheckedIOException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Synced, but could not note it", e);
        }
    }

    private boolean isNamed() {
        boolean named = segments.isOpenFileNamed();
        unvouched |= !named;
        return named;
    }

    private boolean readsBack(long base, long from, long to) {
        lastRecord = base;
        if (base == to) {
            return true;
        }
        firstSegment = segments.segmentOf(Math.max(from - 1, base));
        tenure.checkReached(segments.notedAsSynced(firstSegment));
        long noted = segments.notedLastRecord();
        unvouched |= noted < 0;
        lastRecord = Math.max(base, Math.min(noted, from));
        records.moveTo(lastRecord);
        int count = (int) (segments.segmentOf(to - 1) - firstSegment + 1);
        if (lastRecords.length < count) {
            lastRecords = new long[count];
        }
        int passed = 0;
        for (long start = lastRecord; records.pass(to); start = records.position()) {
            lastRecord = start;
            for (; passed < count && (firstSegment + passed + 1) * era.segmentBytes() <= records.position(); passed++) {
                lastRecords[passed] = start;
            }
            long lastOfBatch = batches.lastRecordFrom(start);
            if (lastOfBatch > records.position() && lastOfBatch < to) {
                region.reached(Journal.Branch.LEAPT_OVER_BATCH);
                records.leapTo(lastOfBatch);
            }
        }
        Arrays.fill(lastRecords, passed, count, lastRecord);
        return records.position() == to;
    }

    private boolean entersSegment(long from, long to) {
        return unvouched
                || (from < to && (from == era.start() || segments.segmentOf(from - 1) != segments.segmentOf(to - 1)));
    }
}
