package io.manyword.engine.dcas;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;

/**
 * A private copy of one slot's task, and the way to the shared one.
 *
 * <pre>
 * reference   sequence:52 slot:10, never zero
 * shared      status (sequence:52 state:2), then first, second, the old and new word of each, and priority
 * </pre>
 */
final class Task {
    /** Each has two cache lines to itself. */
    static final int BYTES = 128;

    /** Being written. */
    static final int BLANK = 0;

    static final int UNDECIDED = 1;
    static final int SUCCEEDED = 2;
    static final int FAILED = 3;

    /** Its slot has gone on to another task, so this one has had all the effect that it will have. */
    static final int GONE = -1;

    static final int SLOT_BITS = 10;

    private static final int STATE_BITS = 2;
    private static final long LAST_SEQUENCE = (1L << 52) - 1;
    private static final int FIELDS = 7;

    long reference;
    int state;
    long first;
    long second;
    long oldFirst;
    long newFirst;
    long oldSecond;
    long newSecond;
    long priority;

    private final Region region;
    private final long table;
    private final int slots;
    private final long length;
    private final long[] fields = new long[FIELDS];

    Task(Region region, long table, int slots, long length) {
        this.region = region;
        this.table = table;
        this.slots = slots;
        this.length = length;
    }

    static int slotOf(long reference) {
        return (int) reference & ((1 << SLOT_BITS) - 1);
    }

    /** Copies the task. False if it is gone, or the reference is zero. */
    boolean load(long wanted) {
        reference = wanted;
        if (wanted == 0 || refresh() == GONE) {
            state = GONE;
            return false;
        }
        region.readPlain(statusOffset() + Long.BYTES, fields, 0, FIELDS);
        first = fields[0];
        second = fields[1];
        oldFirst = fields[2];
        newFirst = fields[3];
        oldSecond = fields[4];
        newSecond = fields[5];
        priority = fields[6];
        VarHandle.acquireFence();
        if (refresh() == GONE) {
            return false;
        }
        // Unchecked, a damaged task would be written back outside its array.
        if (first < 0 || first >= length || second < 0 || second >= length) {
            throw new DamagedRegionException("a DCAS on a word beyond its array", statusOffset());
        }
        return true;
    }

    /** Copies whatever task the slot has now. */
    boolean loadCurrent(int slot) {
        reference = slot;
        long sequence = region.getVolatile(statusOffset()) >>> STATE_BITS;
        return load(sequence == 0 ? 0 : (sequence << SLOT_BITS) | slot);
    }

    /** Reads the state again. */
    int refresh() {
        long status = region.getVolatile(statusOffset());
        int shared = (int) status & ((1 << STATE_BITS) - 1);
        state = status >>> STATE_BITS == reference >>> SLOT_BITS && shared != BLANK ? shared : GONE;
        return state;
    }

    /** Decides the task unless it is decided, and returns the state that it then has. */
    int decide(int outcome) {
        if (state == UNDECIDED && region.compareAndSet(statusOffset(), status(UNDECIDED), status(outcome))) {
            state = outcome;
        } else if (state == UNDECIDED) {
            refresh();
        }
        return state;
    }

    /** Makes these fields the slot's next task. Its last one must have been written back, or be unable to succeed. */
    void publish(int slot) {
        reference = slot;
        long last = region.getVolatile(statusOffset()) >>> STATE_BITS;
        reference = ((last == LAST_SEQUENCE ? 1 : last + 1) << SLOT_BITS) | slot;
        region.setRelease(statusOffset(), status(BLANK));
        // Whoever reads any new field must find the old task gone.
        VarHandle.storeStoreFence();
        fields[0] = first;
        fields[1] = second;
        fields[2] = oldFirst;
        fields[3] = newFirst;
        fields[4] = oldSecond;
        fields[5] = newSecond;
        fields[6] = priority;
        region.writePlain(statusOffset() + Long.BYTES, fields, 0, FIELDS);
        region.setRelease(statusOffset(), status(UNDECIDED));
        state = UNDECIDED;
    }

    void set(long firstIndex, long firstOld, long firstNew, long secondIndex, long secondOld, long secondNew) {
        first = firstIndex;
        oldFirst = firstOld;
        newFirst = firstNew;
        second = secondIndex;
        oldSecond = secondOld;
        newSecond = secondNew;
    }

    /** Writes a successful task's new words over its old ones, wherever they still are. */
    void writeBack(long firstWord, long secondWord) {
        if (state == SUCCEEDED) {
            if (region.getVolatile(firstWord) == oldFirst) {
                region.compareAndSet(firstWord, oldFirst, newFirst);
            }
            if (region.getVolatile(secondWord) == oldSecond) {
                region.compareAndSet(secondWord, oldSecond, newSecond);
            }
        }
    }

    private long status(int ofState) {
        return ((reference >>> SLOT_BITS) << STATE_BITS) | ofState;
    }

    void checkSlot(int slot) {
        if (slot >= slots) {
            throw new DamagedRegionException("a reference to the task of slot " + slot + ", beyond the tasks", table);
        }
    }

    private long statusOffset() {
        checkSlot(slotOf(reference));
        return table + (long) slotOf(reference) * BYTES;
    }
}
