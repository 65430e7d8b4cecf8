package io.manyword.transaction;

import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.rows.RowFormat;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive rows of one table that a view has room for, and mostly has copied. A function that asks for rows in order gets
 * ever longer runs, since a tight loop copies a row in a fraction of the time that a call takes. Rows that have changed since
 * the instant are read only when they are asked for, because that can fail.
 */
public final class RowRun {
    private static final int MOST_ROWS = Long.SIZE;

    /** The user's handle on the table, and the handle on what the table was at the instant. */
    public @Nullable Object asked;

    public @Nullable Object holder;

    public Copies slab = new Copies(new long[0]);

    /** Tells a copy which object its long values belong to. */
    public OpenRow owner = OpenRow.NONE;

    private final ViewRows rows;
    private long tableOffset;
    private long tableRows;
    private int words;
    private long first;
    private int length;
    private int start;

    /** A bit for each row of the run that is in the slab. */
    private long copied;

    RowRun(ViewRows rows) {
        this.rows = rows;
    }

    /** Turns to another table, all of which must be mapped. */
    public void enter(long offset, long address, long size, int rowWords) {
        tableOffset = offset;
        tableRows = size;
        words = rowWords;
        owner = rows.ownerOf(address);
        length = 0;
        copied = 0;
    }

    /** Whether the row is in the slab. The index may be any. */
    public boolean has(long index) {
        long position = index - first;
        return (position & -MOST_ROWS) == 0 && (copied & (1L << position)) != 0;
    }

    /** Where a row of the run starts in the slab. */
    public int startOf(long index) {
        return start + (int) (index - first) * words;
    }

    /** Puts a row of the table into the slab. */
    public void fetch(long index, long place) {
        long row = tableOffset + index * RowFormat.bytes(words);
        if (index < first || index - first >= length) {
            begin(index, row);
        }
        if (!has(index)) {
            rows.view.readAt(row, place, words, slab.values, startOf(index));
            copied |= 1L << (index - first);
        }
    }

    private void begin(long index, long row) {
        int wanted = index == first + length ? Math.min(2 * length, MOST_ROWS) : 1;
        int count = (int) Math.max(1, Math.min(Math.min(wanted, ViewRows.SLAB_WORDS / words), tableRows - index));
        start = rows.reserve(count * words);
        slab = rows.slab;
        first = index;
        length = count;
        copied = 0;
        if (count > 1) {
            copied = rows.view.readUnchanged(row, count, words, slab.values, start);
        }
    }
}
