package io.manyword.engine.keyed;

/**
 * Where this process last found each key of one table, and that key's long value. It spares the search
 * of the bucket, and lets the cache misses of the entry and of the value overlap.
 *
 * <p>All that it says is a guess, which the entry's key must prove. So threads may race for it, keys may push each other out of it, and
 * other processes may outdate it. A key has one of the four slots of its set:
 *
 * <pre>
 * tag:7 index of the entry:21 length of the value:11 first unit of its rest:25
 * </pre>
 */
public final class Shortcuts {
    static final int WAYS = 4;

    /** Unused slots, after which the sets of an array that starts a region of the heap lie each in one cache line. */
    static final int LEAD = 2;

    /** A table with fewer keys than this stays in the cache. */
    private static final int FEWEST_KEYS = 2_048;

    /** At most 16 MiB, and a 128th of the heap. */
    private static final long MOST_SLOTS =
            Math.min(1 << 21, Runtime.getRuntime().maxMemory() / 128 / Long.BYTES);

    private static final int GROWTH = 4;
    private static final long[] NONE = {};

    /** Replaced by any thread. */
    long[] slots = NONE;

    private final HashIndex index;
    private final boolean isWanted;

    /** Without long values a slot costs the same cache miss as a bucket, so such a table does not want any. */
    public Shortcuts(HashIndex index, boolean isWanted) {
        this.isWanted = isWanted;
        this.index = index;
    }

    /** Grows step by step, so that a handle which is hardly used takes little heap. A table with too many keys gets no slots. */
    void fitToTable() {
        long keys = isWanted ? index.guessKeys() : 0;
        int length = slots.length;
        if (keys > MOST_SLOTS) {
            if (length != 0) {
                slots = NONE;
            }
        } else if (keys >= FEWEST_KEYS && 2 * keys > length && length < MOST_SLOTS) {
            long wanted = Math.min(keys * 5 / 2, (long) GROWTH * Math.max(length, FEWEST_KEYS));
            slots = new long[LEAD + WAYS * (int) (Math.min(wanted, MOST_SLOTS) / WAYS + 1)];
        }
    }
}
