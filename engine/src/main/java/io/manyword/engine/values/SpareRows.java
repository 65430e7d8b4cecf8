package io.manyword.engine.values;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.DamagedRegionException;
import java.util.Objects;

/** A {@link Spare} for each slot, in a block that is allocated when the first is kept. */
record SpareRows(Heap heap, long cell, int slots) implements RowArray {
    private static final long ROW_BYTES = RowFormat.bytes(Spare.WORDS);

    @Override
    public int words() {
        return Spare.WORDS;
    }

    @Override
    public long extent() {
        return find(0) == 0 ? 0 : slots;
    }

    @Override
    public long find(long index) {
        long block = heap.blockOf(cell);
        if (block != 0 && heap.sizeOf(block) < slots * ROW_BYTES) {
            throw new DamagedRegionException("a block that is too small for the spares of long values", block);
        }
        return block == 0 || index >= slots ? 0 : block + index * ROW_BYTES;
    }

    @Override
    public long allocate(long index) {
        if (find(Objects.checkIndex(index, slots)) == 0) {
            heap.allocateInto(cell, slots * ROW_BYTES);
        }
        return find(index);
    }
}
