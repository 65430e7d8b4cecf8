package io.manyword.engine.rows;

/**
 * The entries that tell others what an operation writes. They are rewritten only while the slot is idle, so a reader
 * checks afterwards that the status has not changed.
 *
 * <pre>
 *  0  target: row offset / 32 (35 bits), words (15), unused (14)
 *  8  the version that the operation read
 * 16  the spare, as an away version: it holds the old value under an in-place mark, the new under a pending one
 * </pre>
 *
 * <p>Entries with rows of one size class use that class's spares in the order of its list.
 */
final class Descriptor {
    static final int ENTRY_BYTES = 24;

    /** A contended operation lists the rows that it only read too, without the spare. */
    static final int READ_ENTRY_BYTES = 16;

    static final int EXPECTED = 8;
    static final int SPARE = 16;

    private static final int ALIGNMENT_SHIFT = Integer.numberOfTrailingZeros(RowFormat.ALIGNMENT);
    private static final int WORDS_SHIFT = Head.BUFFER_NUMBER_BITS;
    private static final int WORDS_BITS = 15;
    private static final int ROW_SHIFT = WORDS_SHIFT + WORDS_BITS;

    private Descriptor() {}

    /** An entry of the slot's descriptor, which lies at {@code descriptor}. */
    static long entry(Slots slots, int slot, long descriptor, int index) {
        if (index < slots.descriptors.capacity) {
            return descriptor + (long) index * ENTRY_BYTES;
        }
        // Without the block the index comes from a description that is still being written, and any entry will do.
        long further = slots.descriptors.find(slot, index);
        return further == 0 ? descriptor : further;
    }

    static long counts(int written, int read) {
        return ((long) read << Integer.SIZE) | written;
    }

    static int writtenCount(long counts) {
        return (int) counts;
    }

    /** Of the slot's present description, and never more than a commit can have. */
    static int writtenCount(Slots slots, int slot) {
        return Math.min(writtenCount(slots.get(slot, Slots.ENTRY_COUNT)), slots.names.count);
    }

    static int readCount(long counts) {
        return (int) (counts >>> Integer.SIZE);
    }

    /** The entry of that index, counting the written rows and then those only read, or zero. */
    static long item(Slots slots, int slot, int index) {
        long counts = slots.get(slot, Slots.ENTRY_COUNT);
        int read = index - writtenCount(counts);
        if (read < 0) {
            return entry(slots, slot, slots.get(slot, Slots.DESCRIPTOR_CELL), index);
        }
        return read < readCount(counts) ? slots.readLists.find(slot, read) : 0;
    }

    static long target(long row, int words) {
        return (row << (ROW_SHIFT - ALIGNMENT_SHIFT)) | ((long) words << WORDS_SHIFT);
    }

    static long row(long target) {
        return (target >>> ROW_SHIFT) << ALIGNMENT_SHIFT;
    }

    static int words(long target) {
        return (int) (target >>> WORDS_SHIFT) & ((1 << WORDS_BITS) - 1);
    }
}
