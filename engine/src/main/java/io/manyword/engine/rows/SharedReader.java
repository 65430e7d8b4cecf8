package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Optimistic reads of single rows, by any number of threads at once and with no client. It writes nothing to the store, and
 * gives up on a row whose value is not committed and at home.
 */
public final class SharedReader {
    /** From {@link #begin}. No head of a row at home is negative. */
    public static final long UNSETTLED = -1;

    public final Region region;

    private final Slots slots;

    /** As in {@link RowReader}, to spare reads the status words, which writers keep changing. A stale element does no harm. */
    private final AtomicLongArray lastFamiliar = new AtomicLongArray(Limits.MAX_SLOTS);

    public SharedReader(Slots slots) {
        this.slots = slots;
        region = slots.region;
        for (int slot = 0; slot < slots.limits.slots(); slot++) {
            lastFamiliar.set(slot, RowReader.lastFamiliarAt(Status.sequence(slots.status(slot))));
        }
    }

    /** Returns the row's head, or {@link #UNSETTLED}. What is then read from its home counts only if {@link #isUnchanged}. */
    public long begin(long place) {
        long head = region.getVolatileAt(place);
        return RowReader.isFamiliar(lastFamiliar.getAcquire(Head.slot(head)), head) || hasSettled(head)
                ? head
                : UNSETTLED;
    }

    /** The place of the row's value. */
    public static long homeOf(long place) {
        return place + RowFormat.HOME;
    }

    public long wordAtHome(long place, int word) {
        return region.getPlainAt(place + RowFormat.HOME + (long) word * Long.BYTES);
    }

    /** Copies at least one word. */
    public void copyFromHome(long place, int firstWord, long[] target, int words) {
        region.readPlainAt(place + RowFormat.HOME + (long) firstWord * Long.BYTES, target, 0, words);
    }

    /** An operation that ended since {@link #begin} may have aborted, but then it took its mark away. */
    public boolean isUnchanged(long place, long head) {
        VarHandle.acquireFence();
        return region.getVolatileAt(place) == head;
    }

    private boolean hasSettled(long head) {
        int slot = Head.slot(head);
        if (!Head.atHome(head) || slot >= slots.limits.slots()) {
            return false;
        }
        long status = slots.status(slot);
        lastFamiliar.setRelease(slot, RowReader.lastFamiliarAt(Status.sequence(status)));
        return Status.sequence(status) != Head.sequence(head)
                || Status.state(status) == Status.IDLE
                || Status.isCommitted(status);
    }
}
