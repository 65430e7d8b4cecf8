package io.manyword;

import io.manyword.engine.rows.RowSet;
import io.manyword.kinds.index.PlainWords;
import io.manyword.kinds.index.SortKey;
import io.manyword.kinds.index.Upkeep;
import java.util.Arrays;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * A walk through a range of an {@link Index}, inside a {@link Transaction}. It is valid until that attempt ends.
 *
 * <pre>{@code
 * for (Scan scan = tx.scan(book).prefix(1L).from(5_900L).to(5_800L); scan.next(); ) {
 *     scan.row().add(shares, -1);
 * }
 * }</pre>
 *
 * <p>Each step sees the transaction's changes so far, and the function may add, change and remove rows as it goes. A row
 * that it adds ahead of the scan will come. No key comes twice, even if its row is moved ahead.
 *
 * <p>The part of the range that the scan has passed is as it was seen when the transaction commits: no row can enter or
 * leave it unnoticed. A row's other fields join the transaction only through {@link #row}, and only then does the row
 * count towards {@link StoreOptions#maxReadRows}. For a range of any length, use {@link Index#cursor}.
 */
public final class Scan extends Range<Scan> {
    /** The scans that one client's attempts reuse. */
    static final class Pool {
        private static final int MOST_SCANS = 256;

        private Scan[] scans = {};
        private int used;
        private long generation;

        Scan take(Transaction tx, Index index) {
            int next = generation == tx.rows.set.generation ? used : 0;
            generation = tx.rows.set.generation;
            if (next == scans.length) {
                Scan added = new Scan(tx, index);
                if (next == MOST_SCANS) {
                    return added;
                }
                Scan[] grown = Arrays.copyOf(scans, next + 1);
                grown[next] = added;
                scans = grown;
            }
            used = next + 1;
            return scans[next];
        }

        void shrink() {
            for (Scan scan : scans) {
                scan.walk.shrink();
            }
        }
    }

    private static final long NOT_ON_ROW = -1;

    private final Transaction tx;
    private final RowSet set;
    private final Upkeep upkeep;
    private Index index;
    private PlainWords plain;

    /** The layout whose fields need no conversion, if there is one. */
    private @Nullable Object plainLayoutKey;

    private long generation;

    /** The same while it is on a row. */
    private long onRowIn = NOT_ON_ROW;

    private boolean ended;

    Scan(Transaction tx, Index index) {
        super(index);
        this.tx = tx;
        set = tx.rows.set;
        upkeep = tx.upkeep;
        this.index = index;
        plain = index.ordered.sortKey.plain;
        aimAt(index);
    }

    /** Moves to the next row. False at the end of the range. */
    public boolean next() {
        if (onRowIn != set.generation) {
            checkUsable();
            if (ended) {
                return false;
            }
            started = true;
        }
        onRowIn = NOT_ON_ROW;
        try {
            if (walk.next(upkeep)) {
                onRowIn = generation;
                return true;
            }
        } catch (RuntimeException e) {
            throw tx.failure(e);
        } catch (Error e) {
            // The walk may have passed a row that it never gave.
            tx.rows.interruption = e;
            throw e;
        }
        ended = true;
        return false;
    }

    /**
     * The table's own row, which may be changed.
     *
     * @throws NoSuchElementException if the scan is not on a row, or the transaction has removed that row
     */
    public Row row() {
        checkOnRow();
        int entry;
        try {
            entry = walk.openRow(upkeep);
        } catch (RuntimeException e) {
            throw tx.failure(e);
        }
        if (entry < 0) {
            throw new NoSuchElementException("The row that the scan is on has been removed. Call next.");
        }
        if (index.table.keyType().format.type().isUnlimited()) {
            tx.values.keys.note(entry);
        }
        return index.table.rowOn(tx, entry);
    }

    /**
     * One of the index's fields, as it was when the scan came to the row. It is read from the index, which is faster than
     * {@link #row} and leaves the row out of the transaction. To have a field at hand without sorting by it, list it after
     * {@code key}, as in {@code "price, key, shares"}.
     *
     * @throws IllegalArgumentException if the index does not have the field
     * @throws NoSuchElementException if the field is null
     */
    public long get(LongField field) {
        return indexed(field);
    }

    /** As {@link #get(LongField)}. */
    public int get(IntField field) {
        return (int) indexed(field);
    }

    /** As {@link #get(LongField)}, for a decimal in units of its last place. */
    public long getUnscaled(DecimalField field) {
        return indexed(field);
    }

    /** Whether one of the index's fields was null when the scan came to the row. It is read as by {@link #get(LongField)}. */
    public boolean isNull(Field field) {
        return index.ordered.sortKey.isNullAt(positionOf(field), walk.key());
    }

    /** The row's key, as {@link KeyedCursor#key} gives it. */
    public Object key() {
        checkOnRow();
        return index.ordered.sortKey.tableKey(walk.key());
    }

    /** The key in a table with {@link KeyType#LONG} keys, without an allocation. */
    public long longKey() {
        checkOnRow();
        index.table.checkHasLongKeys();
        return index.ordered.sortKey.longKey(walk.key());
    }

    /** Removes the row that the scan is on from its table. False if the transaction has already done that. */
    public boolean remove() {
        checkOnRow();
        try {
            int entry = walk.openRow(upkeep);
            return entry >= 0 && tx.remove(index.table, index.table.keyOfEntry(tx.key, tx, entry));
        } catch (RuntimeException e) {
            throw tx.failure(e);
        }
    }

    /** @param asked the user's handle, for which the scanned one may stand in */
    Scan begin(Index scanned, Index asked) {
        if (index != scanned) {
            aimAt(scanned);
        }
        generation = set.generation;
        started = false;
        onRowIn = NOT_ON_ROW;
        ended = false;
        walk.reset(scanned.ordered, asked.sortKey);
        return this;
    }

    @Override
    Scan self() {
        return this;
    }

    @Override
    void checkUsable() {
        if (generation != set.generation) {
            throw new IllegalStateException(
                    "This scan was kept past the end of its transaction. Start it inside the function.");
        }
    }

    private void aimAt(Index scanned) {
        index = scanned;
        plain = scanned.ordered.sortKey.plain;
        plainLayoutKey = scanned.table.lens == null ? scanned.table.layout().identity() : null;
    }

    private long indexed(Field field) {
        int found = (onRowIn == set.generation && field.layoutKey == plainLayoutKey)
                ? plain.find(field.word)
                : PlainWords.NONE;
        return found == PlainWords.NONE
                ? converted(field)
                : PlainWords.decode(found, walk.word(set.values, PlainWords.wordOf(found)));
    }

    private long converted(Field field) {
        int position = positionOf(field);
        SortKey sortKey = index.ordered.sortKey;
        if (sortKey.isNullAt(position, walk.key())) {
            throw new NoSuchElementException(
                    "Field " + storedField(field) + " is null in this row. Ask Scan.isNull first.");
        }
        long number = sortKey.numberAt(position, walk.key());
        OlderRow.Lens lens = index.table.lens;
        return lens == null ? number : lens.numberFrom(storedField(field), number);
    }

    private Field storedField(Field field) {
        OlderRow.Lens lens = index.table.lens;
        return lens == null ? field : lens.twinOf(field);
    }

    private int positionOf(Field asked) {
        checkOnRow();
        Field field = storedField(asked);
        field.checkBelongsTo(index.table.layout().identity());
        SortKey sortKey = index.ordered.sortKey;
        int position = sortKey.positionOf(field.word * Long.BYTES + field.shift / Byte.SIZE);
        if (position < 0) {
            throw new IllegalArgumentException("Index " + index + " has \"" + sortKey + "\", but not " + field.name()
                    + ". Read that through row().");
        }
        return position;
    }

    private void checkOnRow() {
        checkUsable();
        if (onRowIn == NOT_ON_ROW) {
            throw new NoSuchElementException("The scan is not on a row. Use it only after next has returned true.");
        }
    }
}
