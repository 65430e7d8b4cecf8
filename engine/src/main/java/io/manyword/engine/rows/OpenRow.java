package io.manyword.engine.rows;

/** One entry of a {@link RowSet}, reused from attempt to attempt. */
public final class OpenRow {
    /** Stands in for the entry of a copy that is never committed, and so never needs to be marked as written. */
    public static final OpenRow NONE = new OpenRow(true);

    long offset;

    /** What {@link io.manyword.memory.Region#locate} made of the offset. */
    long place;

    /** What the journal calls the row. */
    long address;

    long version;

    /** Where the private copy starts in {@link RowSet#values}. */
    int start;

    int words;
    boolean written;

    /** The JIT sets up a counted loop at more cost than that of two rows, so the commit follows links. */
    OpenRow next = this;

    OpenRow(boolean written) {
        this.written = written;
    }

    /** Sets the entry after the last to a row, before that is read. */
    public void aim(long offset, long place, long address, int words) {
        this.offset = offset;
        this.place = place;
        this.address = address;
        this.words = words;
        written = false;
    }

    public long address() {
        return address;
    }

    public boolean isWritten() {
        return written;
    }
}
