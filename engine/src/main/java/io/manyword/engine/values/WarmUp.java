package io.manyword.engine.values;

import static io.manyword.engine.heap.Heap.LINE_BYTES;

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
    private static final int MOST_BYTES = 16 * LINE_BYTES;

    private static final int GROUP_BYTES = 4 * LINE_BYTES;

    /** Any number that bytes seldom add up to, and that fits in an instruction. */
    private static final long UNLIKELY_SUM = -1_402_918_357;

    @SuppressWarnings("UnusedVariable")
    private static long sink;

    private final Region region;
    private long first;

    /** Zero if there is nothing to fetch. */
    private int bytes;

    public WarmUp(Region region) {
        this.region = region;
    }

    /** Does nothing the second time. */
    public void run() {
        int count = bytes;
        if (count > 0) {
            bytes = 0;
            fetch(region, first, count);
        }
    }

    void aim(ValueSpace space, long piece) {
        first = space.placeOf(piece);
        bytes = Piece.units(piece) * Piece.UNIT_BYTES;
    }

    /** Loads a word from each cache line of so many bytes, which are whole words, or of their first kilobyte. */
    static void fetch(Region region, long place, int bytes) {
        int last = Math.min(bytes, MOST_BYTES) - Long.BYTES;
        long sum = region.getPlainAt(place + last);
        if (last <= 3 * LINE_BYTES) {
            sum += region.getPlainAt(place)
                    + region.getPlainAt(place + Math.min(LINE_BYTES, last))
                    + region.getPlainAt(place + Math.min(2 * LINE_BYTES, last));
        } else {
            int lastGroup = last - 3 * LINE_BYTES;
            sum += group(region, place)
                    + group(region, place + Math.min(GROUP_BYTES, lastGroup))
                    + group(region, place + Math.min(2 * GROUP_BYTES, lastGroup))
                    + group(region, place + Math.min(3 * GROUP_BYTES, lastGroup));
        }
        keep(sum);
    }

    /** Loads each cache line of a row, up to a kilobyte. Otherwise the first would have come before the others were asked for. */
    public static void fetchRow(Region region, long place, int words) {
        fetch(region, place, RowFormat.HOME + words * Long.BYTES);
    }

    /** Keeps the compiler from leaving out the reads that made the sum, and almost never writes. */
    public static void keep(long sum) {
        if (sum == UNLIKELY_SUM) {
            sink = sum;
        }
    }

    private static long group(Region region, long place) {
        return region.getPlainAt(place)
                + region.getPlainAt(place + LINE_BYTES)
                + region.getPlainAt(place + 2 * LINE_BYTES)
                + region.getPlainAt(place + 3 * LINE_BYTES);
    }
}
