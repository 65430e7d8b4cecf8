package io.manyword.kinds.index;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowSet;
import io.manyword.transaction.OpenRows;
import java.util.Arrays;
import org.agrona.collections.Int2ObjectHashMap;

/** The entries of indexed tables that an attempt has written, each with the value that its indexes know of. */
final class WrittenEntries {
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

    private final OpenRows rows;
    private long generation = -1;
    private int seenWrites;
    private int usedWords;

    /** By the transaction's row: the generation in which it was seen to be written. */
    private long[] seenIn = new long[0];

    /** By the transaction's row, if it was seen in this generation: its entry's position, or -1. */
    private int[] positions = new int[0];

    WrittenEntries(OpenRows rows) {
        this.rows = rows;
    }

    /** Takes in the rows that have been written since the last call. */
    void update(Int2ObjectHashMap<OrderedIndex[]> indexesByTable) {
        RowSet set = rows.set;
        if (generation != set.generation) {
            generation = set.generation;
            count = 0;
            seenWrites = 0;
            usedWords = 0;
        }
        if (seenWrites == rows.userWrites()) {
            return;
        }
        if (seenIn.length < set.size()) {
            seenIn = Arrays.copyOf(seenIn, 2 * set.size());
            positions = Arrays.copyOf(positions, seenIn.length);
        }
        // Backwards, since a scan mostly writes the row that it has just opened.
        for (int row = set.size() - 1; row >= 0 && seenWrites < rows.userWrites(); row--) {
            long address = set.entry(row).address();
            if (RowAddress.array(address) == IndexFormat.ENTRY_ARRAY && set.isWritten(row) && !wasSeen(row)) {
                OrderedIndex[] indexes = indexesByTable.get(RowAddress.objectId(address));
                positions[row] = indexes == null ? -1 : add(row, RowAddress.index(address), indexes);
                seenIn[row] = generation + 1;
                seenWrites++;
            }
        }
        seenWrites = rows.userWrites();
    }

    /** Whether the indexes know of everything that the attempt has written. */
    boolean isUpToDate() {
        if (!hasBegun() || seenWrites != rows.userWrites()) {
            return false;
        }
        for (int i = 0; i < count; i++) {
            Entry entry = entries[i];
            for (OrderedIndex index : entry.indexes) {
                if (index.sortKey.mayDiffer(indexed, entry.start, rows.values(), entry.valueStart)) {
                    return false;
                }
            }
        }
        return true;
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

    private boolean wasSeen(int row) {
        return seenIn[row] == generation + 1;
    }

    private int add(int row, long number, OrderedIndex[] indexes) {
        int words = indexes[0].table.entryWords;
        if (indexed.length < usedWords + words) {
            indexed = Arrays.copyOf(indexed, 2 * (usedWords + words));
        }
        if (count == entries.length) {
            Entry[] grown = Arrays.copyOf(entries, 2 * count + 2);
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
