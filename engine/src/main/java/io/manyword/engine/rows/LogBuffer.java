package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One client's journal records that may not be in the journal's files yet.
 *
 * <p>A commit stages its record here before it starts. Once it has all its rows, it takes a <em>ticket</em>: its range
 * of bytes in the journal. Tickets are therefore in an order consistent with the commits. After the decision the
 * record is published, with its ticket in front. Only the owner writes here, so a stopped client spoils nothing.
 */
final class LogBuffer {
    private static final OutOfLine.Action<LogBuffer> RESTART = (log, words) -> log.restart((int) words);

    /** A client drains before it gets further ahead of the files, which bounds the memory that draining takes. */
    private static final long MAX_BACKLOG_BYTES = 16L << 20;

    /** An allowance for the threads that decide operations in order to write the journal. */
    private static final int SLOTLESS_HELPERS = 16;

    private final Slots slots;
    private final Region region;
    private final int slot;

    /** Null without a journal, when nothing is staged. */
    private final @Nullable Runnable drain;

    private final long extentPlace;
    private final long stagedPlace;
    private final long ticketPlace;
    private final long reservedPlace;
    private final long writtenPlace;
    private long extent;
    private long staged;
    private long buffer;

    /** The place of the buffer, which covers so many of its first bytes. */
    private long bufferPlace;

    private int locatedBytes;

    /** No published record has a later ticket. */
    private long lastTicket = Long.MAX_VALUE;

    LogBuffer(Slots slots, int slot, @Nullable Runnable drain) {
        this.drain = drain;
        this.slots = slots;
        this.region = slots.region;
        this.slot = slot;
        extentPlace = region.locate(slots.offset(slot, Slots.LOG_EXTENT), Long.BYTES);
        stagedPlace = region.locate(slots.offset(slot, Slots.STAGED_EXTENT), Long.BYTES);
        ticketPlace = region.locate(slots.offset(slot, Slots.TICKET), Long.BYTES);
        reservedPlace = region.locate(slots.reservedOffset, Long.BYTES);
        writtenPlace = region.locate(slots.writtenOffset, Long.BYTES);
        reload();
    }

    static long noTicket(long sequence) {
        return ~sequence;
    }

    static long takeTicket(Region region, long reservedPlace, long bytes) {
        while (true) {
            long ticket = region.getVolatileAt(reservedPlace);
            if (region.compareAndSetAt(reservedPlace, ticket, ticket + bytes)) {
                return ticket;
            }
        }
    }

    static long bufferCell(Slots slots, int slot, long extent) {
        return slots.offset(slot, Slots.LOG_BUFFER_CELLS + LogExtent.sizeClass(extent) * Long.BYTES);
    }

    /** The buffer that an extent lies in, which is zero only before the slot's first record. */
    static long bufferOf(Slots slots, int slot, long extent) {
        long buffer = slots.heap.blockOf(bufferCell(slots, slot, extent));
        if (buffer == 0 ? extent != 0 : LogExtent.words(extent) > LogExtent.capacity(LogExtent.sizeClass(extent))) {
            throw new DamagedRegionException(
                    "a journal buffer of an impossible size", slots.offset(slot, Slots.LOG_EXTENT));
        }
        return buffer;
    }

    /**
     * Whether so much can wait to be written. Past {@link #MAX_BACKLOG_BYTES} each slot runs one more operation, for which
     * it and each of its helpers may take a ticket.
     */
    static boolean isPossibleBacklog(Slots slots, long written, long reserved) {
        if (written < 0 || reserved < written || (written | reserved) % Long.BYTES != 0) {
            return false;
        }
        long excess = reserved - written - 2 * MAX_BACKLOG_BYTES;
        long bufferBytes = 0;
        long tickets = SLOTLESS_HELPERS;
        for (int slot = 0; excess > 0 && slot < slots.limits.slots(); slot++) {
            long extent = slots.get(slot, Slots.LOG_EXTENT);
            if (extent != 0) {
                bufferBytes += (long) LogExtent.capacity(LogExtent.sizeClass(extent)) * Long.BYTES;
                tickets++;
            }
        }
        return excess <= tickets * bufferBytes;
    }

