package io.manyword.engine.queue;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.CountedAttempt;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;

/**
 * One client's offers to a {@link Ring} and polls of it, each as a commit of its own with no transaction around it. It must be
 * {@linkplain #isAdmitted admitted}, and the caller has seen the queue alive since the client's hazard was renewed.
 *
 * <p>Nothing that it reads counts until the commit has marked both rows, or until both heads have been read again. It leaves every
 * conflict, and all that looks like damage, to an ordinary transaction.
 */
public final class QuickRing extends CountedAttempt {
    public static final int DONE = 0;

    /** The queue was full for an offer, or empty for a poll. */
    public static final int REFUSED = 1;

    /** Nothing has changed, and a transaction must find the answer. */
    public static final int GAVE_UP = 2;

    private static final int NUMBER_BYTES = Ring.VALUE * Long.BYTES;

    /** One end, and what it does to the cells that it passes. As arguments, these would not fit the registers. */
    private static final class End {
        final long row;
        final long place;

        /** Is laid over the number that a cell gets: all ones at the tail, and zeros at the head. */
        final long fills;

        long[] value;

        End(Region region, long row, long fills, long[] value) {
            this.row = row;
            this.fills = fills;
            this.value = value;
            place = RowFormat.locate(region, row, Ring.END_WORDS);
        }
    }

    private final End tail;
    private final End head;
    private final long firstCell;
    private final long cellBytes;
    private final long capacity;
    private final int words;

    /** The capacity less one if it is a power of two, and otherwise negative. */
    private final long mask;

    /** How far one place covers the cells. */
    private final long locatedBytes;

    private final long firstPlace;

    /** Set during a second try, which follows one that has met an unfamiliar head. */
    private boolean hasLearned;

    public QuickRing(Attempt attempt, Ring ring) {
        super(attempt, ring.cells.words());
        firstCell = ring.cells.offset();
        cellBytes = ring.cellBytes();
        capacity = ring.capacity();
        words = ring.cells.words() - Ring.VALUE;
        long[] zeros = new long[words];
        tail = new End(region, ring.ends.find(Ring.TAIL), -1, zeros);
        head = new End(region, ring.ends.find(Ring.HEAD), 0, zeros);
        mask = Long.bitCount(capacity) == 1 ? capacity - 1 : -1;
        // Maps all cells, as relocating them requires.
        region.locate(firstCell + capacity * cellBytes - Long.BYTES, Long.BYTES);
        locatedBytes = Math.min(capacity, Region.MAX_LOCATED_BYTES / cellBytes) * cellBytes;
        firstPlace = region.locate(firstCell, (int) locatedBytes);
    }

    public int offer(long[] value) {
        End end = tail;
        // Storing a reference costs a garbage collector's barrier.
        if (end.value != value) {
            end.value = value;
        }
        return pass(end);
    }

    /** Changes the target only if it has taken a row. */
    public int poll(long[] target) {
        int result = pass(head);
        if (result == DONE) {
            region.readPlainAt(placeOfSavedValue() + NUMBER_BYTES, target, 0, words);
        }
        return result;
    }

    /** Advances the end by one cell. */
    private int pass(End end) {
        // Held in locals, since the fields would have to be loaded again after each head.
        Region memory = region;
        long endPlace = end.place;
        long endVersion = memory.getVolatileAt(endPlace);
        long count = memory.getPlainAt(endPlace + RowFormat.HOME);
        // Any count must give a cell, since it may be torn or damaged.
        long distance = cellBytes * (mask >= 0 ? count & mask : (count & Long.MAX_VALUE) % capacity);
        long place = distance < locatedBytes ? firstPlace + distance : memory.relocate(firstCell + distance);
        long version = memory.getVolatileAt(place);
        if (!areFamiliar(endVersion, version)) {
            return hasLearned ? GAVE_UP : learnAndPass(end, firstCell + distance);
        }
        long number = memory.getPlainAt(place + RowFormat.HOME);
        long next = count + 1;
        if (number != (next & ~end.fills) || next <= 0) {
            boolean fits = next > 0 && number == ((next - capacity) & end.fills);
            return fits && isUnchanged(place, version) && isUnchanged(endPlace, endVersion) ? REFUSED : GAVE_UP;
        }
        if (!mark(memory, end.row, endPlace, endVersion, firstCell + distance, place, version)) {
            return GAVE_UP;
        }
        memory.setPlainAt(endPlace + RowFormat.HOME, next);
        memory.setPlainAt(place + RowFormat.HOME, next & end.fills);
        memory.writePlainAt(place + RowFormat.HOME + NUMBER_BYTES, end.value, 0, words);
        return decide(memory) ? DONE : GAVE_UP;
    }

    private int learnAndPass(End end, long cell) {
        learnOf(end.row);
        learnOf(cell);
        hasLearned = true;
        try {
            return pass(end);
        } finally {
            hasLearned = false;
        }
    }
}
