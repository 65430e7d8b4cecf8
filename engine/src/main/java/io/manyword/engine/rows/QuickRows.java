package io.manyword.engine.rows;

import io.manyword.memory.Region;

/**
 * The few rows of a quick try: an attempt whose caller knows that they differ, and that its commit has nothing to do but write
 * them.
 */
public final class QuickRows {
    /** How a try's commit ended. */
    public enum Branch {
        COMMITTED,
        FAILED
    }

    /** From {@link #open}: the rows that were read so far are out of date. */
    public static final int GAVE_UP = Attempt.CONFLICT;

    public static final long NO_EPOCH = Committer.NO_EPOCH;

    private final Attempt attempt;
    private final RowSet set;
    private final Region region;

    public QuickRows(Attempt attempt) {
        this.attempt = attempt;
        set = attempt.rows();
        region = attempt.region;
    }

    /** Returns the epoch word in which a commit has no journal, view or gate to see to. Without one the try must not go on. */
    public long begin() {
        attempt.begin();
        return attempt.committer == null ? NO_EPOCH : attempt.committer.routineEpoch();
    }

    /** Copies a row that is not open yet and lies in a range that has been located. Returns its entry, or {@link #GAVE_UP}. */
    public int open(long offset, long address, int words) {
        OpenRow next = set.end();
        next.aim(offset, region.relocate(offset), address, words);
        return set.tryToAdd(next) ? set.size - 1 : openWithCare(offset, address, words);
    }

    /** The private copies. Opening a row may replace the array. */
    public long[] values() {
        return set.values;
    }

    public int start(int entry) {
        return set.start(entry);
    }

    /** Includes an open row in the commit, and returns {@link #values}. */
    public long[] write(int entry) {
        set.markWritten(entry);
        return set.values;
    }

    /** Whether an open row still has the version that was read, after all that the caller has read so far. */
    public boolean isCurrent(int entry) {
        return attempt.isCurrent(set.entry(entry));
    }

    /** If it fails, the client's next attempt counts as a retry. */
    public boolean commit() {
        if (attempt.commit()) {
            region.reached(Branch.COMMITTED);
            return true;
        }
        region.reached(Branch.FAILED);
        attempt.countRetry();
        return false;
    }

    private int openWithCare(long offset, long address, int words) {
        return set.find(offset) < 0 ? attempt.open(offset, address, words) : GAVE_UP;
    }
}
