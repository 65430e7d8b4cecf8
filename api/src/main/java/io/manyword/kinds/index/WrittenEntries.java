package io.manyword.kinds.index;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.rows.HeapShare;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowSet;
import io.manyword.transaction.OpenRows;
import java.util.Arrays;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The entries of indexed tables that an attempt has written, each with the value that its indexes know of.
 *
 * <p>From a scan's first step on, it follows a log of the rows that were changed since the last step. So a step after which
 * nothing was written costs one look at that log.
 */
final class WrittenEntries {
    /** An entry, and its places in the arrays and in the log as they grow. */
    private static final int ENTRY_HEAP_BYTES = 80;

    /** Reused from attempt to attempt. */
    static final class Entry {
        /** In the transaction. */
        int row;

        /** Where the transaction's copy starts. */
        int valueStart;

        /** In the table. */
        long number;

        /** Where its indexed value starts in {@link #indexed}. */
        int start;

        OrderedIndex[] indexes = new OrderedIndex[0];

        /** Whether its indexes have not looked at it yet. */
        boolean fresh;

        /** A bit for each index that it must yet be put into. */
        long pending;

        /** A bit for each index in which it has got a new place. */
        long moved;
    }

    Entry[] entries = new Entry[0];
    int count;
    long[] indexed = new long[0];

    /** After {@link #update}: the entries whose indexes may not know their values. */
    int suspects;

    private final OpenRows rows;
    private long generation = -1;
    private int seenWrites;
    private int usedWords;
    private @Nullable IntArrayList log;

    /** By the transaction's row: the generation in which it was seen to be written. */
    private long[] seenIn = new long[0];

    /** By the transaction's row, if it was seen in this generation: its entry's position, or -1. */
    private int[] positions = new int[0];

    WrittenEntries(OpenRows rows) {
        this.rows = rows;
    }

    /** Takes in the rows that have been written since the last call. {@link #settle} must follow. */
    void update(Int2ObjectHashMap<OrderedIndex[]> indexesByTable) {
        RowSet set = rows.set;
        if (generation != set.generation) {
            generation = set.generation;
            count = 0;
            seenWrites = 0;
            usedWords = 0;
            log = null;
        }
        if (seenIn.length < set.size() && seenWrites != rows.userWrites()) {
            makeRoomForRows(set.size());
        }
        if (log != null) {
            takeFrom(log, indexesByTable);
            return;
        }
        // Backwards, since a scan mostly writes the row that it has just opened.
        for (int row = set.size() - 1; row >= 0 && seenWrites < rows.userWrites(); row--) {
            if (set.isWritten(row) && isEntry(row) && !wasSeen(row)) {
                see(row, indexesByTable);
                seenWrites++;
            }
        }
        seenWrites = rows.userWrites();
        suspects = count;
    }

    Entry suspect(int number) {
        return entries[log == null ? number : log.getInt(number)];
    }

    /** Once the indexes know the values of all suspects. */
    void settle() {
        if (log != null) {
            watchSuspects();
            log.clear();
        }
    }

    /** Between the steps of a scan, when the indexes know of everything. */
    void keepLog() {
        if (log == null) {
            suspects = count;
            watchSuspects();
            log = rows.logChanges();
        }
    }

    /** Lets go of what a large attempt needed. */
    void shrink() {
        generation = -1;
        count = 0;
        log = null;
        indexed = HeapShare.kept(indexed);
        entries = Arrays.copyOf(entries, Math.min(entries.length, HeapShare.KEPT_ROWS));
        seenIn = new long[0];
        positions = new int[0];
    }

    /** Whether the indexes know of everything that the attempt has written. */
    boolean isUpToDate() {
        return hasBegun() && log != null && log.isEmpty();
    }

    /** Whether the attempt's indexes have been told of anything. */
    boolean hasBegun() {
        return generation == rows.set.generation;
    }

    /** Whether the attempt has given the row at that offset a new place in some index. */
    boolean hasMoved(long offset) {
        int row = hasBegun() && count > 0 ? rows.set.find(offset) : -1;
        return row >= 0
                && row < seenIn.length
                && wasSeen(row)
                && positions[row] >= 0
                && entries[positions[row]].moved != 0;
    }

    /** Replaces the log's rows with the positions of their entries. */
    private void takeFrom(IntArrayList changed, Int2ObjectHashMap<OrderedIndex[]> indexesByTable) {
        suspects = 0;
        for (int i = 0; i < changed.size(); i++) {
            int row = changed.getInt(i);
            if (isEntry(row)) {
                if (!wasSeen(row)) {
                    see(row, indexesByTable);
                }
                if (positions[row] >= 0) {
                    changed.setInt(suspects++, positions[row]);
                }
            }
        }
        seenWrites = rows.userWrites();
    }

    private void watchSuspects() {
        for (int i = 0; i < suspects; i++) {
            rows.set.entry(suspect(i).row).watch();
        }
    }

    private boolean isEntry(int row) {
        return RowAddress.array(rows.set.entry(row).address()) == IndexFormat.ENTRY_ARRAY;
    }

    private void see(int row, Int2ObjectHashMap<OrderedIndex[]> indexesByTable) {
        long address = rows.set.entry(row).address();
        OrderedIndex[] indexes = indexesByTable.get(RowAddress.objectId(address));
        positions[row] = indexes == null ? -1 : add(row, RowAddress.index(address), indexes);
        seenIn[row] = generation + 1;
    }

    private void makeRoomForRows(int size) {
        int length = size + size / 2;
        if (size > HeapShare.KEPT_ROWS) {
            rows.set.heap.take((long) (length - seenIn.length) * (Long.BYTES + Integer.BYTES));
        }
        positions = Arrays.copyOf(positions, length);
        seenIn = Arrays.copyOf(seenIn, length);
    }

    private boolean wasSeen(int row) {
        return seenIn[row] == generation + 1;
    }

    private int add(int row, long number, OrderedIndex[] indexes) {
        int words = indexes[0].table.entryWords;
        if (indexed.length < usedWords + words) {
            indexed = rows.set.heap.grown(indexed, usedWords + words);
        }
        if (count == entries.length) {
            int more = Math.max(2, count < HeapShare.KEPT_ROWS ? count : count / 2);
            if (count >= HeapShare.KEPT_ROWS) {
                rows.set.heap.take((long) more * ENTRY_HEAP_BYTES);
            }
            Entry[] grown = Arrays.copyOf(entries, count + more);
            Arrays.setAll(grown, position -> position < count ? entries[position] : new Entry());
            entries = grown;
        }
        rows.readOriginal(row, indexed, usedWords);
        Entry entry = entries[count];
        entry.row = row;
        entry.valueStart = rows.start(row);
        entry.number = number;
        entry.start = usedWords;
        entry.indexes = indexes;
        entry.fresh = true;
        entry.moved = 0;
        usedWords += words;
        return count++;
    }
}
