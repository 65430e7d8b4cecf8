package io.manyword.engine.keyed;

import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.SegmentedRows;

/**
 * The rows of a keyed table. It is 64 hash tables, its <em>shards</em>, whose rows are interleaved in shared arrays:
 * number n of shard s has index 64 n + s. A link is a number plus one, or zero for none.
 *
 * <pre>
 * shard    keys, buckets - 1, link to a free entry, entries used, link to a free overflow, overflows used
 * bucket   lead (link to overflow:56 depth:8), then 13 pairs (hash:32 link to entry:32), zero where empty
 * entry    state (key length:63 1, or link to the next free entry:63 0), key, value
 * </pre>
 */
public final class IndexFormat {
    /** The table's arrays. The last is not stored: it stands for a removed key, with its state, in the journal. */
    public static final int SHARD_ARRAY = 0;

    public static final int BUCKET_ARRAY = 1;
    public static final int OVERFLOW_ARRAY = 2;
    public static final int ENTRY_ARRAY = 3;
    public static final int REMOVALS = 4;

    /** Takes the place of {@link #REMOVALS} in a table with a value space, whose arrays follow the entries. */
    public static final int REMOVALS_BESIDE_VALUES = 13;

    /** The words of a key without a capacity. One that is longer has there its first words, its hash, and a reference to its rest. */
    public static final int LONG_KEY_WORDS = 5;

    public static final int LONG_KEY_HASH = 3;

    public static final int STATE = 0;
    public static final int KEY = 1;

    static final int SHARDS = 64;
    static final int SHARD_WORDS = 6;
    static final int KEYS = 0;
    static final int SPLITS = 1;
    static final int FREE_ENTRY = 2;
    static final int ENTRIES_USED = 3;
    static final int FREE_OVERFLOW = 4;
    static final int OVERFLOWS_USED = 5;

    static final int PAIRS = 13;
    static final int NO_PAIR = 0;
    static final int BUCKET_WORDS = 1 + PAIRS;
    static final int MAX_NUMBER = (int) (SegmentedRows.MAX_ROWS / SHARDS) - 1;

    static final int FIRST_BUCKETS = SHARDS * RowFormat.bytes(SHARD_WORDS);
    static final int CELLS = FIRST_BUCKETS + SegmentedRows.FIRST_SEGMENT_ROWS * RowFormat.bytes(BUCKET_WORDS);

    /** The size of a table's own block. */
    public static final int BYTES = CELLS + 3 * SegmentedRows.CELLS_BYTES;

    private static final int DEPTH_BITS = 8;

    private IndexFormat() {}

    /** The words of a row of each array. */
    public static int[] rowWords(int keyWords, int valueWords) {
        return new int[] {SHARD_WORDS, BUCKET_WORDS, BUCKET_WORDS, KEY + keyWords + valueWords, KEY + keyWords};
    }

    public static boolean isLive(long state) {
        return (state & 1) == 1;
    }

    public static int keyLength(long state) {
        return (int) (state >>> 1);
    }

    public static long liveState(int keyLength) {
        return ((long) keyLength << 1) | 1;
    }

    /** Whether the copy of an entry that starts there has that key, in a table whose keys are longs. */
    public static boolean hasLongKey(long[] words, int start, long key) {
        return words[start + KEY] == key && words[start + STATE] == liveState(Long.BYTES);
    }

    static int shardOf(long hash) {
        return (int) (hash >>> (Long.SIZE - Integer.numberOfTrailingZeros(SHARDS)));
    }

    static long index(int shard, long number) {
        return (number & MAX_NUMBER) * SHARDS + shard;
    }

    /** Linear hashing: the buckets before the split point use one more bit than those after it. */
    static int bucketOf(long hash, long splits) {
        int last = (int) splits & MAX_NUMBER;
        int mask = (int) (0xFFFF_FFFFL >>> Integer.numberOfLeadingZeros(last));
        int bucket = (int) hash & mask;
        // Halves the mask for a bucket beyond the last, without a branch that would be mispredicted.
        return bucket & (mask >>> ((last - bucket) >>> (Integer.SIZE - 1)));
    }

    /** How many bits of a hash choose that bucket, in a shard that has split so often. */
    static int depthOf(long bucket, long splits) {
        long round = Long.highestOneBit(splits + 1);
        return Long.numberOfTrailingZeros(round) + (bucket <= splits - round || bucket >= round ? 1 : 0);
    }

    /** Where in a bucket a pair goes if that place is free, so that a search mostly ends at its first look. */
    static int preferredPair(int hash) {
        return 1 + (((hash >>> 24) * PAIRS) >>> Byte.SIZE);
    }

    /** Where a pair goes, in a bucket that starts at {@code start}; or {@link #NO_PAIR} if that is full. */
    static int freePair(long[] words, int start, int hash) {
        int preferred = preferredPair(hash);
        int at = preferred;
        while (words[start + at] != 0) {
            at = nextPair(at);
            if (at == preferred) {
                return NO_PAIR;
            }
        }
        return at;
    }

    /** A place in that bucket whose upper half is the hash, or {@link #NO_PAIR}. For a hash of zero it may be an empty one. */
    static int firstPairWith(long[] words, int start, int hash) {
        int preferred = preferredPair(hash);
        if ((int) (words[start + preferred] >>> Integer.SIZE) == hash) {
            return preferred;
        }
        // The JIT unrolls this whole.
        for (int at = 1; at <= PAIRS; at++) {
            if ((int) (words[start + at] >>> Integer.SIZE) == hash) {
                return at;
            }
        }
        return NO_PAIR;
    }

    static int nextPair(int pair) {
        return pair == PAIRS ? 1 : pair + 1;
    }

    static long pair(int hash, long entryNumber) {
        return ((long) hash << Integer.SIZE) | (entryNumber + 1);
    }

    static boolean hasHash(long pair, int hash) {
        return (int) (pair >>> Integer.SIZE) == hash && pair != 0;
    }

    /** The pair's link if it has the lower half of that hash, and otherwise zero. It has no branch. */
    static long linkIfHash(long pair, long hash) {
        long rest = pair ^ (hash << Integer.SIZE);
        return rest & (((rest >>> Integer.SIZE) - 1) >> (Long.SIZE - 1));
    }

    static long entryNumber(long pair) {
        return Integer.toUnsignedLong((int) pair) - 1;
    }

    static long lead(long overflowLink, int depth) {
        return (overflowLink << DEPTH_BITS) | depth;
    }

    static int depth(long lead) {
        return (int) lead & ((1 << DEPTH_BITS) - 1);
    }

    static long overflowLink(long lead) {
        return lead >>> DEPTH_BITS;
    }
}
