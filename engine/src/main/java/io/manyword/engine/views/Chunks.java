package io.manyword.engine.views;

import io.manyword.engine.heap.Heap;

/**
 * Where the chunks of one place lie, and what their words mean. They get their space in segments, four to each doubling.
 *
 * <pre>
 * chunk    owner (view's id:40 held:1 slot:10), tail (view's id:40 words in use:16), records
 * record   lead (offset of the value:40 stamped:1 words:15), the stamp if it has one, the value without its last zeros
 * </pre>
 */
final class Chunks {
    static final int BYTES = 32 * 1024;
    static final int WORDS = BYTES / Long.BYTES;
    static final int TAIL = Long.BYTES;
    static final int FIRST_RECORD = 2;

    /** A longer value is saved as several records. */
    static final int PART_WORDS = 510;

    static final int NUMBER_BITS = 24;
    static final int MAX_CHUNKS = (1 << NUMBER_BITS) - 1;

    private static final int SEGMENTS = 84;
    static final int CELLS_BYTES = SEGMENTS * Long.BYTES;

    private static final int FIRST_SEGMENT_CHUNKS = 4;
    private static final int SLOT_BITS = 10;
    private static final long HELD = 1 << SLOT_BITS;
    private static final int COUNT_BITS = 16;
    private static final long STAMPED = 1 << (COUNT_BITS - 1);

    private final Heap heap;
    private final long cells;

    Chunks(Heap heap, long cells) {
        this.heap = heap;
        this.cells = cells;
    }

    /** Where a chunk lies, or zero if it has no space. */
    long find(int number) {
        return locate(number, false);
    }

    long allocate(int number) {
        return locate(number, true);
    }

    long allocatedBytes() {
        long bytes = 0;
        for (int segment = 0; segment < SEGMENTS && heap.blockOf(cellOf(segment)) != 0; segment++) {
            bytes += (long) chunksIn(segment) * BYTES;
        }
        return bytes;
    }

    static long heldBy(long id, int slot) {
        return (id << (SLOT_BITS + 1)) | HELD | slot;
    }

    static long released(long owner) {
        return owner & ~HELD;
    }

    static boolean isHeld(long owner) {
        return (owner & HELD) != 0;
    }

    static boolean isHeldBy(long owner, int slot) {
        return (owner & (2 * HELD - 1)) == (HELD | slot);
    }

    static long idOfOwner(long owner) {
        return owner >>> (SLOT_BITS + 1);
    }

    static long tail(long id, int words) {
        return (id << COUNT_BITS) | words;
    }

    /** A tail that an earlier view left means that there are no records yet. */
    static int wordsInUse(long tail, long id) {
        return tail >>> COUNT_BITS == id ? Math.min((int) tail & ((1 << COUNT_BITS) - 1), WORDS) : FIRST_RECORD;
    }

    static long lead(long offset, boolean stamped, int words) {
        return (offset << COUNT_BITS) | (stamped ? STAMPED : 0) | words;
    }

    static long offsetOf(long lead) {
        return lead >>> COUNT_BITS;
    }

    static boolean isStamped(long lead) {
        return (lead & STAMPED) != 0;
    }

    static int valueWords(long lead) {
        return (int) (lead & (STAMPED - 1));
    }

    /** The words of a record before its value. */
    static int leadingWords(long lead) {
        return isStamped(lead) ? 2 : 1;
    }

    static int recordWords(long lead) {
        return leadingWords(lead) + valueWords(lead);
    }

    private long locate(int number, boolean allocating) {
        int segment = 0;
        int within = number;
        for (; within >= chunksIn(segment); segment++) {
            within -= chunksIn(segment);
        }
        long start = heap.blockOf(cellOf(segment));
        if (start == 0 && allocating) {
            start = heap.allocateForGood(cellOf(segment), (long) chunksIn(segment) * BYTES);
        }
        return start == 0 ? 0 : start + (long) within * BYTES;
    }

    private long cellOf(int segment) {
        return cells + (long) segment * Long.BYTES;
    }

    private static int chunksIn(int segment) {
        return FIRST_SEGMENT_CHUNKS << (segment / 4);
    }
}
