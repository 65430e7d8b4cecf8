package io.manyword.engine.queue;

import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowReader;
import io.manyword.memory.DamagedRegionException;
import java.util.Arrays;
import java.util.List;

/**
 * Where one queue's rows lie, and its steps inside a transaction. Any thread may use it.
 *
 * <p>It has two ends, each a row that counts the rows that have passed it, and a ring of cells. A cell is its row's
 * number plus one, or zero if it is empty, and then the row. Each side learns of the other from a cell alone, so producers
 * and consumers conflict only when the queue is nearly empty or full.
 */
public final class Ring {
    /** The queue's arrays. */
    public static final int ENDS = 0;

    public static final int CELLS = 1;

    /** The rows of {@link #ENDS}. */
    public static final int TAIL = 0;

    public static final int HEAD = 1;

    /** Only the first is used; the rest keep the two ends on cache lines of their own. */
    public static final int END_WORDS = 3;

    public static final long ENDS_BYTES = 2L * RowFormat.bytes(END_WORDS);

    /** Where the value starts in a cell. */
    public static final int VALUE = 1;

    /** No row of the transaction. */
    public static final int NONE = -1;

    private final int objectId;
    final FlatRowArray ends;
    final FlatRowArray cells;

    public Ring(int objectId, long offset, int valueWords, long capacity) {
        this.objectId = objectId;
        ends = new FlatRowArray(offset, END_WORDS, 2);
        cells = new FlatRowArray(offset + ENDS_BYTES, VALUE + valueWords, capacity);
    }

    public List<RowArray> arrays() {
        return List.of(ends, cells);
    }

    public long capacity() {
        return cells.extent();
    }

    /** Adds a row of zeros, and returns its cell's entry in the transaction, or {@link #NONE} if the queue is full. */
    public int offer(IndexRows rows) {
        int tail = openEnd(rows, TAIL);
        int cell = openCell(rows, tail);
        if (firstWord(rows, cell) != 0) {
            checkNumber(rows, cell, firstWord(rows, tail) - capacity());
            return NONE;
        }
        rows.writeUserRow(cell);
        rows.values()[rows.start(cell)] = advance(rows, tail);
        return cell;
    }

    public int openHead(IndexRows rows) {
        return openEnd(rows, HEAD);
    }

    /** The entry of the oldest row's cell, or {@link #NONE} if the queue is empty. */
    public int oldest(IndexRows rows, int head) {
        int cell = openCell(rows, head);
        if (firstWord(rows, cell) == 0) {
            return NONE;
        }
        checkNumber(rows, cell, firstWord(rows, head));
        return cell;
    }

    /** The entry of the cell of the row that has so many before it, or {@link #NONE} if the queue is shorter. */
    public int at(IndexRows rows, long position) {
        if (position >= capacity()) {
            return NONE;
        }
        long number = firstWord(rows, openHead(rows)) + position;
        int cell = openCellOf(rows, number);
        if (firstWord(rows, cell) == 0) {
            return NONE;
        }
        checkNumber(rows, cell, number);
        return cell;
    }

    /** Empties the cell that {@link #oldest} returned. */
    public void take(IndexRows rows, int head, int cell) {
        rows.writeUserRow(cell);
        Arrays.fill(rows.values(), rows.start(cell), rows.start(cell) + cells.words(), 0);
        advance(rows, head);
    }

    /** The number of rows, give or take those that pass meanwhile. */
    public long depth(RowReader reader) {
        long taken = reader.readWord(ends.find(HEAD), END_WORDS, 0);
        return Math.max(0, Math.min(capacity(), reader.readWord(ends.find(TAIL), END_WORDS, 0) - taken));
    }

    public long cellBytes() {
        return RowFormat.bytes(cells.words());
    }

    public long size(IndexRows rows) {
        int tail = openEnd(rows, TAIL);
        int head = openEnd(rows, HEAD);
        long size = firstWord(rows, tail) - firstWord(rows, head);
        if (size < 0 || size > capacity()) {
            throw new DamagedRegionException("a queue whose ends are " + size + " rows apart", ends.offset());
        }
        return size;
    }

    private void checkNumber(IndexRows rows, int cell, long number) {
        if (firstWord(rows, cell) != number + 1) {
            throw new DamagedRegionException("a queue whose ends do not match its rows", ends.offset());
        }
    }

    private int openEnd(IndexRows rows, int end) {
        return rows.openIndexRow(ends.find(end), RowAddress.of(objectId, ENDS, end), END_WORDS);
    }

    private int openCell(IndexRows rows, int end) {
        return openCellOf(rows, firstWord(rows, end));
    }

    private int openCellOf(IndexRows rows, long number) {
        long index = Long.remainderUnsigned(number, capacity());
        return rows.openUserRow(cells.find(index), RowAddress.of(objectId, CELLS, index), cells.words());
    }

    private static long firstWord(IndexRows rows, int entry) {
        return rows.values()[rows.start(entry)];
    }

    private static long advance(IndexRows rows, int end) {
        rows.writeIndexRow(end);
        return ++rows.values()[rows.start(end)];
    }
}
