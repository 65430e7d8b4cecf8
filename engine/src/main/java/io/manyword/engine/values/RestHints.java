package io.manyword.engine.values;

import io.manyword.memory.Region;
import java.util.function.LongSupplier;

/**
 * Where this process last saw the long value of each key of one table. A look-up loads the hint while it waits for the bucket,
 * and so can fetch the value while it waits for the entry. A hint leads only to loads whose results are thrown away. So threads
 * may race for it, keys may share it, and other processes may outdate it.
 *
 * <pre>
 * offset / 64:28 units - 1:4
 * </pre>
 */
public final class RestHints {
    private static final int COUNT_BITS = Integer.numberOfTrailingZeros(WarmUp.MOST_UNITS);
    private static final long REACH = (long) Piece.UNIT_BYTES << (Integer.SIZE - COUNT_BITS);

    /** Fewer keys than this leave their entries in the cache, so nothing waits for those. */
    private static final int FEWEST_KEYS = 2_048;

    /** At most 4 MiB, and a 256th of the heap. */
    private static final int MOST_HINTS =
            (int) Long.highestOneBit(Math.min(1 << 20, Runtime.getRuntime().maxMemory() / 256 / Integer.BYTES));

    /** The keys whose hashes have none of these bits ask whether the table has outgrown its hints. */
    private static final int SAMPLE_MASK = 255;

    private static final int GROWTH = 4;
    private static final int[] NONE = {};

    private final ValueSpace space;
    private final Region region;
    private final LongSupplier keys;
    private int[] hints = NONE;

    /** @param keys roughly how many the table has */
    public RestHints(ValueSpace space, LongSupplier keys) {
        this.space = space;
        this.keys = keys;
        region = space.region;
    }

    /** The hint for a key of that hash, or zero. */
    public int get(long hash) {
        int[] all = hints;
        return all.length == 0 ? 0 : all[indexOf(hash, all)];
    }

    public void fetch(int hint) {
        if (hint != 0) {
            long offset = (long) (hint >>> COUNT_BITS) * Piece.UNIT_BYTES;
            WarmUp.fetch(region, region.relocate(offset), (hint & (WarmUp.MOST_UNITS - 1)) + 1);
        }
    }

    /** The key's value starts with that piece, which has been found possible and present, or is zero if it has no rest. */
    public void note(long hash, long piece) {
        int[] all = hints;
        if (all.length != 0) {
            int hint = piece == 0 ? 0 : hintOf(space.offsetOf(piece), Piece.units(piece));
            if (all[indexOf(hash, all)] == hint) {
                return;
            }
            all[indexOf(hash, all)] = hint;
        }
        if ((hash & SAMPLE_MASK) == 0 && piece != 0) {
            growIfCrowded(all.length);
        }
    }

    /** Step by step, so that a handle which is hardly used takes little heap. */
    private void growIfCrowded(int length) {
        long count = keys.getAsLong();
        long wanted = Math.min(MOST_HINTS, Long.highestOneBit(4 * count));
        if (count >= FEWEST_KEYS && length < wanted) {
            hints = new int[(int) Math.min(wanted, (long) GROWTH * Math.max(length, FEWEST_KEYS))];
        }
    }

    private static int hintOf(long offset, int units) {
        return offset >= REACH
                ? 0
                : (int) ((offset / Piece.UNIT_BYTES) << COUNT_BITS) | (Math.min(units, WarmUp.MOST_UNITS) - 1);
    }

    private static int indexOf(long hash, int[] all) {
        return (int) (hash >>> Integer.SIZE) & (all.length - 1);
    }
}
