package io.manyword.engine.owned;

import io.manyword.engine.krmw.BLocalRmw;
import io.manyword.memory.Region;
import org.agrona.concurrent.IdleStrategy;

/**
 * Where the words that record ownership lie. They hold no value, and zeros mean that nobody owns anything.
 *
 * <pre>
 * for each seat, 128 bytes apart: whether it is engaged; then the block of a BLocalRmw with no values
 * </pre>
 */
public final class Ownership {
    /** A commit has room for this many rows, whatever the store's limits are. */
    public static final int MAX_INDEXES = 128;

    private static final int SEAT_BYTES = 128;

    final Region region;
    final BLocalRmw.Shape shape;

    private final long offset;

    public Ownership(Region region, long offset, long length, int maxIndexes, int seats) {
        this.region = region;
        this.offset = offset;
        shape = shape(length, maxIndexes, seats);
    }

    public static long bytes(long length, int maxIndexes, int seats) {
        return (long) seats * SEAT_BYTES + shape(length, maxIndexes, seats).bytes();
    }

    /** Whether others may be waiting for the seat's holder. A seat that is not engaged can change hands. */
    public boolean isEngaged(int seat) {
        return region.getVolatile(engagedFlag(seat)) != 0;
    }

    long engagedFlag(int seat) {
        return offset + (long) seat * SEAT_BYTES;
    }

    BLocalRmw participant(int seat, IdleStrategy waiting) {
        return new BLocalRmw(region, engagedFlag(shape.slots()), shape, seat, waiting);
    }

    private static BLocalRmw.Shape shape(long length, int maxIndexes, int seats) {
        return new BLocalRmw.Shape(length, seats, maxIndexes, false);
    }
}
