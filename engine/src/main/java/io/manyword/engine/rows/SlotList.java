package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;

/**
 * One of the lists that each slot has: its descriptor, its rows only read, or its spares of one size. A list gets its room
 * as commits first need it, and its items never move.
 *
 * <p>The first block hangs from the slot. Each further one is twice as long as the last, and hangs from the slot's
 * <em>directory</em>, which has {@link #FURTHER_BLOCKS} cells for each list.
 */
final class SlotList {
    private static final int FURTHER_BLOCKS = 16;
    private static final int SECOND_BLOCK_ITEMS = 256;
    private static final int DIRECTORY_BYTES = (2 + Buffers.SIZE_CLASSES) * FURTHER_BLOCKS * Long.BYTES;

    /** The items in the first block. */
    final int capacity;

    private final Slots slots;
    private final int firstCell;
    private final int firstFurtherCell;
    private final int itemBytes;

    /**
     * @param firstCell the word of a slot that leads to the first block
     * @param number the list's place in the directory
     */
    SlotList(Slots slots, int firstCell, int number, int capacity, int itemBytes) {
        this.slots = slots;
        this.firstCell = firstCell;
        this.firstFurtherCell = number * FURTHER_BLOCKS * Long.BYTES;
        this.capacity = capacity;
        this.itemBytes = itemBytes;
    }

    /** The item's offset, or zero if it has no room yet. */
    long find(int slot, int index) {
        if (index < capacity) {
            return itemIn(slots.get(slot, firstCell), index);
        }
        int block = blockOf(index);
        long directory = block < FURTHER_BLOCKS ? slots.get(slot, Slots.DIRECTORY_CELL) : 0;
        return directory == 0 ? 0 : itemIn(slots.region.getAcquire(cellOf(directory, block)), index - startOf(block));
    }

    /** As {@link #find}, and makes that room. Only for the slot's own client. */
    long allocate(int slot, int index) {
        if (index < capacity) {
            return itemIn(
                    slots.heap.allocateForGood(slots.offset(slot, firstCell), (long) capacity * itemBytes), index);
        }
        int block = blockOf(index);
        long directory = slots.heap.allocateForGood(slots.offset(slot, Slots.DIRECTORY_CELL), DIRECTORY_BYTES);
        return itemIn(slots.heap.allocateForGood(cellOf(directory, block), bytesOf(block)), index - startOf(block));
    }

    /** Throws unless each block is sound. Returns how many items, from the first on, have their room. */
    int check(int slot) {
        int items = checkedBlock(slots, slots.offset(slot, firstCell), (long) capacity * itemBytes) == 0 ? 0 : capacity;
        long directory = checkedBlock(slots, slots.offset(slot, Slots.DIRECTORY_CELL), DIRECTORY_BYTES);
        for (int block = 0; directory != 0 && block < FURTHER_BLOCKS; block++) {
            if (checkedBlock(slots, cellOf(directory, block), bytesOf(block)) != 0 && items == startOf(block)) {
                items = startOf(block + 1);
            }
        }
        return items;
    }

    /** The cell's block, which must have that size, or zero. */
    static long checkedBlock(Slots slots, long cell, long bytes) {
        long block = slots.heap.blockOf(cell);
        if (block != 0 && slots.heap.sizeOf(block) < bytes) {
            throw new DamagedRegionException("a block that is too small", block);
        }
        return block;
    }

    private long itemIn(long block, int index) {
        return block == 0 ? 0 : block + (long) index * itemBytes;
    }

    private int blockOf(int index) {
        return Integer.SIZE - 1 - Integer.numberOfLeadingZeros((index - capacity) / SECOND_BLOCK_ITEMS + 1);
    }

    private int startOf(int block) {
        return capacity + (SECOND_BLOCK_ITEMS << block) - SECOND_BLOCK_ITEMS;
    }

    private long bytesOf(int block) {
        return ((long) SECOND_BLOCK_ITEMS << block) * itemBytes;
    }

    private long cellOf(long directory, int block) {
        return directory + firstFurtherCell + (long) block * Long.BYTES;
    }
}
