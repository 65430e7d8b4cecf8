package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;

/**
 * The format of spare buffers and of the lists that track them.
 *
 * <p>Buffers come in power-of-two size classes and are exchanged only within a class. A buffer is named for good by
 * the slot that allocated it and a number. Line n of a slot's list has two words: the cell of that slot's buffer n,
 * and the spare that the slot holds at position n now, which is zero while it is still that very buffer.
 */
final class Buffers {
    /** The slot that holds the home of the row in this buffer. */
    static final int HOLDER = 0;

    static final int VALUE = 8;
    /** Within a line of a list. */
    static final int SPARE = 8;

    private static final int LIST_LINE_BYTES = 16;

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
        long list = slots.region.getAcquire(listCell(slots, slot, sizeClass, number));
        return list == 0 ? 0 : lineIn(slots, list, number);
    }

    /** As {@link #line}, and makes that room. */
    static long allocateLine(Slots slots, int slot, int sizeClass, int number) {
        return lineIn(
                slots,
                slots.heap.allocateInto(listCell(slots, slot, sizeClass, number), listBytes(slots, number)),
                number);
    }

    /** A list has a second block, for commits beyond the usual capacity. */
    static long listCell(Slots slots, int slot, int sizeClass, int number) {
        return number < slots.limits.writeCapacity()
                ? slots.spareListCell(slot, sizeClass)
                : slots.extraSpareListCell(slot, sizeClass);
    }

    /** The size of the block that holds that line. */
    static long listBytes(Slots slots, int number) {
        Limits limits = slots.limits;
        return (long) (number < limits.writeCapacity() ? limits.writeCapacity() : limits.extraWriteCapacity())
                * LIST_LINE_BYTES;
    }

    /** The buffer that an away version names. */
    static long offsetOf(Slots slots, long away, int sizeClass) {
        long line = line(slots, Head.slot(away), sizeClass, Head.bufferNumber(away));
        long buffer = line == 0 ? 0 : slots.region.getAcquire(line);
        if (buffer == 0) {
            throw new DamagedRegionException(
                    "a reference to a buffer that is missing from the list",
                    slots.spareListCell(Head.slot(away), sizeClass));
        }
        return buffer;
    }

    private static long lineIn(Slots slots, long block, int number) {
        int capacity = slots.limits.writeCapacity();
        return block + (long) (number < capacity ? number : number - capacity) * LIST_LINE_BYTES;
    }
}
