package io.manyword.engine.rows;

/** The two ends of a copy that packs an object's rows: the store as of one instant, and the store that is being made. */
public interface RowCopy {
    /** Reads a whole value, to the start of {@code target}. */
    void read(long row, int words, long[] target);

    /** Gives the new store's row of that {@link RowAddress} the first {@code words} of {@code value}. */
    void write(long address, long[] value, int words);
}
