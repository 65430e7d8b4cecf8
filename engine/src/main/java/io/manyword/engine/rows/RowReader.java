package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;

/**
 * One client's reads of rows. It writes nothing, so it also serves read-only openers.
 *
 * <p>It remembers how far each slot's operations had got when it last looked. A head from before that point is
 * <em>familiar</em>: it is committed, and was so before that look. That lets a transaction read n rows in O(n) steps
 * with no global clock, since only an unfamiliar head can be newer than the rows that it already has.
 */
public final class RowReader {
    /** From {@link #tryToReadWord}. A word may really have this value, and is then merely read the slower way. It fits
     * in an instruction's 32 bits. */
    public static final long NOT_READ = -1_891_996_643;

    /** Moves a sequence number to the top of a word, where subtraction compares across the wrap. */
    private static final int SEQUENCE_TO_TOP = Long.numberOfLeadingZeros(Head.SEQUENCE_MASK);

    private static final int HEAD_TO_TOP = SEQUENCE_TO_TOP - Head.SLOT_BITS;

    private final Region region;
    private final long[] oneWord = new long[1];
    final Sighting sighting;
    final long[] lastFamiliar = new long[Limits.MAX_SLOTS];

    public RowReader(Slots slots) {
        region = slots.region;
        sighting = new Sighting(slots);
        for (int slot = 0; slot < slots.limits.slots(); slot++) {
            learn(slot, Status.sequence(slots.status(slot)));
        }
    }

    /** The place of a row, for an optimistic read, which changes nothing in this object. */
    public long locate(long row, int words) {
        return RowFormat.locate(region, row, words);
    }

    /** Starts an optimistic read. Go on only if the result is familiar. */
    public long head(long place) {
        return region.getVolatileAt(place);
    }

    public boolean isFamiliar(long head) {
        return isFamiliar(lastFamiliar, head);
    }

    /**
     * A whole optimistic read of one word.
     *
     * @param memory this reader's region, which the caller has at hand
     */
    public long tryToReadWord(Region memory, long place, int word) {
        long[] known = lastFamiliar;
        long head = memory.getVolatileAt(place);
        if (!isFamiliar(known, head)) {
            return NOT_READ;
        }
        long value = memory.getPlainAt(place + RowFormat.HOME + (long) word * Long.BYTES);
        VarHandle.acquireFence();
        return memory.getVolatileAt(place) == head ? value : NOT_READ;
    }

    /** Counts only if the head is familiar and {@link #isUnchanged} afterwards. */
    public long wordAtHome(long place, int word) {
        return region.getPlainAt(place + RowFormat.HOME + (long) word * Long.BYTES);
    }

    public boolean isUnchanged(long place, long head) {
        VarHandle.acquireFence();
        return region.getVolatileAt(place) == head;
    }

    /** Changes with every commit to the row, and now and then without one. */
    public long version(long row) {
        return sighting.look(row);
    }

    /** Copies a value atomically, unless another client changes the row meanwhile. */
    public boolean tryToRead(long row, int words, long[] target, int start) {
        look(row);
        sighting.copyValue(words, 0, words, target, start);
        return sighting.stillHolds();
    }

    /** Reads one word of a value atomically, whatever state the row is in. */
    public long readWord(long row, int words, int word) {
        while (true) {
            look(row);
            sighting.copyValue(words, word, 1, oneWord, 0);
            if (sighting.stillHolds()) {
                return oneWord[0];
            }
        }
    }

    /** Copies a value atomically, whatever state the row is in, and returns its version. */
    public long read(long row, int words, long[] target, int start) {
        while (true) {
            long version = look(row);
            sighting.copyValue(words, 0, words, target, start);
            if (sighting.stillHolds()) {
                return version;
            }
        }
    }

    /** Learns nothing, so a transaction's checks do not move the point that they are checking for. */
    boolean isCurrent(OpenRow row) {
        return region.getVolatileAt(row.place) == row.version || sighting.look(row.offset) == row.version;
    }

    /** Copies the value of the version that was read, if the row still has that. It learns nothing either. */
    boolean readVersion(OpenRow row, long[] target, int start) {
        if (Head.atHome(row.version)) {
            region.readPlainAt(row.place + RowFormat.HOME, target, start, row.words);
            if (isUnchanged(row.place, row.version)) {
                return true;
            }
        }
        while (sighting.look(row.offset) == row.version) {
            sighting.copyValue(row.words, 0, row.words, target, start);
            if (sighting.stillHolds()) {
                return true;
            }
        }
        return false;
    }

    /** Records that the slot has finished every operation before {@code sequence}. */
    void learn(int slot, long sequence) {
        lastFamiliar[slot] = lastFamiliarAt(sequence);
    }

    static long lastFamiliarAt(long sequence) {
        return (Math.max(sequence, 1) << SEQUENCE_TO_TOP) - 1;
    }

    static boolean isFamiliar(long[] lastFamiliar, long head) {
        return isFamiliar(lastFamiliar[Head.slot(head)], head);
    }

    static boolean isFamiliar(long lastFamiliar, long head) {
        return distance(lastFamiliar, head) >= 0;
    }

    /** Zero for a familiar head, and otherwise one. */
    static long unfamiliarity(long lastFamiliar, long head) {
        return distance(lastFamiliar, head) >>> (Long.SIZE - 1);
    }

    /** Negative for a head that is later, or not at home. */
    private static long distance(long lastFamiliar, long head) {
        return (lastFamiliar - (head << HEAD_TO_TOP)) | head;
    }

    long look(long row) {
        long version = sighting.look(row);
        if (Head.isAway(sighting.head)) {
            region.reached(RowBranch.READ_AWAY);
        } else {
            learn(Head.slot(sighting.head), Status.sequence(sighting.status));
        }
        if (sighting.isMarked()) {
            region.reached(RowBranch.READ_UNDER_MARK);
        }
        return version;
    }
}
