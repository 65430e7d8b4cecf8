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
    private final DetachedRow row;
    private final long[] last;
    private boolean onRow;

    IndexCursor(Index index) {
        this.index = index;
        row = new DetachedRow(index.table.layout(), index);
        last = new long[index.ordered.sortKey.words];
        walk.reset(index.ordered);
    }

    /** Moves to the next row. False at the end of the range. The client may be another each time. */
    public boolean next(Client client) {
        if (started && !onRow) {
            return false;
        }
        onRow = client.computeBoolean((tx, cursor) -> cursor.step(tx), this);
        started = true;
        System.arraycopy(walk.key(), 0, last, 0, last.length);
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
        return index.ordered.sortKey.tableKey(last);
    }

    /** The key in a table with {@link KeyType#LONG} keys, without an allocation. */
    public long longKey() {
        checkOnRow();
        return index.longKey(last);
    }

    /** Makes the range all of the index again, forwards, and goes back before its first row. */
    public IndexCursor reset() {
        walk.reset(index.ordered);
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
        walk.moveTo(now.ordered);
        walk.resumeAfter(started ? last : null);
        if (!walk.next(tx.upkeep)) {
            return false;
        }
        int entry = walk.openRow(tx.upkeep);
        row.copyFrom(now.table.rowOn(tx, entry));
        return true;
    }

    private void checkOnRow() {
        if (!onRow) {
            throw new NoSuchElementException("The cursor is not on a row. Use it only after next has returned true.");
        }
    }
}
