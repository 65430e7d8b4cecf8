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

    private final long tail;
    private final long tailPlace;
    private final long head;
    private final long headPlace;
    private final long firstCell;
    private final long cellBytes;
    private final long capacity;
    private final int words;
    private final long[] zeros;

    /** The capacity less one if it is a power of two, and otherwise negative. */
    private final long mask;

    /** How far one place covers the cells. */
    private final long locatedBytes;

    private final long firstPlace;

    public QuickRing(Attempt attempt, Ring ring) {
        super(attempt, ring.cells.words());
        tail = ring.ends.find(Ring.TAIL);
        tailPlace = RowFormat.locate(region, tail, Ring.END_WORDS);
        head = ring.ends.find(Ring.HEAD);
        headPlace = RowFormat.locate(region, head, Ring.END_WORDS);
        firstCell = ring.cells.offset();
        cellBytes = ring.cellBytes();
        capacity = ring.capacity();
        words = ring.cells.words() - Ring.VALUE;
        zeros = new long[words];
        mask = Long.bitCount(capacity) == 1 ? capacity - 1 : -1;
        // Maps all cells, as relocating them requires.
        region.locate(firstCell + capacity * cellBytes - Long.BYTES, Long.BYTES);
        locatedBytes = Math.min(capacity, Region.MAX_LOCATED_BYTES / cellBytes) * cellBytes;
        firstPlace = region.locate(firstCell, (int) locatedBytes);
    }

    public int offer(long[] value, int start) {
        return pass(true, tail, tailPlace, value, start);
    }

    /** Changes the target only if it has taken a row. */
    public int poll(long[] target) {
        int result = pass(false, head, headPlace, zeros, 0);
        if (result == DONE) {
            region.readPlainAt(placeOfSavedValue() + NUMBER_BYTES, target, 0, words);
        }
        return result;
    }

    /** Advances one end, and gives the cell that it passes that value. */
    private int pass(boolean fills, long end, long endPlace, long[] value, int start) {
        // Held in a local, since the field would have to be loaded again after each head.
        Region memory = region;
        long endVersion = version(memory, end, endPlace);
        long count = memory.getPlainAt(endPlace + RowFormat.HOME);
        // Any count must give a cell, since it may be damaged.
        long distance = cellBytes * (mask >= 0 ? count & mask : (count & Long.MAX_VALUE) % capacity);
        long cell = firstCell + distance;
        long place = distance < locatedBytes ? firstPlace + distance : memory.relocate(cell);
        long version = version(memory, cell, place);
        long number = memory.getPlainAt(place + RowFormat.HOME);
        long next = count + 1;
        long newNumber = fills ? next : 0;
        if ((endVersion | version | count) < 0) {
            return GAVE_UP;
        }
        if (number != next - newNumber) {
            boolean fits = number == (fills ? next - capacity : 0);
            return fits && isUnchanged(place, version) && isUnchanged(endPlace, endVersion) ? REFUSED : GAVE_UP;
        }
        if (!mark(memory, end, endPlace, endVersion, cell, place, version)) {
            return GAVE_UP;
        }
        memory.setPlainAt(endPlace + RowFormat.HOME, next);
        memory.setPlainAt(place + RowFormat.HOME, newNumber);
        memory.writePlainAt(place + RowFormat.HOME + NUMBER_BYTES, value, start, words);
        return decide(memory) ? DONE : GAVE_UP;
    }
}
