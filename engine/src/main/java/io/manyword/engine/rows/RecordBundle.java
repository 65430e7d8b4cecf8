package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.util.Arrays;
import java.util.Objects;

/**
 * Several commits that take effect as one operation, and keep a journal record each. The operation writes each row once, with
 * its last value, and its ticket covers all the records. In the journal's files nothing shows that they were bundled.
 */
public final class RecordBundle implements RecordAppendix {
    /** Half of the smallest buffer, so that a collector can always copy a bundle in one part. */
    public static final int MAX_WORDS = LogExtent.capacity(0) / 2;

    private static final int FIRST_WORDS = 64;

    private final Region region;
    private long[] records = new long[FIRST_WORDS];
    private int length;
    private int count;

    public RecordBundle(Region region) {
        this.region = region;
    }

    /** Adds a record of rows, and returns where the caller must put its body in {@link #records}. All must fit {@link #MAX_WORDS}. */
    public int add(int bodyWords) {
        int lead = length;
        length += 1 + bodyWords;
        if (length > records.length) {
            records = Arrays.copyOf(records, Math.min(MAX_WORDS, 2 * length));
        }
        records[lead] = LogRecord.lead(LogRecord.ROWS, 1 + bodyWords);
        count++;
        return lead + 1;
    }

    /** Until the next {@link #add}. */
    public long[] records() {
        return records;
    }

    @Override
    public int words() {
        return length;
    }

    /** Commits the attempt with these records instead of its own. It must have written just what they add up to. */
    public boolean commit(Attempt attempt) {
        attempt.append(this);
        boolean committed = attempt.commit();
        for (int more = count - 1; committed && more > 0; more--) {
            Objects.requireNonNull(attempt.committer).countCommit();
        }
        return committed;
    }

    public void clear() {
        length = 0;
        count = 0;
    }

    @Override
    public void writeTo(long offset) {
        records[0] = LogRecord.spanning(records[0], length);
        region.writePlain(offset, records, 0, length);
    }
}
