package io.manyword.engine.values;

import static io.manyword.engine.values.Piece.UNIT_BYTES;

import io.manyword.memory.Region;

/**
 * Fetches into the cache the first kilobyte of the room that a client will probably write next. It only reads, so it does no harm
 * once that room is another's.
 *
 * <p>Its misses overlap only those of the next few hundred instructions. So it works out the place beforehand, and has no loop.
 */
public final class WarmUp {
    private static final int GROUP_BYTES = 4 * UNIT_BYTES;
    private static final int MOST_BYTES = 4 * GROUP_BYTES;

    private final Region region;
    private long first;

    /** Zero if there is nothing to fetch. */
    private int bytes;

    /** Keeps the compiler from leaving the reads out. */
    @SuppressWarnings("UnusedVariable")
    private long sum;

    public WarmUp(Region region) {
        this.region = region;
    }

    /** Does nothing the second time. */
    public void run() {
        int span = bytes;
        bytes = 0;
        if (span >= GROUP_BYTES) {
            int last = span - GROUP_BYTES;
            sum = group(0) + group(Math.min(GROUP_BYTES, last)) + group(Math.min(2 * GROUP_BYTES, last)) + group(last);
        } else if (span > 0) {
            sum = line(0) + line(span / 2) + line(span - UNIT_BYTES);
        }
    }

    void aim(ValueSpace space, long piece) {
        first = space.placeOf(piece);
        bytes = Math.min(MOST_BYTES, Piece.units(piece) * UNIT_BYTES);
    }

    private long group(int at) {
        return line(at) + line(at + UNIT_BYTES) + line(at + 2 * UNIT_BYTES) + line(at + 3 * UNIT_BYTES);
    }

    private long line(int at) {
        return region.getPlainAt(first + at);
    }
}
