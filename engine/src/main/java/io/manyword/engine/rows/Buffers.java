package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;

/**
 * The format of spare buffers and of the lists that track them.
 *
 * <p>Buffers come in power-of-two size classes and are exchanged only within a class. A buffer is named for good by
 * the slot that allocated it and a number. Line n of a slot's list has two words: the cell of that slot's buffer n,
 * and the spare that the slot holds at position n now, which is zero while it is still that very buffer.
 *
 * <p>Beyond a list's first block, buffers are allocated in groups. Only the first line of a group has a cell.
 */
final class Buffers {
    /** The slot that holds the home of the row in this buffer, and above it the flag of a {@link Patch}. */
    static final int HOLDER = 0;

    static final int VALUE = 8;
    /** Within a line of a list. */
    static final int SPARE = 8;

    static final int LIST_LINE_BYTES = 16;

    /** Halved with each size class. */
    private static final int LARGEST_GROUP = 256;

    private static final int SMALLEST_CLASS_SHIFT = 2;
    static final int SIZE_CLASSES = sizeClass(RowFormat.MAX_WORDS) + 1;

    private Buffers() {}

    static int sizeClass(int words) {
        return Integer.SIZE - Integer.numberOfLeadingZeros((words - 1) >>> SMALLEST_CLASS_SHIFT);
    }

    static long bytes(int sizeClass) {
        return VALUE + ((long) Long.BYTES << (sizeClass + SMALLEST_CLASS_SHIFT));
    }

    /** A line of the slot's list, whose first word is a buffer's cell. Zero if the list has no room for it yet. */
    static long line(Slots slots, int slot, int sizeClass, int number) {
        return slots.spareLists[sizeClass].find(slot, number);
    }

    /** How many buffers the block of that number has. */
    static int groupSize(Slots slots, int sizeClass, int number) {
        return number < slots.spareLists[sizeClass].capacity ? 1 : Math.max(1, LARGEST_GROUP >> sizeClass);
    }

    /** Where that buffer comes in its block. */
    static int placeInGroup(Slots slots, int sizeClass, int number) {
        return (number - slots.spareLists[sizeClass].capacity) & (groupSize(slots, sizeClass, number) - 1);
    }

    /** The buffer of that number which the slot has allocated, whoever has it now, or zero. */
    static long allocatedBy(Slots slots, int slot, int sizeClass, int number) {
        int place = placeInGroup(slots, sizeClass, number);
        long cell = line(slots, slot, sizeClass, number - place);
        long block = cell == 0 ? 0 : slots.region.getAcquire(cell);
        return block == 0 ? 0 : block + place * bytes(sizeClass);
    }

    /** The buffer that an away version names. */
    static long offsetOf(Slots slots, long away, int sizeClass) {
        int slot = slots.names.slot(away);
        long buffer = allocatedBy(slots, slot, sizeClass, slots.names.number(away));
        if (buffer == 0) {
            throw new DamagedRegionException(
                    "a reference to a buffer that is missing from the list", slots.spareListCell(slot, sizeClass));
        }
        return buffer;
    }

    /** Counts only if the row still has that version afterwards. */
    static long holder(Slots slots, long away, int sizeClass) {
        return slots.region.getPlain(offsetOf(slots, away, sizeClass) + HOLDER) & ~Patch.FLAG;
    }
}
