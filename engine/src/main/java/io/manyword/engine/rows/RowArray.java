package io.manyword.engine.rows;

/**
 * Numbered rows of one size within a named object. Everything that transactions change is in such an array, so
 * snapshots and the journal copy tables, keyed tables and queues alike.
 */
public interface RowArray {
    /** The words of each row's value. */
    int words();

    /** Every row that is not all zeros has an index below this. It never shrinks. */
    long extent();

    /** Where a row lies, or zero if it has no space yet, in which case its value is zeros. Writes nothing. */
    long find(long index);

    /**
     * Where a row lies, after giving it space if it had none.
     *
     * @throws IndexOutOfBoundsException if the array can never have that row
     */
    long allocate(long index);

    /**
     * Whether these are the blocks of a value space. Their heads stay zero, since no commit writes them, and the units that no
     * value has may hold anything.
     */
    default boolean holdsLongValues() {
        return false;
    }
}
