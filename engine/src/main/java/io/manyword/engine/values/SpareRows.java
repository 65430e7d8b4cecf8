package io.manyword.engine.values;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowInspector;
import io.manyword.memory.DamagedRegionException;
import java.util.Arrays;
import java.util.Objects;

/** A {@link Spare} for each slot that a store can have, since a copy may have fewer. A block has those of 64 slots. */
record SpareRows(Heap heap, long cells) implements RowArray {
    private static final int BLOCK_ROWS = 64;
    static final int CELLS = Limits.MAX_SLOTS / BLOCK_ROWS;

    private static final long ROW_BYTES = RowFormat.bytes(Spare.WORDS);

    @Override
    public int words() {
        return Spare.WORDS;
    }

    @Override
    public long extent() {
        long extent = Limits.MAX_SLOTS;
        while (extent > 0 && find(extent - 1) == 0) {
            extent -= BLOCK_ROWS;
        }
        return extent;
    }

    @Override
    public long find(long index) {
        long block = index < Limits.MAX_SLOTS ? heap.blockOf(cellOf(index)) : 0;
        if (block != 0 && heap.sizeOf(block) < BLOCK_ROWS * ROW_BYTES) {
            throw new DamagedRegionException("a block that is too small for the spares of long values", block);
        }
        return block == 0 ? 0 : block + index % BLOCK_ROWS * ROW_BYTES;
    }

    @Override
    public long allocate(long index) {
        if (find(Objects.checkIndex(index, Limits.MAX_SLOTS)) == 0) {
            heap.allocateInto(cellOf(index), BLOCK_ROWS * ROW_BYTES);
        }
        return find(index);
    }

    /** Fills the target with a slot's spare, and returns its version or {@link RowInspector#BUSY}. */
    static long inspect(RowArray spares, long slot, RowInspector inspector, long[] target) {
        long row = spares.find(slot);
        Arrays.fill(target, 0);
        return row == 0 ? 0 : inspector.read(row, Spare.WORDS, target);
    }

    private long cellOf(long index) {
        return cells + index / BLOCK_ROWS * Long.BYTES;
    }
}
