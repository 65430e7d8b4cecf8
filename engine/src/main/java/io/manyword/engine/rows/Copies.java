package io.manyword.engine.rows;

/** What the views of private copies of rows share. A view keeps this, since the array may be replaced. */
public class Copies {
    public long[] values;

    /** Whoever hands out views raises this to end them all. */
    public long generation;

    /** The count of written rows from which {@link #tryToMarkWritten} refuses. It must be zero while any row is watched. */
    public int writeLimit;

    int writtenCount;

    public Copies(long[] values) {
        this.values = values;
    }

    /** Includes a row that is not written yet in the commit, unless the limit is reached. */
    public final boolean tryToMarkWritten(OpenRow row) {
        if (writtenCount >= writeLimit) {
            return false;
        }
        row.state = OpenRow.WRITTEN;
        writtenCount++;
        return true;
    }
}
