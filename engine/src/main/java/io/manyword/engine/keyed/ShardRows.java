package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.BUCKET_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.BUCKET_WORDS;
import static io.manyword.engine.keyed.IndexFormat.ENTRY_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.OVERFLOW_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.SHARD_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.SHARD_WORDS;

import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.SegmentedRows;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.OutOfSpaceException;

/** Opens a keyed table's rows in one client's transaction, and refuses the numbers that only damage could give. */
final class ShardRows {
    private final IndexRows rows;

    ShardRows(IndexRows rows) {
        this.rows = rows;
    }

    int openShard(HashIndex index, int shard) {
        long offset = index.shardRow(shard);
        int state = rows.openIndexRow(offset, index.address(SHARD_ARRAY, shard), SHARD_WORDS);
        ShardCounts.check(rows.values(), rows.start(state), offset);
        return state;
    }

    int openBucket(HashIndex index, int shard, int number) {
        long at = IndexFormat.index(shard, number);
        return rows.openIndexRow(
                spaceFor(index, index.buckets, shard, number), index.address(BUCKET_ARRAY, at), BUCKET_WORDS);
    }

    int openOverflow(HashIndex index, int shard, long link) {
        long at = IndexFormat.index(shard, link - 1);
        return rows.openIndexRow(
                spaceFor(index, index.overflows, shard, link - 1), index.address(OVERFLOW_ARRAY, at), BUCKET_WORDS);
    }

    int openEntry(HashIndex index, int shard, long number) {
        long at = IndexFormat.index(shard, number);
        return rows.openUserRow(
                spaceFor(index, index.entries, shard, number), index.address(ENTRY_ARRAY, at), index.entryWords);
    }

    int openLinkedEntry(HashIndex index, int shard, long number) {
        long at = IndexFormat.index(shard, number);
        long offset = ShardCounts.isUpTo(number, IndexFormat.MAX_NUMBER) ? index.entries.find(at) : 0;
        require(offset != 0, "a link to a missing entry", index, shard);
        return rows.openUserRow(offset, index.address(ENTRY_ARRAY, at), index.entryWords);
    }

    long nextNumber(int state, int used) {
        if (get(state, used) > IndexFormat.MAX_NUMBER) {
            throw new OutOfSpaceException("A keyed table holds at most about 2 billion keys. Use several.", null);
        }
        return get(state, used);
    }

    long get(int row, int word) {
        return rows.values()[rows.start(row) + word];
    }

    void set(int row, int word, long value) {
        rows.writeHiddenRow(row);
        rows.values()[rows.start(row) + word] = value;
    }

    static boolean exists(SegmentedRows array, int shard, long number) {
        return ShardCounts.isUpTo(number, IndexFormat.MAX_NUMBER) && array.find(IndexFormat.index(shard, number)) != 0;
    }

    static void require(boolean holds, String finding, HashIndex index, int shard) {
        if (!holds) {
            throw new DamagedRegionException(finding + ", in the shard", index.shardRow(shard));
        }
    }

    /** A damaged number would otherwise get a segment of its own size. */
    private static long spaceFor(HashIndex index, SegmentedRows array, int shard, long number) {
        long at = IndexFormat.index(shard, number);
        long offset = array.find(at);
        if (offset != 0) {
            return offset;
        }
        require(HashIndex.isWithinReach(array, shard, number), "a count of rows that do not exist", index, shard);
        return array.allocate(at);
    }
}
