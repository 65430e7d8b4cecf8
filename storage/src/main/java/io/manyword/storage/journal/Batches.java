package io.manyword.storage.journal;

import java.util.concurrent.atomic.AtomicLongArray;
import org.agrona.collections.LongArrayList;

/**
 * One opener's memory of the batches that it has lately written, which spares a sync from reading all of them back. Any thread may use it.
 *
 * <p>A <em>batch</em> is the records that go to a file in one write. A file that was deleted, cut short or replaced by an older copy
 * has a gap, which runs on to the end of the file or to the start of some later write. So if no write ever starts between a batch's
 * first record and its last, and the file has those two, it has all between them. Three rules make sure of that:
 *
 * <ul>
 *   <li>All writers end their batches at the same {@linkplain #blockEnd places}, wherever their stretches began.
 *   <li>A stretch begins at a value of the written position. A batch is remembered only if that position passed it in one step.
 *   <li>A {@linkplain Directory.File#write write} that comes up short is not continued from the middle.
 * </ul>
 */
final class Batches {
    /** Small enough to stay in the processor's cache on its way to the kernel. */
    private static final int BLOCK_BYTES = 128 * 1024;

    private static final int SPAN_BITS = Integer.numberOfTrailingZeros(BLOCK_BYTES / Long.BYTES);
    private static final int PLACES = 4096;
    private static final int PLACES_IN_A_BLOCK = 8;

    /** A shorter batch is not worth remembering, so no two neighbours share a place. */
    private final int leastBytes;

    /** From {@link #of}. One that is overwritten is merely read back whole. */
    private final AtomicLongArray known = new AtomicLongArray(PLACES);

    Batches(Era era) {
        leastBytes = Math.max(Long.BYTES, Math.min(BLOCK_BYTES, era.segmentBytes()) / PLACES_IN_A_BLOCK);
    }

    /** A batch that has the record at that position has none that starts at or after the result. */
    static long blockEnd(long position, Segments segments) {
        return position + Math.min(BLOCK_BYTES - position % BLOCK_BYTES, segments.leftInSegment(position));
    }

    /** Packs the positions of a batch's first and last records. */
    static long of(long first, long last) {
        return ((first / Long.BYTES) << SPAN_BITS) | ((last - first) / Long.BYTES);
    }

    /** Takes the batches of a stretch over which the caller has moved the written position in one step. */
    void remember(LongArrayList batches) {
        for (int i = 0; i < batches.size(); i++) {
            long batch = batches.getLong(i);
            if (spanOf(batch) >= leastBytes) {
                known.set(placeOf(firstOf(batch)), batch);
            }
        }
    }

    /** Where the last record starts of a known batch that begins at that position, or else that position. */
    long lastRecordFrom(long position) {
        long batch = known.get(placeOf(position));
        return firstOf(batch) == position ? position + spanOf(batch) : position;
    }

    private int placeOf(long position) {
        return (int) (position / leastBytes % PLACES);
    }

    private static long firstOf(long batch) {
        return (batch >>> SPAN_BITS) * Long.BYTES;
    }

    private static long spanOf(long batch) {
        return (batch & ((1 << SPAN_BITS) - 1)) * Long.BYTES;
    }
}