    /** Forgets what it had cached, for recovery. */
    void reload() {
        extent = region.getVolatileAt(extentPlace);
        staged = region.getVolatileAt(stagedPlace);
        use(bufferOf(slots, slot, extent), extent);
        lastTicket = LogExtent.words(extent) == 0 ? -1 : region.getVolatile(slots.reservedOffset) - 1;
    }

    /** The most words that the record of the set's written rows takes. */
    static int recordWords(RowSet set) {
        int words = 1 + set.noteWords + set.appendixWords;
        for (OpenRow row = set.first, end = set.end(); row != end; row = set.after(row)) {
            words += row.isWritten() ? itemWords(set, row) : 0;
        }
        return words;
    }

    /** @param solo whether the commit takes the solo path, which succeeds only if no home has changed since it was read */
    void stageRows(RowSet set, boolean solo) {
        OpenRow first = set.first;
        OpenRow second = first.next;
        if (set.size == 2 && isPlain(first) && isPlain(second) && (set.noteWords | set.appendixWords) == 0) {
            stagePair(first, second, set.values);
        } else {
            stageAny(set, solo);
        }
    }

    /** Whether the row is written, and goes into the journal whole. */
    private static boolean isPlain(OpenRow row) {
        return row.state == OpenRow.WRITTEN && !row.inParts;
    }

    /** It has no loop. */
    private void stagePair(OpenRow first, OpenRow second, long[] values) {
        int words = 3 + first.words + second.words;
        long place = placeOf(stage(LogRecord.ROWS, words), (words - 1) * Long.BYTES);
        stageWhole(first, values, place);
        stageWhole(second, values, place + (1L + first.words) * Long.BYTES);
    }

    private void stageWhole(OpenRow row, long[] values, long place) {
        region.setPlainAt(place, row.address);
        region.writePlainAt(place + Long.BYTES, values, row.start, row.words);
    }

    private void stageAny(RowSet set, boolean solo) {
        if (set.appendixWords > 0 && set.appendix instanceof RecordBundle bundle) {
            bundle.writeTo(stage(LogRecord.ROWS, bundle.words()) - Long.BYTES);
            return;
        }
        // The copies' size is known without a pass through the rows, and is a bound that mostly fits.
        if (!mayStage(1 + set.size + set.usedWords + set.noteWords + set.appendixWords)) {
            makeRoom(recordWords(set));
        }
        long body = lead() + Long.BYTES;
        long at = body;
        boolean compares = solo && set.journalsParts;
        for (OpenRow row = set.first, end = set.end(); row != end; row = set.after(row)) {
            if (row.isWritten()) {
                at += (long) stageRow(set, row, at, compares) * Long.BYTES;
            }
        }
        setLength(LogRecord.ROWS, 1 + (int) ((at - body) / Long.BYTES) + set.noteWords + set.appendixWords);
        if (set.noteWords > 0) {
            region.writePlain(at, set.notes, 0, set.noteWords);
        }
        if (set.appendixWords > 0) {
            Objects.requireNonNull(set.appendix).writeTo(at + (long) set.noteWords * Long.BYTES);
        }
    }

    void stageOther(int type, long[] body) {
        region.writePlain(stage(type, 1 + body.length), body, 0, body.length);
    }

    void takeTicket() {
        region.setReleaseAt(ticketPlace, takeTicket(region, reservedPlace, LogExtent.recordBytes(extent, staged)));
    }

