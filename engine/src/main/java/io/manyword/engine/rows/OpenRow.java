package io.manyword.engine.rows;

/** One entry of a {@link RowSet}, reused from attempt to attempt. */
public final class OpenRow {
    /** Stands in for the entry of a copy that is never committed, and so never needs to be marked as written. */
    public static final OpenRow NONE = new OpenRow(true);

    private static final byte READ = 0;
    static final byte WRITTEN = 1;

    /** Written, and somebody wants to hear of its next change. */
    private static final byte WATCHED = 2;

    /** Written, and no feed shows it, so the journal needs only what has changed. */
    static final byte HIDDEN = 3;

    long offset;

    /** What {@link io.manyword.memory.Region#locate} made of the offset. */
    long place;

    /** What the journal calls the row. */
    long address;

    long version;

    /** Where the private copy starts in {@link RowSet#values}. */
    int start;

    /** With this and the state so narrow, an entry takes 56 bytes. */
    short words;

    byte state;

    /** Whether it is one of the {@link PartialRows}, whose copy may have gaps. */
    boolean inParts;

    /** The JIT sets up a counted loop at more cost than that of two rows, so the commit follows links. */
    OpenRow next = this;

    OpenRow(boolean written) {
        state = written ? WRITTEN : READ;
    }

    /** Stands in for the entry of a copy that must never be changed. It has only an address. */
    public static OpenRow standIn(long address) {
        OpenRow row = new OpenRow(false);
        row.address = address;
        return row;
    }

    /** Sets the entry after the last to a row, before that is read. */
    public void aim(long offset, long place, long address, int words) {
        this.offset = offset;
        this.place = place;
        this.address = address;
        this.words = (short) words;
        state = READ;
        inParts = false;
    }

    public long offset() {
        return offset;
    }

    public int start() {
        return start;
    }

    public long address() {
        return address;
    }

    public boolean isInParts() {
        return inParts;
    }

    public boolean isWritten() {
        return state != READ;
    }

    /** Whether its copy may be changed without telling anyone. */
    public boolean isFreeToChange() {
        return state == WRITTEN;
    }

    /** Makes a written row's next change go the way of its first. */
    public void watch() {
        state = isWritten() ? WATCHED : READ;
    }

    void setWritten(boolean written) {
        state = written ? WRITTEN : READ;
    }
}
