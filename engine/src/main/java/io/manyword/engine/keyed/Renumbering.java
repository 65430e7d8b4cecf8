package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.BUCKET_WORDS;
import static io.manyword.engine.keyed.IndexFormat.SHARDS;
import static io.manyword.engine.keyed.IndexFormat.SHARD_WORDS;

import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowCopy;
import io.manyword.memory.DamagedRegionException;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The numbers that a keyed table's entries get when the free ones are left out. It takes 1.5 bits for each entry. */
public final class Renumbering {
    /** A table is worth packing once this share of its entries is free. */
    private static final int FREE_SHARE = 8;

    final HashIndex index;
    final RowCopy copy;

    /** The rows of the shards. */
    final long[][] shards = new long[SHARDS][SHARD_WORDS];

    private final long[][] live = new long[SHARDS][];

    /** For each word of {@link #live}, the bits that are set in the words before it. */
    private final int[][] before = new int[SHARDS][];

    private final long[] bucket = new long[BUCKET_WORDS];

    private Renumbering(HashIndex index, RowCopy copy) {
        this.index = index;
        this.copy = copy;
        for (int shard = 0; shard < SHARDS; shard++) {
            copy.read(index.shardRow(shard), SHARD_WORDS, shards[shard]);
            ShardCounts.check(shards[shard], 0, index.shardRow(shard));
        }
    }

    /** Null if the table is dense enough to keep its numbers. */
    public static @Nullable Renumbering of(HashIndex index, RowCopy copy) {
        Renumbering numbers = new Renumbering(index, copy);
        long used = numbers.total(IndexFormat.ENTRIES_USED);
        if (used - numbers.total(IndexFormat.KEYS) <= used / FREE_SHARE) {
            return null;
        }
        for (int shard = 0; shard < SHARDS; shard++) {
            numbers.findLiveEntries(shard);
        }
        return numbers;
    }

    /** How many keys the table has. */
    public static long keysOf(HashIndex index, RowCopy copy) {
        return new Renumbering(index, copy).total(IndexFormat.KEYS);
    }

    /** The new index of an entry, or {@link HashIndex#NONE} if it is free. */
    public long newIndex(long oldIndex) {
        int shard = (int) (oldIndex & (SHARDS - 1));
        long number = oldIndex / SHARDS;
        if (oldIndex < 0 || number >= shards[shard][IndexFormat.ENTRIES_USED]) {
            return HashIndex.NONE;
        }
        int word = (int) (number / Long.SIZE);
        long bits = live[shard][word];
        return (bits & (1L << number)) == 0
                ? HashIndex.NONE
                : IndexFormat.index(shard, before[shard][word] + Long.bitCount(bits & ((1L << number) - 1)));
    }

    /** Gives each pair of a bucket and of its overflows. */
    void forEachPair(int shard, long bucketNumber, LongConsumer action) {
        read(index.buckets, shard, bucketNumber, bucket);
        for (long overflows = 0; ; overflows++) {
            for (int at = 1; at < BUCKET_WORDS; at++) {
                if (bucket[at] != 0) {
                    action.accept(bucket[at]);
                }
            }
            long link = IndexFormat.overflowLink(bucket[0]);
            if (link == 0) {
                return;
            }
            require(overflows < shards[shard][IndexFormat.OVERFLOWS_USED], shard);
            read(index.overflows, shard, link - 1, bucket);
        }
    }

    void read(RowArray array, int shard, long number, long[] target) {
        long row = array.find(IndexFormat.index(shard, number));
        require(row != 0, shard);
        copy.read(row, array.words(), target);
    }

    void require(boolean holds, int shard) {
        if (!holds) {
            throw new DamagedRegionException(
                    "buckets that do not match the entries of the shard", index.shardRow(shard));
        }
    }

    private long total(int word) {
        long total = 0;
        for (long[] shard : shards) {
            total += shard[word];
        }
        return total;
    }

    private void findLiveEntries(int shard) {
        long used = shards[shard][IndexFormat.ENTRIES_USED];
        long[] bits = new long[(int) (used / Long.SIZE) + 1];
        for (long number = 0; number <= shards[shard][IndexFormat.SPLITS]; number++) {
            forEachPair(shard, number, pair -> {
                long entry = IndexFormat.entryNumber(pair);
                require(entry >= 0 && entry < used, shard);
                bits[(int) (entry / Long.SIZE)] |= 1L << entry;
            });
        }
        live[shard] = bits;
        before[shard] = new int[bits.length];
        int count = 0;
        for (int word = 0; word < bits.length; word++) {
            before[shard][word] = count;
            count += Long.bitCount(bits[word]);
        }
        require(count == shards[shard][IndexFormat.KEYS], shard);
    }
}
