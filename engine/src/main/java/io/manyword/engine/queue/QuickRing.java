package io.manyword.engine.queue;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.PairCommit;
import io.manyword.engine.rows.RowBranch;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;

/**
 * One client's offers to a {@link Ring} and polls of it, each as a commit of its own with no transaction around it. It must be
 * {@linkplain #isAdmitted admitted}, and the caller has seen the queue alive since the client's hazard was renewed.
 *
 * <p>Nothing that it reads counts until the commit has marked both rows, or until both heads have been read again. It leaves every
 * conflict, and all that looks like damage, to an ordinary transaction.
 */
public final class QuickRing extends PairCommit {
    public static final int DONE = 0;

    /** The queue was full for an offer, or empty for a poll. */
    public static final int REFUSED = 1;

    /** Nothing has changed, and a transaction must find the answer. */
    public static final int GAVE_UP = 2;

    private static final int NUMBER_BYTES = Ring.VALUE * Long.BYTES;

    /** One end of the queue. As arguments, these would not fit the registers. */
    private static final class End {
        final long target;
        final long place;

        /** Is laid over the number that a cell gets: all ones at the tail, and zeros at the head. */
        final long fills;

        End(Region region, long row, long fills) {
            this.fills = fills;
            target = targetOf(row, Ring.END_WORDS);
            place = RowFormat.locate(region, row, Ring.END_WORDS);
        }
    }

    private final End tail;
    private final End head;
    private final long firstTarget;
    private final long firstCell;
    private final long cellBytes;
    private final long capacity;
    private final int words;

    /** The capacity less one if it is a power of two, and otherwise negative. */
    private final long mask;

    /** How far one place covers the cells. */
    private final long locatedBytes;

    private final long firstCellPlace;
    private final long[] zeros;

    // What the running commit writes.
    private long nextCount;
    private long nextNumber;
    private long[] offered;

    public QuickRing(Attempt attempt, Ring ring) {
        super(attempt, RowBranch.COMMITTED_COUNTED, RowBranch.FAILED_COUNTED);
        firstCell = ring.cells.offset();
        firstTarget = targetOf(firstCell, ring.cells.words());
        cellBytes = ring.cellBytes();
        capacity = ring.capacity();
        words = ring.cells.words() - Ring.VALUE;
        zeros = new long[words];
        offered = zeros;
        tail = new End(region, ring.ends.find(Ring.TAIL), -1);
        head = new End(region, ring.ends.find(Ring.HEAD), 0);
        mask = Long.bitCount(capacity) == 1 ? capacity - 1 : -1;
        // Maps all cells, as relocating them requires.
        region.locate(firstCell + capacity * cellBytes - Long.BYTES, Long.BYTES);
        locatedBytes = Math.min(capacity, Region.MAX_LOCATED_BYTES / cellBytes) * cellBytes;
        firstCellPlace = region.locate(firstCell, (int) locatedBytes);
    }

    public int offer(long[] value) {
        // Storing a reference costs a garbage collector's barrier.
        if (offered != value) {
            offered = value;
        }
        return pass(region, tail);
    }

    /** Changes the target only if it has taken a row. */
    public int poll(long[] target) {
        Region memory = region;
        int result = pass(memory, head);
        if (result == DONE) {
            memory.readPlainAt(secondSpare + NUMBER_BYTES, target, 0, words);
        }
        return result;
    }

    @Override
    protected void writeHomes(Region memory) {
        memory.setPlainAt(firstPlace + RowFormat.HOME, nextCount);
        memory.setPlainAt(secondPlace + RowFormat.HOME, nextNumber);
        memory.writePlainAt(secondPlace + RowFormat.HOME + NUMBER_BYTES, nextNumber == 0 ? zeros : offered, 0, words);
    }

    /** Advances the end by one cell. */
    private int pass(Region memory, End end) {
        if (!prepare(Ring.END_WORDS, Ring.VALUE + words)) {
            return GAVE_UP;
        }
        firstPlace = end.place;
        long endVersion = memory.getVolatileAt(end.place);
        if (!isCommitted(endVersion)) {
            return GAVE_UP;
        }
        long count = memory.getPlainAt(firstPlace + RowFormat.HOME);
        // Any count must give a cell, since it may be torn or damaged.
        long distance = cellBytes * (mask >= 0 ? count & mask : (count & Long.MAX_VALUE) % capacity);
        long place = distance < locatedBytes ? firstCellPlace + distance : memory.relocate(firstCell + distance);
        secondPlace = place;
        describeTargets(memory, end.target, firstTarget + targetOf(distance, 0));
        // The other words of an end are only padding.
        memory.setPlainAt(firstSpare, count);
        memory.setPairPlainAt(firstSpare + Long.BYTES, 0, 0);
        long version = memory.getVolatileAt(place);
        if (!isCommitted(version)) {
            return GAVE_UP;
        }
        describeVersions(memory, endVersion, version);
        long number = memory.getPlainAt(place + RowFormat.HOME);
        long next = count + 1;
        if (number != (next & ~end.fills) || next <= 0) {
            boolean fits = next > 0 && number == ((next - capacity) & end.fills);
            return fits && areUnchanged(memory, firstPlace, endVersion, place, version) ? REFUSED : GAVE_UP;
        }
        nextCount = next;
        nextNumber = next & end.fills;
        memory.setPlainAt(secondSpare, number);
        memory.copyPlainAt(place + RowFormat.HOME + NUMBER_BYTES, secondSpare + NUMBER_BYTES, words);
        return commit(memory) ? DONE : GAVE_UP;
    }
}
