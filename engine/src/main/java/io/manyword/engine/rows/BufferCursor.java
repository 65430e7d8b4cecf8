package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;
import java.lang.invoke.VarHandle;

/** A {@link LogTailer}'s place in one slot's buffer, with a private copy of the committed records that follow it. */
final class BufferCursor {
    /** In place of a ticket, when the slot has no further record. */
    static final long NONE = Long.MAX_VALUE;

    final int slot;

    /** The status of an undecided operation that may hold the ticket that is sought, or zero. */
    long suspect;

    /** The last such status that outlasted the tailer's patience. */
    long outwaited;

    private final Slots slots;

    /** How much of which buffer has been copied. */
    private long copied;

    private final ScratchWords room = new ScratchWords();
    private long[] copy = room.words();
    private int end;

    /** The next record's lead in the copy, its position, and where the records that share its ticket end. */
    private int at;

    private long start;
    private int ticketEnd;

    BufferCursor(Slots slots, int slot) {
        this.slots = slots;
        this.slot = slot;
    }

    void rewind() {
        copied = 0;
        at = 0;
        ticketEnd = 0;
        end = 0;
    }

    /** The start of the first copied record that ends after the position. It reads no shared memory. */
    long peek(long position) {
        while (at < end) {
            if (at == ticketEnd) {
                enterTicket();
            }
            if (start + (long) LogRecord.words(copy[at]) * Long.BYTES > position) {
                return start;
            }
            take();
        }
        return NONE;
    }

    /**
     * As {@link #peek}, among all of the slot's commits so far. It may miss those that lie before the position that
     * {@link LogCollector#written} gives afterwards.
     */
    long fetch(long position) {
        long ticket = peek(position);
        if (ticket == NONE) {
            shrink();
            copyMore(position);
            ticket = peek(position);
        }
        return ticket;
    }

    /** Moves past the record that was peeked at, and returns where its lead is in {@link #words}. */
    int take() {
        int lead = at;
        int size = LogRecord.words(copy[lead]);
        at += size;
        start += (long) size * Long.BYTES;
        return lead;
    }

    long[] words() {
        return copy;
    }

    /** Lets go of a long copy whose records are all passed. */
    void shrink() {
        if (at >= end && copy.length > HeapShare.KEPT_WORDS) {
            room.release();
            copy = room.words();
        }
    }

    private void copyMore(long position) {
        long status = slots.status(slot);
        long ticket = slots.get(slot, Slots.TICKET);
        if (ticket >= 0 && ticket < position && ticket < LogCollector.written(slots)) {
            return;
        }
        long staged = slots.get(slot, Slots.STAGED_EXTENT);
        long published = slots.get(slot, Slots.LOG_EXTENT);
        // The owner may have stopped between its decision and publishing the record.
        boolean decided = Status.isCommitted(status);
        boolean unpublished = decided && slots.stillHas(slot, status) && staged != published;
        long extent = unpublished ? staged : decided ? slots.get(slot, Slots.LOG_EXTENT) : published;
        int first = LogExtent.sameGeneration(extent, copied) ? LogExtent.words(copied) : 0;
        int length = LogExtent.words(extent) - first;
        if (length <= 0) {
            return;
        }
        long buffer = LogBuffer.bufferOf(slots, slot, extent);
        if (copy.length < length) {
            copy = room.get(Math.max(LogExtent.capacity(0), length));
        }
        slots.region.readPlain(buffer + (long) first * Long.BYTES, copy, 0, length);
        VarHandle.acquireFence();
        // A buffer starts again only when all its records are written.
        if (LogExtent.sameGeneration(extent, slots.get(slot, Slots.LOG_EXTENT))) {
            if (unpublished) {
                slots.region.reached(LogTailer.Branch.READ_UNPUBLISHED);
                copy[LogExtent.words(published) - first] = ticket;
            }
            copied = extent;
            at = 0;
            ticketEnd = 0;
            end = length;
        }
    }

    private void enterTicket() {
        if (!LogRecord.areWhole(copy, at, end)) {
            throw new DamagedRegionException(
                    "a broken journal record in the buffer of the slot", slots.statusOffset(slot));
        }
        start = copy[at++];
        ticketEnd = at + (int) LogRecord.span(copy[at]);
    }
}
