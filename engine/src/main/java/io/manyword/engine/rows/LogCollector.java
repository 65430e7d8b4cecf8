package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Arrays;

/**
 * Assembles the next stretch of the journal from all slots' buffers. It needs no slot and waits for nobody.
 *
 * <p>The journal's content is a function of the tickets alone, so any number of collectors may write overlapping
 * stretches to the files, in any order and however late: they write the same bytes.
 */
public final class LogCollector {
    private static final long MAX_BYTES_AT_REST = 1L << 28;

    /** A slot's buffer is read in parts of this size, which stay in the processor's first cache. */
    private static final int PART_WORDS = 1 << 11;

    private final Slots slots;
    private final Region region;
    private final Helper helper;
    private final ScratchWords stretch = new ScratchWords();
    private long[] copy = new long[0];
    private long base;
    private long from;
    private long to;
    private long lastRecordEnd;

    public LogCollector(Slots slots, Tactics tactics) {
        this.slots = slots;
        this.region = slots.region;
        helper = new Helper(slots, Slots.NO_SLOT, tactics.patience());
    }

    /** The position after the last ticket. Every commit so far lies before it. */
    public static long reserved(Slots slots) {
        return slots.region.getVolatile(slots.reservedOffset);
    }

    /** The position up to which the files are complete. */
    public static long written(Slots slots) {
        return slots.region.getVolatile(slots.writtenOffset);
    }

    /** Sets where the journal goes on, in a store that nobody else has open yet. */
    public static void startAt(Slots slots, long position) {
        slots.region.setVolatile(slots.reservedOffset, position);
        slots.region.setVolatile(slots.writtenOffset, position);
    }

    /** Lets the buffers forget the records before that position: they are written, or their journal is lost. */
    public static void discardBefore(Slots slots, long position) {
        for (long written = written(slots); written < position; written = written(slots)) {
            slots.region.compareAndSet(slots.writtenOffset, written, position);
        }
    }

    /** Moves the journal on by one word of filler, and returns a position that lies beyond all earlier ones. */
    public static long skip(Slots slots) {
        return LogBuffer.takeTicket(slots.region, slots.region.locate(slots.reservedOffset, Long.BYTES), Long.BYTES)
                + Long.BYTES;
    }

    /** Collects everything that is not known to be written, up to the last ticket. False if there is nothing. */
    public boolean collect() {
        base = written(slots);
        to = reserved(slots);
        from = base;
        if (base == to) {
            return false;
        }
        // Had this thread been paused between the two reads, the stretch between them could be of any length.
        if (written(slots) != base) {
            base = Math.min(written(slots), to);
        }
        gather(true);
        // A buffer starts again only when all its records are written, so whatever was missed lies before this.
        from = Math.min(written(slots), to);
        if (from == to) {
            stretch.release();
        }
        return from < to;
    }

    /**
     * Collects from {@code position} on, in a region whose clients are all dead, and writes nothing. The stretch is empty
     * if the buffers may have been reused since that position, or claim more than they can hold.
     */
    public void collectAtRest(long position) {
        long reserved = reserved(slots);
        boolean held = written(slots) <= position && position < reserved && reserved - position <= MAX_BYTES_AT_REST;
        base = position;
        from = position;
        to = held ? reserved : position;
        lastRecordEnd = position;
        gather(false);
        // Filler at the end may stand for a commit that a feed has shown, and whose pages never reached the disk.
        to = lastRecordEnd;
    }

    public long from() {
        return from;
    }

    public long to() {
        return to;
    }

    /** Holds the stretch, from {@link #firstWord}. */
    public long[] words() {
        return stretch.words();
    }

    public int firstWord() {
        return (int) ((from - base) / Long.BYTES);
    }

    /** Records that the collected stretch is in the files. True if the written position has thereby passed all of it in one step. */
    public boolean markWritten() {
        boolean inOneStep = region.compareAndSet(slots.writtenOffset, from, to);
        if (!inOneStep) {
            discardBefore(slots, to);
        }
        stretch.release();
        return inOneStep;
    }

