package io.manyword.engine.rows;

/** The sizes that shape the slots: how many there are, and how many rows a transaction may write or only read. */
public record Limits(int slots, int writtenRows, int readRows) {
    public static final int MAX_SLOTS = 1 << Head.SLOT_BITS;

    /** The most rows that any commit writes. Those beyond {@link #writeCapacity} get their room when it is first needed. */
    public static final int MAX_WRITTEN_ROWS = 1 << Head.BUFFER_NUMBER_BITS;
    /** The written rows that each slot has room for at once: the user's, and those of the hash indexes that lead to them. */
    public int writeCapacity() {
        return Math.min(4 * writtenRows + 128, MAX_WRITTEN_ROWS);
    }

    /** The rows that a commit can have only read, with the same allowance. */
    public int readCapacity() {
        return 3 * readRows + 128;
    }

    int extraWriteCapacity() {
        return MAX_WRITTEN_ROWS - writeCapacity();
    }
}
