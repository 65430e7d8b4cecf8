package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.ENTRIES_USED;
import static io.manyword.engine.keyed.IndexFormat.FREE_ENTRY;
import static io.manyword.engine.keyed.IndexFormat.FREE_OVERFLOW;
import static io.manyword.engine.keyed.IndexFormat.KEYS;
import static io.manyword.engine.keyed.IndexFormat.OVERFLOWS_USED;
import static io.manyword.engine.keyed.IndexFormat.SPLITS;

import io.manyword.memory.DamagedRegionException;

/** What the words of a shard's row say about each other. */
final class ShardCounts {
    private ShardCounts() {}

    /** Throws unless the row at {@code start} is one that commits could have left. */
    static void check(long[] words, int start, long offset) {
        long keys = words[start + KEYS];
        long used = words[start + ENTRIES_USED];
        long free = words[start + FREE_ENTRY];
        long overflows = words[start + OVERFLOWS_USED];
        if (!isUpTo(used, IndexFormat.MAX_NUMBER + 1L)
                || !isUpTo(keys, used)
                || !isUpTo(free, used)
                || (free == 0) != (keys == used)
                || !isUpTo(words[start + SPLITS], used)
                || !isUpTo(overflows, used)
                || !isUpTo(words[start + FREE_OVERFLOW], overflows)) {
            throw contradiction(offset);
        }
    }

    static DamagedRegionException contradiction(long offset) {
        return new DamagedRegionException("counts that contradict each other, in the shard", offset);
    }

    static boolean isUpTo(long value, long limit) {
        return value >= 0 && value <= limit;
    }
}
