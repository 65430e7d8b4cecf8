package io.manyword.engine.rows;

import io.manyword.memory.SideWords;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/**
 * Repeats, outside the region, how many changes each slot has made. A copy of the region that misses a change is then
 * behind its mirror, however it was made.
 *
 * @param disguise is added to each count, so that a count of other times is never mistaken for one of these
 */
public record Mirror(SideWords words, int start, long disguise) {
    private static final int SLOT_BYTES = 128;
    private static final long MAX_LEAD = 1L << 40;

    public static int bytes(int slots) {
        return slots * SLOT_BYTES;
    }

    /** Whether the region lacks a change that the mirror has seen. Writers may be running. */
    public boolean isAheadOf(Slots slots) {
        return IntStream.range(0, slots.limits.slots())
                .anyMatch(slot -> isAhead(offsetOf(slot), () -> changesOf(slots, slot)));
    }

    /** Notes a count of the caller's own, which never falls. */
    public void note(int offset, long count) {
        words.setRelease(offset, count + disguise);
    }

    /** The count is read second, since it is written first. */
    public boolean isAhead(int offset, LongSupplier count) {
        long lead = words.getVolatile(offset) - disguise - count.getAsLong();
        return lead > 0 && lead < MAX_LEAD;
    }

    int offsetOf(int slot) {
        return start + slot * SLOT_BYTES;
    }

    private static long changesOf(Slots slots, int slot) {
        return slots.count(slot, Counter.COMMITS) + slots.count(slot, Counter.OTHER_CHANGES);
    }
}
