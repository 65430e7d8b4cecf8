package io.manyword.engine.rows;

/** A running transaction, as an index sees it. Opening a row and writing a user's row may throw; nothing else does. */
public interface IndexRows {
    /** Opens one of the index's own rows, and returns its entry in the transaction. */
    int openIndexRow(long offset, long address, int words);

    /** Opens a row that counts towards the user's limits. */
    int openUserRow(long offset, long address, int words);

    /** Throws if the transaction may not write that user row. Otherwise it will be committed. It comes before each change. */
    void writeUserRow(int entry);

    void writeIndexRow(int entry);

    /** How many index rows may be written beyond those that the user's remaining writes could need. */
    int spareWrites();

    /** The private copies. Opening a row may replace the array. */
    long[] values();

    int start(int entry);
}
