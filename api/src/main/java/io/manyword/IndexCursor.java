package io.manyword;

import java.util.NoSuchElementException;

/**
 * A walk through a range of an {@link Index} outside transactions, by one thread at a time. It holds nothing in the store
 * and writes nothing, so the range may be of any length.
 *
 * <p>Each step is atomic: it gives the row that follows the last one at that moment. A row that keeps its place comes
 * exactly once. One that is added, removed or moved meanwhile may come or not, and one that is moved ahead may come twice.
 */
public final class IndexCursor extends Range<IndexCursor> {
    private final Index index;
    private Row row;

    /** The sort key of the last row, as the index that the walk is in encodes it. Only once it has started. */
    private long[] last;

    private boolean onRow;

    IndexCursor(Index index) {
        super(index);
        this.index = index;
        row = index.table.layout().newRow();
        last = new long[index.ordered.sortKey.words];
        walk.range.keepLog();
        walk.reset(index.ordered, index.sortKey);
    }

    /** Moves to the next row. False at the end of the range. The client may be another each time. */
    public boolean next(Client client) {
        if (started && !onRow) {
            return false;
        }
        onRow = client.computeBoolean((tx, cursor) -> cursor.step(tx), this);
        started = true;
        int words = walk.sortKey().words;
        last = last.length < words ? new long[words] : last;
        System.arraycopy(walk.key(), 0, last, 0, words);
        return onRow;
    }

    /** A copy, which {@link #next} refills. Changing it changes nothing in the store. */
    public Row row() {
        checkOnRow();
        return row;
    }

    /** The row's key, as {@link KeyedCursor#key} gives it. */
    public Object key() {
        checkOnRow();
        return walk.sortKey().tableKey(last);
    }

    /** The key in a table with {@link KeyType#LONG} keys, without an allocation. */
    public long longKey() {
        checkOnRow();
        index.table.checkHasLongKeys();
        return walk.sortKey().longKey(last);
    }

    /** Makes the range all of the index again, forwards, and goes back before its first row. */
    public IndexCursor reset() {
        walk.reset(index.ordered, index.sortKey);
        started = false;
        onRow = false;
        return this;
    }

    @Override
    IndexCursor self() {
        return this;
    }

    private boolean step(Transaction tx) {
        Index now = tx.use(index);
        last = walk.moveTo(now.ordered, last, started);
        walk.resumeAfter(started ? last : null);
        if (!walk.next(tx.upkeep)) {
            return false;
        }
        walk.detach();
        int entry = walk.openRow(tx.upkeep);
        row = OlderRow.copyOut(now.table.rowOn(tx, entry), row);
        return true;
    }

    private void checkOnRow() {
        if (!onRow) {
            throw new NoSuchElementException("The cursor is not on a row. Use it only after next has returned true.");
        }
    }
}
