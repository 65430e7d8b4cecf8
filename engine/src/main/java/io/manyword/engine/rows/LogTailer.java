package io.manyword.engine.rows;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads committed journal records straight from the slots' buffers, by merging them in the order of their tickets. It
 * needs no slot, and makes no system call.
 *
 * <p>A ticket that no buffer has a committed record for is filler, or else its operation is undecided. That matters only
 * once a later commit waits behind it. The tailer then gives the operation a moment, and decides it as any commit would.
 * A tailer that may not write cannot do that, so it hands out the later commits first. That is a serial order too: had
 * they depended on the undecided operation, they would have decided it.
 */
public final class LogTailer {
    /** What lies at a position. */
    public enum Found {
        /** A committed record. */
        RECORD,
        /** An undecided operation. The record that was found is a later one, which is not found again. */
        LATER_RECORD,
        /** Filler, up to {@link #end}. */
        FILLER,
        /** Something that is in the files, and may be in no buffer any more. */
        WRITTEN,
        /** The middle of a record. */
        NO_START,
        /** Nothing yet. */
        NOTHING
    }

    /** Rare branches. */
    public enum Branch {
        READ_UNPUBLISHED,
        PASSED_FILLER,
        DECIDED_HOLDER,
        OVERTOOK_HOLDER
    }

    /** Further behind the files than this, a record is unlikely to be in a buffer still. */
    private static final long FAR_BEHIND_BYTES = (long) LogExtent.capacity(0) * Long.BYTES;

    /** An operation gets this many times a commit's patience, since a reader should rarely cost a writer an attempt. */
    private static final int PATIENCE_FACTOR = 4;

    /** And one more for each so many bytes of its record, which it has yet to write into their rows. */
    private static final int BYTES_FOR_A_PATIENCE = 256;

    private static final long[] NO_WORDS = {};

    private final Slots slots;
    private final int patience;
    private final @Nullable Helper helper;
    private final @Nullable BufferCursor[] bySlot;

    /** The cursors of the slots that have ever staged a record. */
    private BufferCursor[] cursors = new BufferCursor[0];

    private long reserved;
    private long[] words = NO_WORDS;
    private int lead;
    private long start;
    private long end;

    /** @param mayWrite whether the region is writable */
    public LogTailer(Slots slots, Tactics tactics, boolean mayWrite) {
        this.slots = slots;
        patience = tactics.patience();
        helper = mayWrite ? new Helper(slots, Slots.NO_SLOT, 0) : null;
        bySlot = new BufferCursor[slots.limits.slots()];
    }

    /** Lets the next position be lower than the last. */
    public void rewind() {
        for (BufferCursor cursor : cursors) {
            cursor.rewind();
        }
    }

    /** Looks at a position, which is not below the last. It takes a bounded number of steps. */
    public Found read(long position) {
        for (BufferCursor cursor : cursors) {
            if (cursor.peek(position) == position) {
                return take(cursor, position, Found.RECORD);
            }
        }
        // An idle tailer reads only this word, and so stays out of the cache lines of the slots.
        if (position >= reserved) {
            reserved = LogCollector.reserved(slots);
            if (position >= reserved) {
                return Found.NOTHING;
            }
        }
        if (LogCollector.written(slots) - position > FAR_BEHIND_BYTES) {
            return Found.WRITTEN;
        }
        for (BufferCursor cursor : cursors) {
            if (cursor.fetch(position) == position) {
                return take(cursor, position, Found.RECORD);
            }
        }
        return survey(position);
    }

    /** Lets go of the room that long records took. The last one found is then gone. */
    public void shrink() {
        words = NO_WORDS;
        for (BufferCursor cursor : cursors) {
            cursor.shrink();
        }
    }

    /** Holds the record that was found, until the next call. */
    public long[] words() {
        return words;
    }

    /** Where the record's lead is in {@link #words}. */
    public int lead() {
        return lead;
    }

    /** The record's position. */
    public long start() {
        return start;
    }

    /** The position after the record, or after the filler. */
    public long end() {
        return end;
    }

