package io.manyword.engine.rows;

import io.manyword.engine.views.SavedValues;

/** Tells a view's saved values which of them a scan will need soon, and which no longer. It is only for speed. */
final class ScanHints {
    /** After so many changed rows, each a little beyond the last, it takes the reader for a scan. */
    private static final int SCAN_LENGTH = 8;

    private static final int ROWS_AHEAD = 256;

    private final Slots slots;
    private final Moment moment;
    private final long[] changedAhead = new long[ROWS_AHEAD];
    private long lastChanged;
    private int scanLength;
    private long lookedAheadTo;
    private long runStart;
    private long runEnd;

    ScanHints(Slots slots, Moment moment) {
        this.slots = slots;
        this.moment = moment;
    }

    /** For a reader of single rows. What lies beyond the row need not be rows at all. */
    void beforeChangedRow(SavedValues saved, long row, int rowBytes) {
        long reach = (long) ROWS_AHEAD * rowBytes;
        boolean goesOn = row > lastChanged && row - lastChanged < reach;
        scanLength = goesOn ? Math.min(scanLength + 1, SCAN_LENGTH) : 0;
        lookedAheadTo = goesOn ? lookedAheadTo : 0;
        lastChanged = row;
        if (scanLength == SCAN_LENGTH && row >= lookedAheadTo) {
            lookedAheadTo = Math.min(row + reach, slots.heap.top());
            int count = 0;
            for (long next = row; next < lookedAheadTo; next += rowBytes) {
                changedAhead[count] = next;
                count += moment.isEarlier(slots.region.getPlain(next)) ? 0 : 1;
            }
            saved.expect(changedAhead, count);
        }
    }

    /** For a reader of runs, who has got the rows whose bits are set. */
    void afterRun(SavedValues saved, long firstRow, int rows, long rowBytes, long copied) {
        if (firstRow == runEnd) {
            saved.pass(runStart, runEnd);
        }
        runStart = firstRow;
        runEnd = firstRow + rows * rowBytes;
        lookedAheadTo = runEnd;
        int count = 0;
        for (long changed = ~copied & (-1L >>> (Long.SIZE - rows)); changed != 0; changed &= changed - 1) {
            changedAhead[count++] = firstRow + Long.numberOfTrailingZeros(changed) * rowBytes;
        }
        saved.expect(changedAhead, count);
    }
}
