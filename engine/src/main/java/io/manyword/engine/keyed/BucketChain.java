package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexEditor.ABSENT;
import static io.manyword.engine.keyed.IndexFormat.FREE_OVERFLOW;
import static io.manyword.engine.keyed.IndexFormat.OVERFLOWS_USED;
import static io.manyword.engine.keyed.IndexFormat.PAIRS;
import static io.manyword.engine.keyed.IndexFormat.SPLITS;

import io.manyword.engine.rows.IndexRows;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;

/** A bucket with its overflows, inside one client's transaction. Only splits and full buckets need it. */
final class BucketChain {
    private final IndexRows rows;
    private final ShardRows shards;
    private final Region region;

    /** The entries of the rows of the bucket that was last opened, and the links that lead to them. */
    private final IntArrayList chain = new IntArrayList();

    private final LongArrayList links = new LongArrayList();
    private final LongArrayList pairs = new LongArrayList();

    BucketChain(IndexRows rows, ShardRows shards, Region region) {
        this.rows = rows;
        this.shards = shards;
        this.region = region;
    }

    int length() {
        return chain.size();
    }

    /** The transaction's entry for that place in the chain. The bucket itself comes first. */
    int row(int link) {
        return chain.getInt(link);
    }

    void open(HashIndex index, int shard, int bucket) {
        chain.clear();
        links.clear();
        chain.addInt(bucket);
        links.addLong(0);
        for (long link = IndexFormat.overflowLink(shards.get(bucket, 0)); link != 0; ) {
            ShardRows.require(
                    ShardRows.exists(index.overflows, shard, link - 1), "a link to a missing overflow", index, shard);
            int row = shards.openOverflow(index, shard, link);
            if (chain.containsInt(row)) {
                throw new DamagedRegionException(
                        "overflows that lead in a circle, in the shard", index.shardRow(shard));
            }
            chain.addInt(row);
            links.addLong(link);
            link = IndexFormat.overflowLink(shards.get(row, 0));
        }
    }

    /** Shares the next bucket's pairs with a new one. Its overflows are always enough for both. */
    void split(HashIndex index, int shard, int state) {
        int count = (int) shards.get(state, SPLITS) + 1;
        int bit = Integer.highestOneBit(count);
        open(index, shard, shards.openBucket(index, shard, count - bit));
        if (rows.spareWrites() <= chain.size()) {
            return;
        }
        int added = shards.openBucket(index, shard, count);
        int depth = Integer.numberOfTrailingZeros(bit) + 1;
        ShardRows.require(
                IndexFormat.depth(shards.get(chain.getInt(0), 0)) == depth - 1
                        && shards.get(added, 0) == 0
                        && isEmpty(added),
                "a wrong count of buckets",
                index,
                shard);

        region.reached(IndexEditor.Branch.SPLIT);
        pairs.clear();
        for (int link = 0; link < chain.size(); link++) {
            for (int at = 1; at <= PAIRS; at++) {
                pairs.addLong(shards.get(chain.getInt(link), at));
                shards.set(chain.getInt(link), at, 0);
            }
        }
        int used = refill(chain.getInt(0), depth, bit, 0, 1);
        for (int link = refill(added, depth, bit, bit, used); link < chain.size(); link++) {
            freeOverflow(state, link);
        }
        shards.set(state, SPLITS, count);
    }

    /** For a full bucket. */
    void putInOverflow(HashIndex index, int shard, int bucket, int entry, long pair) {
        int state = shards.openShard(index, shard);
        open(index, shard, bucket);
        int target = overflowWithRoom();
        int added = target == ABSENT ? openFreeOverflow(index, shard, state) : ABSENT;
        rows.writeUserRow(entry);
        if (added != ABSENT) {
            region.reached(IndexEditor.Branch.OVERFLOWED);
            target = appendOverflow(state, added);
        }
        put(target, pair);
    }

    /** After a removal from the overflow at that place in the chain: frees it if that was its last pair. */
    void shorten(int state, int link) {
        int overflow = chain.getInt(link);
        if (isEmpty(overflow)) {
            int before = chain.getInt(link - 1);
            shards.set(
                    before,
                    0,
                    IndexFormat.lead(
                            IndexFormat.overflowLink(shards.get(overflow, 0)),
                            IndexFormat.depth(shards.get(before, 0))));
            freeOverflow(state, link);
        }
    }

    /** Fills a bucket with the pairs whose hash has that bit so, and returns the first overflow of the chain left unused. */
    private int refill(int bucket, int depth, int bit, int wanted, int firstUnused) {
        int unused = firstUnused;
        int row = bucket;
        shards.set(row, 0, IndexFormat.lead(0, depth));
        for (int i = 0, filled = 0; i < pairs.size(); i++) {
            long pair = pairs.getLong(i);
            if (pair != 0 && ((int) (pair >>> Integer.SIZE) & bit) == wanted) {
                if (filled++ == PAIRS) {
                    shards.set(row, 0, IndexFormat.lead(links.getLong(unused), IndexFormat.depth(shards.get(row, 0))));
                    row = chain.getInt(unused++);
                    shards.set(row, 0, 0);
                    filled = 1;
                }
                put(row, pair);
            }
        }
        return unused;
    }

    private int overflowWithRoom() {
        for (int link = 1; link < chain.size(); link++) {
            if (IndexFormat.freePair(rows.values(), rows.start(chain.getInt(link)), 0) != IndexFormat.NO_PAIR) {
                return chain.getInt(link);
            }
        }
        return ABSENT;
    }

    private int openFreeOverflow(HashIndex index, int shard, int state) {
        long free = shards.get(state, FREE_OVERFLOW);
        int overflow =
                shards.openOverflow(index, shard, free != 0 ? free : shards.nextNumber(state, OVERFLOWS_USED) + 1);
        ShardRows.require(isEmpty(overflow), "keys in an overflow that counts as free", index, shard);
        return overflow;
    }

    private int appendOverflow(int state, int overflow) {
        long link = shards.get(state, FREE_OVERFLOW);
        if (link != 0) {
            shards.set(state, FREE_OVERFLOW, IndexFormat.overflowLink(shards.get(overflow, 0)));
        } else {
            link = shards.get(state, OVERFLOWS_USED) + 1;
            shards.set(state, OVERFLOWS_USED, link);
        }
        int last = chain.getInt(chain.size() - 1);
        shards.set(last, 0, IndexFormat.lead(link, IndexFormat.depth(shards.get(last, 0))));
        shards.set(overflow, 0, 0);
        return overflow;
    }

    private void freeOverflow(int state, int placeInChain) {
        shards.set(chain.getInt(placeInChain), 0, IndexFormat.lead(shards.get(state, FREE_OVERFLOW), 0));
        shards.set(state, FREE_OVERFLOW, links.getLong(placeInChain));
    }

    private boolean isEmpty(int bucket) {
        for (int at = 1; at <= PAIRS; at++) {
            if (shards.get(bucket, at) != 0) {
                return false;
            }
        }
        return true;
    }

    private void put(int bucket, long pair) {
        shards.set(
                bucket, IndexFormat.freePair(rows.values(), rows.start(bucket), (int) (pair >>> Integer.SIZE)), pair);
    }
}