    private void gather(boolean live) {
        if ((live && !LogBuffer.isPossibleBacklog(slots, base, to))
                || (to - base) / Long.BYTES > ScratchWords.MAX_WORDS) {
            throw new DamagedRegionException("an impossible journal position", slots.reservedOffset);
        }
        int count = (int) ((to - base) / Long.BYTES);
        Arrays.fill(stretch.get(count), 0, count, LogRecord.FILLER);
        for (int slot = 0; slot < slots.limits.slots(); slot++) {
            gatherFrom(slot, live);
        }
    }

    private void gatherFrom(int slot, boolean live) {
        if (slots.get(slot, Slots.STAGED_EXTENT) == 0) {
            return;
        }
        if (live) {
            // An operation that starts after this takes a ticket beyond the stretch.
            helper.decideCurrentOperation(slot);
        }
        long status = slots.status(slot);
        long ticket = slots.get(slot, Slots.TICKET);
        long extent = slots.get(slot, Slots.STAGED_EXTENT);
        boolean unpublished = Status.isCommitted(status) && slots.stillHas(slot, status);
        if (ticket >= 0 && ticket < base) {
            return;
        }
        if (unpublished) {
            region.reached(RowBranch.COLLECTED_UNPUBLISHED);
        } else {
            extent = slots.get(slot, Slots.LOG_EXTENT);
        }
        long buffer = LogBuffer.bufferOf(slots, slot, extent);
        int length = LogExtent.words(extent);
        int partWords = PART_WORDS;
        for (int done = 0; done < length; ) {
            long part = buffer + (long) done * Long.BYTES;
            int copied = Math.min(length - done, partWords);
            if (copy.length < copied) {
                copy = new long[partWords];
            }
            region.readPlain(part, copy, 0, copied);
            VarHandle.acquireFence();
            if (!LogExtent.sameGeneration(extent, slots.get(slot, Slots.LOG_EXTENT))) {
                return;
            }
            int placed = place(part, copied, length - done, unpublished ? ticket : -1);
            if (placed == 0 && partWords > PART_WORDS) {
                throw new DamagedRegionException(
                        "a broken journal record in the buffer of the slot", slots.statusOffset(slot));
            }
            // A bundle is checked as a whole, and may need more room.
            partWords = placed == 0 ? 1 + RecordBundle.MAX_WORDS : PART_WORDS;
            done += placed;
        }
    }

    /**
     * Places the records that begin in the copied part, and returns their words. It stops before a broken one, and before a bundle that
     * is not all in the part. Any other that reaches beyond the part is read from the buffer. If that has started again meanwhile, the
     * record is written already, and nobody looks at its place.
     *
     * @param length the words from the part's start to the end of the last record
     */
    private int place(long part, int copied, int length, long ticketOfLast) {
        long[] source = copy;
        long[] target = stretch.words();
        int at = 0;
        while (at + 1 < copied) {
            long span = LogRecord.span(source[at + 1]);
            if (span != LogRecord.words(source[at + 1])
                    ? !LogRecord.areWhole(source, at, copied)
                    : span < 1 || span >= length - at) {
                break;
            }
            int size = (int) span;
            long ticket = at + 1 + size == length && ticketOfLast >= 0 ? ticketOfLast : source[at];
            if (ticket >= base && ticket < to) {
                int start = (int) ((ticket - base) / Long.BYTES);
                if (at + size < copied) {
                    System.arraycopy(source, at + 1, target, start, size);
                } else {
                    region.readPlain(part + (at + 1L) * Long.BYTES, target, start, size);
                    VarHandle.acquireFence();
                }
                lastRecordEnd = Math.max(lastRecordEnd, ticket + (long) size * Long.BYTES);
            }
            at += 1 + size;
        }
        return at;
    }
}