    private Found survey(long position) {
        long bound = noteSuspects(position);
        BufferCursor first = firstCommitted(position);
        boolean decided = !hasSuspects();
        if (!decided && first != null && first.peek(position) > position) {
            decided = decideSuspects();
            // Whatever that commit or one with a lower ticket depends on was committed before it was seen. So a second
            // look at all slots finds that.
            meetNewSlots();
            first = firstCommitted(position);
        }
        long ticket = first == null ? BufferCursor.NONE : first.peek(position);
        if (first != null && ticket <= position) {
            return ticket == position ? take(first, ticket, Found.RECORD) : Found.NO_START;
        }
        if (LogCollector.written(slots) > position) {
            return Found.WRITTEN;
        }
        if (decided) {
            slots.region.reached(Branch.PASSED_FILLER);
            end = Math.min(bound, ticket);
            return Found.FILLER;
        }
        if (first == null) {
            return Found.NOTHING;
        }
        slots.region.reached(Branch.OVERTOOK_HOLDER);
        return take(first, ticket, Found.LATER_RECORD);
    }

    /** Returns a position before which only the suspects can still commit. */
    private long noteSuspects(long position) {
        // An operation that is not under way when its status is read takes a ticket from here on.
        long bound = reserved;
        for (int slot = 0; slot < bySlot.length; slot++) {
            if (slots.get(slot, Slots.STAGED_EXTENT) != 0) {
                BufferCursor cursor = cursorOf(slot);
                long status = slots.status(slot);
                cursor.suspect = 0;
                if (Status.state(status) == Status.SOLO || Status.state(status) == Status.MARKING) {
                    // It may be an earlier operation's, but a slot's tickets only rise.
                    long ticket = slots.get(slot, Slots.TICKET);
                    if (ticket > position) {
                        bound = Math.min(bound, ticket);
                    } else {
                        cursor.suspect = status;
                    }
                }
            }
        }
        return bound;
    }

    private boolean hasSuspects() {
        for (BufferCursor cursor : cursors) {
            if (cursor.suspect != 0) {
                return true;
            }
        }
        return false;
    }

    /** False if one is still undecided, which happens only to a tailer that may not write. */
    private boolean decideSuspects() {
        boolean decided = true;
        for (BufferCursor cursor : cursors) {
            if (cursor.suspect != 0 && !endsSoon(cursor)) {
                if (helper == null) {
                    decided = false;
                } else {
                    slots.region.reached(Branch.DECIDED_HOLDER);
                    helper.decideCurrentOperation(cursor.slot);
                }
            }
        }
        return decided;
    }

    private boolean endsSoon(BufferCursor cursor) {
        int slot = cursor.slot;
        long bytes = LogExtent.recordBytes(slots.get(slot, Slots.LOG_EXTENT), slots.get(slot, Slots.STAGED_EXTENT));
        long spins =
                cursor.outwaited == cursor.suspect ? 0 : patience * (PATIENCE_FACTOR + bytes / BYTES_FOR_A_PATIENCE);
        for (; slots.status(slot) == cursor.suspect; spins--) {
            if (spins <= 0) {
                cursor.outwaited = cursor.suspect;
                return false;
            }
            Thread.onSpinWait();
        }
        return true;
    }

    private @Nullable BufferCursor firstCommitted(long position) {
        BufferCursor first = null;
        long lowest = BufferCursor.NONE;
        for (BufferCursor cursor : cursors) {
            long ticket = cursor.fetch(position);
            if (ticket < lowest) {
                lowest = ticket;
                first = cursor;
            }
        }
        return first;
    }

    private void meetNewSlots() {
        for (int slot = 0; slot < bySlot.length; slot++) {
            if (bySlot[slot] == null && slots.get(slot, Slots.STAGED_EXTENT) != 0) {
                cursorOf(slot);
            }
        }
    }

    private Found take(BufferCursor cursor, long ticket, Found found) {
        words = cursor.words();
        lead = cursor.take();
        start = ticket;
        end = ticket + (long) LogRecord.words(words[lead]) * Long.BYTES;
        return found;
    }

    private BufferCursor cursorOf(int slot) {
        BufferCursor cursor = bySlot[slot];
        if (cursor == null) {
            cursor = new BufferCursor(slots, slot);
            bySlot[slot] = cursor;
            cursors = Arrays.copyOf(cursors, cursors.length + 1);
            cursors[cursors.length - 1] = cursor;
        }
        return cursor;
    }
}
