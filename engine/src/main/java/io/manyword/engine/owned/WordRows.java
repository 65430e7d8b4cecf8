package io.manyword.engine.owned;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Uninterruptibly;
import org.agrona.concurrent.IdleStrategy;

/** One client's access to the values: a row of one word for each index. Every call is lock-free. */
public final class WordRows {
    private static final int ROW_BYTES = RowFormat.bytes(1);

    private final Attempt attempt;
    private final IdleStrategy backOff;
    private final long offset;
    private final long firstAddress;
    private final Runnable checkNotDropped;

    /** @param firstAddress what the journal calls the first row */
    public WordRows(Attempt attempt, IdleStrategy backOff, long offset, long firstAddress, Runnable checkNotDropped) {
        this.attempt = attempt;
        this.backOff = backOff;
        this.offset = offset;
        this.firstAddress = firstAddress;
        this.checkNotDropped = checkNotDropped;
    }

    public long get(long index) {
        return attempt.reader().readWord(offset + index * ROW_BYTES, 1, 0);
    }

    /** Copies the values that distinct words had at one instant. */
    public void get(long[] indexes, long[] values) {
        backOff.reset();
        while (!tryToOpenAll(indexes)) {
            prepareRetry();
        }
        System.arraycopy(attempt.rows().values, 0, values, 0, indexes.length);
    }

    /** For the owner of these words, which nobody else can change meanwhile. */
    void getOwned(long[] indexes, long[] values) {
        checkNotDropped.run();
        for (int i = 0; i < values.length; i++) {
            values[i] = get(indexes[i]);
        }
    }

    /** For the owner: stores the values that differ. A snapshot or a drop can make it repeat, but no other update. */
    void setOwned(long[] indexes, long[] before, long[] after) {
        backOff.reset();
        while (!tryToCommit(indexes, before, after)) {
            prepareRetry();
        }
    }

    /** Ends a commit that an error cut short. Others could otherwise complete it under the words' next owner. */
    void settle() {
        attempt.settle();
    }

    private boolean tryToOpenAll(long[] indexes) {
        attempt.begin();
        for (long index : indexes) {
            if (open(index) == Attempt.CONFLICT) {
                return false;
            }
        }
        return true;
    }

    private boolean tryToCommit(long[] indexes, long[] before, long[] after) {
        attempt.begin();
        for (int i = 0; i < after.length; i++) {
            if (after[i] != before[i]) {
                int entry = open(indexes[i]);
                if (entry == Attempt.CONFLICT) {
                    return false;
                }
                attempt.rows().values[entry] = after[i];
                attempt.rows().markWritten(entry);
            }
        }
        return attempt.commit();
    }

    private int open(long index) {
        return attempt.open(offset + index * ROW_BYTES, firstAddress + index, 1);
    }

    private void prepareRetry() {
        Uninterruptibly.idle(backOff);
        checkNotDropped.run();
        attempt.countRetry();
    }
}
