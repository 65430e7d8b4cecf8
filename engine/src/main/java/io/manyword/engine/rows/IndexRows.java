package io.manyword.engine.rows;

/**
 * A running transaction, as an index sees it. Opening a row and writing a user's row may throw; nothing else does.
 *
 * <p>This is a class, not an interface, so that the JIT calls its only implementation without a type check.
 */
public abstract class IndexRows {
    public final RowSet set;

    protected IndexRows(RowSet set) {
        this.set = set;
    }

    /** Opens one of the index's own rows, and returns its entry in the transaction. */
    public abstract int openIndexRow(long offset, long address, int words);

    /** Opens a row that counts towards the user's limits. */
    public abstract int openUserRow(long offset, long address, int words);

    /** Throws if the transaction may not write that user row. Otherwise it will be committed. It comes before each change. */
    public abstract void writeUserRow(int entry);

    public abstract void writeIndexRow(int entry);

    /** As {@link #writeIndexRow}, for a bucket or a node. Every reader of the journal must be able to take that row in {@link Parts}. */
    public final void writeHiddenRow(int entry) {
        writeIndexRow(entry);
        set.entries[entry].state = OpenRow.HIDDEN;
    }

    /** How many index rows may be written beyond those that the user's remaining writes could need. */
    public abstract int spareWrites();

    /** The private copies. Opening a row may replace the array. */
    public final long[] values() {
        return set.values;
    }

    public final int start(int entry) {
        return set.start(entry);
    }
}
