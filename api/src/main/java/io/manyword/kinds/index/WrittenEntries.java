package io.manyword.kinds.index;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.rows.HeapShare;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowSet;
import io.manyword.transaction.OpenRows;
import java.util.Arrays;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.IntArrayList;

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
    private int usedWords;
    private boolean followsLog;

    /** By the transaction's row: its entry's position, if the entry there says so too. It is never cleared. */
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
            usedWords = 0;
            followsLog = false;
        }
        if (followsLog) {
            takeFrom(rows.changes(), indexesByTable);
            return;
        }
        // Backwards, since a scan mostly writes the row that it has just opened.
        int unseen = rows.userWrites();
        for (int row = set.size() - 1; unseen != 0 && row >= 0; row--) {
            OpenRow open = set.entry(row);
            if (open.isWritten() && isEntry(open)) {
                see(row, open, indexesByTable);
                unseen--;
            }
        }
        suspects = count;
    }

    Entry suspect(int number) {
        return entries[followsLog ? rows.changes().getInt(number) : number];
    }

    /** Once the indexes know the values of all suspects. */
    void settle() {
        if (followsLog) {
            watchSuspects();
            rows.changes().clear();
        }
    }

    /** Between the steps of a scan, when the indexes know of everything. */
    void keepLog() {
        if (!followsLog) {
            suspects = count;
            watchSuspects();
            rows.logChanges();
            followsLog = true;
        }
    }

    /** Lets go of what a large attempt needed. */
    void shrink() {
        generation = -1;
        count = 0;
        followsLog = false;
        indexed = HeapShare.kept(indexed);
        entries = Arrays.copyOf(entries, Math.min(entries.length, HeapShare.KEPT_ROWS));
        positions = new int[0];
    }

    /** Whether the indexes know of everything that the attempt has written. */
    boolean isUpToDate() {
        return hasBegun() && followsLog && rows.changes().isEmpty();
    }

    /** Whether the attempt's indexes have been told of anything. */
    boolean hasBegun() {
        return generation == rows.set.generation;
    }

    /** Whether the attempt has given the row at that offset a new place in some index. */
    boolean hasMoved(long offset) {
        int row = hasBegun() && count > 0 ? rows.set.find(offset) : -1;
        int position = row < 0 ? -1 : positionOf(row);
        return position >= 0 && entries[position].moved != 0;
    }

    /** Replaces the log's rows with the positions of their entries. */
    private void takeFrom(IntArrayList changed, Int2ObjectHashMap<OrderedIndex[]> indexesByTable) {
        suspects = 0;
        for (int i = 0; i < changed.size(); i++) {
            int row = changed.getInt(i);
            OpenRow open = rows.set.entry(row);
            int position = isEntry(open) ? see(row, open, indexesByTable) : -1;
            if (position >= 0) {
                changed.setInt(suspects++, position);
            }
        }
    }

    private void watchSuspects() {
        if (suspects == 1) {
            rows.set.entry(suspect(0).row).watch();
            return;
        }
        for (int i = 0; i < suspects; i++) {
            rows.set.entry(suspect(i).row).watch();
        }
    }

    private static boolean isEntry(OpenRow open) {
        return RowAddress.array(open.address()) == IndexFormat.ENTRY_ARRAY;
    }

    /** Returns the position of the row's entry, or -1 if its table has no index. */
    private int see(int row, OpenRow open, Int2ObjectHashMap<OrderedIndex[]> indexesByTable) {
        int position = positionOf(row);
        if (position >= 0) {
            return position;
        }
        OrderedIndex[] indexes = indexesByTable.get(RowAddress.objectId(open.address()));
        return indexes == null ? -1 : add(row, RowAddress.index(open.address()), indexes);
    }

    private void makeRoomForRows(int size) {
        int length = size + size / 2;
        if (size > HeapShare.KEPT_ROWS) {
            rows.set.heap.take((long) (length - positions.length) * Integer.BYTES);
        }
        positions = Arrays.copyOf(positions, length);
    }

    private int positionOf(int row) {
        return row < positions.length && positions[row] < count && entries[positions[row]].row == row
                ? positions[row]
                : -1;
    }

    private int add(int row, long number, OrderedIndex[] indexes) {
        int words = indexes[0].table.entryWords;
        if (indexed.length < usedWords + words) {
            indexed = rows.set.heap.grown(indexed, usedWords + words);
        }
        if (count == entries.length) {
            addEntries();
        }
        if (row >= positions.length) {
            makeRoomForRows(rows.set.size());
        }
        rows.readOriginal(row, indexed, usedWords);
        Entry entry = entries[count];
        entry.row = row;
        entry.valueStart = rows.start(row);
        entry.number = number;
        entry.start = usedWords;
        if (entry.indexes != indexes) {
            entry.indexes = indexes;
        }
        entry.fresh = true;
        entry.moved = 0;
        usedWords += words;
        positions[row] = count;
        return count++;
    }

    private void addEntries() {
        int more = Math.max(2, count < HeapShare.KEPT_ROWS ? count : count / 2);
        if (count >= HeapShare.KEPT_ROWS) {
            rows.set.heap.take((long) more * ENTRY_HEAP_BYTES);
        }
        Entry[] grown = Arrays.copyOf(entries, count + more);
        Arrays.setAll(grown, position -> position < count ? entries[position] : new Entry());
        entries = grown;
    }
}
