package io.manyword.engine.keyed;

import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;

/**
 * Brings the rows that one client will soon need into the cache. Each pass that misses the cache is a short loop of loads that do
 * not depend on each other, so the processor has many of them under way at once. All that it finds is only a guess.
 */
public final class Lookahead {
    /** The most rows in one look. */
    public static final int ROWS = 128;

    /** Where each row lies, or zero. */
    public final long[] offsets = new long[ROWS];

    /** Keeps the JIT from dropping the loads. */
    long sum;

    private final Region region;
    private final long[] hashes = new long[ROWS];

    public Lookahead(Region region) {
        this.region = region;
    }

    /** Fills {@link #offsets} with the entries of so many long keys. False if the table is damaged, or its blocks were reused. */
    public boolean tryToFind(HashIndex index, long seed, long[] keys, int from, int count) {
        try {
            for (int i = 0; i < count; i++) {
                hashes[i] = Key.hashOf(keys[from + i], seed);
                offsets[i] = index.bucketOffset(hashes[i]);
            }
            touchRows(count, IndexFormat.BUCKET_WORDS);
            for (int i = 0; i < count; i++) {
                offsets[i] = index.entryOffset(index.guessIn(offsets[i], hashes[i]));
            }
            touchRows(count, index.entryWords);
            return true;
        } catch (RuntimeException damagedOrReused) {
            return false;
        }
    }

    /** Loads the first and the last word of the first {@code count} rows of {@link #offsets}, which have been located. */
    public void touchRows(int count, int words) {
        long last = RowFormat.HOME + (words - 1L) * Long.BYTES;
        long seen = 0;
        for (int i = 0; i < count; i++) {
            if (offsets[i] != 0) {
                long place = region.relocate(offsets[i]);
                seen += region.getPlainAt(place) + region.getPlainAt(place + last);
            }
        }
        sum = seen;
    }
}
