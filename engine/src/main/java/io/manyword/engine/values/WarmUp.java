package io.manyword.engine.values;

import static io.manyword.engine.values.Piece.UNIT_BYTES;

import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;

/**
 * Fetches into the cache the first kilobyte of the room that a client will probably write next. It only reads, so it does no harm
 * once that room is another's.
 *
 * <p>Its misses overlap only those of the next few hundred instructions. So it works out the place beforehand, and has no loop.
 */
public final class WarmUp {
    /** The most that one fetch takes. */
    static final int MOST_UNITS = 16;

    private static final int GROUP_BYTES = 4 * UNIT_BYTES;

    /** Any number that bytes seldom add up to, and that fits in an instruction. */
    private static final long UNLIKELY_SUM = -1_402_918_357;

    @SuppressWarnings("UnusedVariable")
    private static long sink;

    private final Region region;
    private long first;

    /** Zero if there is nothing to fetch. */
    private int units;

    public WarmUp(Region region) {
        this.region = region;
    }

    /** Does nothing the second time. */
    public void run() {
        int count = units;
        if (count > 0) {
            units = 0;
            fetch(region, first, count);
        }
    }

    void aim(ValueSpace space, long piece) {
        first = space.placeOf(piece);
        units = Math.min(MOST_UNITS, Piece.units(piece));
    }

    /** Loads a word from each of 1 to {@link #MOST_UNITS} cache lines. */
    static void fetch(Region region, long place, int units) {
        int last = units * UNIT_BYTES - GROUP_BYTES;
        if (last < 0) {
            keep(region.getPlainAt(place)
                    + region.getPlainAt(place + (long) (units >> 1) * UNIT_BYTES)
                    + region.getPlainAt(place + (units - 1L) * UNIT_BYTES));
        } else {
            keep(group(region, place)
                    + group(region, place + Math.min(GROUP_BYTES, last))
                    + group(region, place + Math.min(2 * GROUP_BYTES, last))
                    + group(region, place + last));
        }
    }

    /** Loads each cache line of a row, up to a kilobyte. Otherwise the first would have come before the others were asked for. */
    public static void fetchRow(Region region, long place, int words) {
        int last = Math.min(RowFormat.HOME + (words - 1) * Long.BYTES, MOST_UNITS * UNIT_BYTES);
        long sum = region.getPlainAt(place + last);
        if (last < GROUP_BYTES) {
            sum += region.getPlainAt(place + Math.min(UNIT_BYTES, last))
                    + region.getPlainAt(place + Math.min(2 * UNIT_BYTES, last));
        } else {
            fetch(region, place, last / UNIT_BYTES);
        }
        keep(sum);
    }

    /** Keeps the compiler from leaving out the reads that made the sum, and almost never writes. */
    public static void keep(long sum) {
        if (sum == UNLIKELY_SUM) {
            sink = sum;
        }
    }

    private static long group(Region region, long place) {
        return region.getPlainAt(place)
                + region.getPlainAt(place + UNIT_BYTES)
                + region.getPlainAt(place + 2 * UNIT_BYTES)
                + region.getPlainAt(place + 3 * UNIT_BYTES);
    }
}
