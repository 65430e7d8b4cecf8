package io.manyword.engine.rows;

/**
 * The sizes that a store was created with: its slots, and how many rows a transaction may write or only read. They shape
 * the slots for good. {@link RowLimits} has the limits on rows as they are now.
 *
 * @param fromVersion1 whether the slots' first blocks and the buffers' tags are as format version 1 made them
 */
public record Limits(int slots, int writtenRows, int readRows, boolean fromVersion1) {
    public static final int MAX_SLOTS = 1 << Head.SLOT_BITS;

    /** The most rows that a transaction can be allowed to write, and the default. */
    public static final int MAX_WRITTEN_ROWS = 250_000;

    /** The most rows that a transaction can be allowed to only read, and the default. */
    public static final int MAX_READ_ROWS = 1_500_000;

    /** The most rows that an attempt opens, those of indexes included: as many as a contended operation can count. */
    public static final int MAX_OPEN_ROWS = (1 << 21) - 1;

    private static final int FIRST_BLOCK_ROWS = 384;

    public Limits(int slots, int writtenRows, int readRows) {
        this(slots, writtenRows, readRows, false);
    }

    /** The entries in the first block of a descriptor, and the lines in that of a spare list. */
    public int writeCapacity() {
        return Math.min(4 * writtenRows + 128, fromVersion1 ? BufferNames.PAGE_NUMBERS : FIRST_BLOCK_ROWS);
    }

    /** The entries in the first block of a list of rows only read. */
    public int readCapacity() {
        return Math.min(3 * readRows + 128, fromVersion1 ? Integer.MAX_VALUE : FIRST_BLOCK_ROWS);
    }
}
