package io.manyword.engine.queue;

import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowInspector;
import io.manyword.memory.DamagedRegionException;

/**
 * Checks a queue's ends against its cells while writers run. Both ends only grow, so their counts before and after a
 * cell was read bound what it can have held.
 */
public final class RingCheck {
    private final RowArray ends;
    private final RowArray cells;
    private final RowInspector rows;
    private final long[] word = new long[1];
    private boolean disturbed;

    public RingCheck(Ring ring, RowInspector rows) {
        ends = ring.arrays().get(Ring.ENDS);
        cells = ring.arrays().get(Ring.CELLS);
        this.rows = rows;
    }

    /** Throws {@link DamagedRegionException} at the first fault. */
    public void run() {
        long taken = firstWord(ends, Ring.HEAD);
        long offered = firstWord(ends, Ring.TAIL);
        long takenLater = firstWord(ends, Ring.HEAD);
        if (disturbed) {
            return;
        }
        if (taken < 0 || offered < taken || offered - takenLater > cells.extent()) {
            throw new DamagedRegionException(
                    "ends that count " + offered + " rows offered and " + taken + " taken,", ends.find(Ring.TAIL));
        }
        for (long index = 0; index < cells.extent(); index++) {
            disturbed = false;
            long content = firstWord(cells, index);
            boolean fits = content == 0
                    ? mayBeEmpty(index, taken, offered) || mayBeEmpty(index, firstWord(ends, Ring.HEAD), offered)
                    : content > taken
                            && (content - 1) % cells.extent() == index
                            && (content <= offered || content <= firstWord(ends, Ring.TAIL));
            if (!fits && !disturbed) {
                throw new DamagedRegionException(
                        (content == 0 ? "an empty cell between its ends" : "a row that is not between its ends"),
                        cells.find(index));
            }
        }
    }

    /** Whether no row from {@code taken} up to {@code offered} belongs in that cell. */
    private boolean mayBeEmpty(long index, long taken, long offered) {
        return Math.floorMod(index - taken, cells.extent()) >= offered - taken;
    }

    private long firstWord(RowArray array, long index) {
        disturbed |= rows.read(array.find(index), array.words(), word) == RowInspector.BUSY;
        return word[0];
    }
}