    /** Publishes or drops the staged record, if there is one. The slot must not be idle, or the record uncommitted. */
    void settle(boolean committed) {
        if (staged == extent) {
            return;
        }
        long ticket = region.getVolatileAt(ticketPlace);
        lastTicket = Math.max(lastTicket, ticket);
        if (committed) {
            region.setPlainAt(placeOf(buffer + (long) LogExtent.words(extent) * Long.BYTES, Long.BYTES), ticket);
            extent = staged;
            region.setReleaseAt(extentPlace, extent);
        } else {
            staged = extent;
            region.setReleaseAt(stagedPlace, staged);
        }
    }

    /** Returns the words of the item. */
    private int stageRow(RowSet set, OpenRow row, long at, boolean compares) {
        int words = itemWords(set, row);
        long place = placeOf(at, words * Long.BYTES);
        if (row.inParts) {
            PartialRows.stage(region, row, set, place);
            return words;
        }
        if (compares && row.state == OpenRow.HIDDEN && PartsItem.suits(row.words) && Head.atHome(row.version)) {
            long parts = PartsItem.differing(region, row, set.values);
            if (parts != 0) {
                PartsItem.stage(region, place, row, parts, set.values);
                return 2 + Parts.wordsIn(parts, row.words);
            }
        }
        stageWhole(row, set.values, place);
        return words;
    }

    private static int itemWords(RowSet set, OpenRow row) {
        return row.inParts ? PartialRows.itemWords(row, set) : 1 + row.words;
    }

    /** Returns where the record's body goes. */
    private long stage(int type, int words) {
        makeRoom(words);
        setLength(type, words);
        return lead() + Long.BYTES;
    }

    private void makeRoom(int words) {
        if (!mayStage(words)) {
            OutOfLine.run(RESTART, this, words);
        }
    }

    /** False if the buffer must start again first. It does that as soon as all its records are written. */
    private boolean mayStage(int words) {
        long written = region.getVolatileAt(writtenPlace);
        return buffer != 0
                && words < LogExtent.capacity(LogExtent.sizeClass(extent)) - LogExtent.words(extent)
                && lastTicket - written <= MAX_BACKLOG_BYTES
                && (lastTicket >= written || LogExtent.words(extent) == 0);
    }

    /** Where the next record goes, after the word for its ticket. */
    private long lead() {
        return buffer + (LogExtent.words(extent) + 1L) * Long.BYTES;
    }

    /** Nobody looks at the staged record before its commit starts, so its body may be written before this or after. */
    private void setLength(int type, int words) {
        staged = extent + 1 + words;
        region.setPlainAt(stagedPlace, staged);
        region.setPlainAt(placeOf(lead(), Long.BYTES), LogRecord.lead(type, words));
    }

    private void restart(int words) {
        if (lastTicket >= region.getVolatileAt(writtenPlace)) {
            region.reached(RowBranch.DRAINED_FULL_BUFFER);
            Objects.requireNonNull(drain).run();
        }
        int sizeClass = LogExtent.sizeClass(extent);
        while (words >= LogExtent.capacity(sizeClass)) {
            sizeClass++;
        }
        long restarted = LogExtent.restarted(extent, sizeClass);
        if (buffer == 0 || sizeClass != LogExtent.sizeClass(extent)) {
            use(
                    slots.heap.allocateInto(
                            bufferCell(slots, slot, restarted), (long) LogExtent.capacity(sizeClass) * Long.BYTES),
                    restarted);
        }
        extent = restarted;
        region.setReleaseAt(extentPlace, extent);
        // A collector that reads any of the new records must also see the new generation.
        VarHandle.storeStoreFence();
    }

    private void use(long block, long extentInIt) {
        long bytes = (long) LogExtent.capacity(LogExtent.sizeClass(extentInIt)) * Long.BYTES;
        int located = block == 0 ? 0 : (int) Math.min(Region.MAX_LOCATED_BYTES, bytes);
        bufferPlace = region.locate(block, located);
        locatedBytes = located;
        buffer = block;
    }

    private long placeOf(long offset, int bytes) {
        long distance = offset - buffer;
        return distance + bytes <= locatedBytes ? bufferPlace + distance : region.locate(offset, bytes);
    }
}
