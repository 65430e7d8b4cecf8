package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.BUCKET_WORDS;
import static io.manyword.engine.keyed.IndexFormat.ENTRIES_USED;
import static io.manyword.engine.keyed.IndexFormat.FREE_ENTRY;
import static io.manyword.engine.keyed.IndexFormat.FREE_OVERFLOW;
import static io.manyword.engine.keyed.IndexFormat.KEY;
import static io.manyword.engine.keyed.IndexFormat.KEYS;
import static io.manyword.engine.keyed.IndexFormat.OVERFLOWS_USED;
import static io.manyword.engine.keyed.IndexFormat.PAIRS;
import static io.manyword.engine.keyed.IndexFormat.SHARDS;
import static io.manyword.engine.keyed.IndexFormat.SHARD_WORDS;
import static io.manyword.engine.keyed.IndexFormat.SPLITS;
import static io.manyword.engine.keyed.IndexFormat.STATE;

import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowInspector;
import io.manyword.memory.DamagedRegionException;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.agrona.collections.LongArrayList;

/**
 * Checks a keyed table's index against its entries, in constant memory, while writers run.
 *
 * <p>Every commit that adds or removes a key writes its shard's row. So the check goes in small steps, and a step's
 * finding counts only if that row stayed the same throughout. A step that writers keep disturbing is given up.
 *
 * <p>Each pair leads to a different key of its hash, and each key has its pair. So counting the pairs counts the keys,
 * and a free list that ends after the right number of free rows holds each of them once.
 */
public final class IndexCheck {
    private static final int TRIES_OF_A_ROW = 100;
    private static final int TRIES_OF_A_SHARD = 4;

    private final HashIndex index;
    private final RowInspector rows;
    private final long seed;
    private final Consumer<String> problems;

    /** One finding in a shard is enough, since most others would follow from it. */
    private final boolean[] damaged = new boolean[SHARDS];

    private final long[] counts = new long[SHARD_WORDS];
    private final long[] bucket = new long[BUCKET_WORDS];
    private final long[] entry;
    private final long[] twin;
    private final Key key = new Key();

    /** Of the chain that was read last. */
    private final LongArrayList pairs = new LongArrayList();

    private int shard;
    private boolean disturbed;

    public IndexCheck(HashIndex index, RowInspector rows, long seed, Consumer<String> problems) {
        this.index = index;
        this.rows = rows;
        this.seed = seed;
        this.problems = problems;
        entry = new long[KEY + index.keyWords];
        twin = new long[entry.length];
    }

    public void run() {
        forEachRow(index.buckets.extent(), TRIES_OF_A_ROW, this::checkBucket);
        forEachRow(index.overflows.extent(), TRIES_OF_A_ROW, this::checkOverflow);
        forEachRow(index.entries.extent(), TRIES_OF_A_ROW, this::checkEntry);
        forEachRow(SHARDS, TRIES_OF_A_SHARD, unused -> checkTotals());
    }

    private void forEachRow(long extent, int tries, LongConsumer step) {
        for (long at = 0; at < extent; at++) {
            shard = (int) (at % SHARDS);
            boolean settled = damaged[shard];
            for (int tried = 0; tried < tries && !settled; tried++) {
                settled = tryStep(step, at / SHARDS);
            }
        }
    }

    private boolean tryStep(LongConsumer step, long number) {
        long row = index.shardRow(shard);
        long version = rows.read(row, SHARD_WORDS, counts);
        disturbed = version == RowInspector.BUSY;
        try {
            checkCounts(row);
            step.accept(number);
            return true;
        } catch (DamagedRegionException e) {
            if (disturbed || rows.version(row) != version) {
                return false;
            }
            damaged[shard] = true;
            problems.accept("has " + e.getMessage());
            return true;
        }
    }

    private void checkCounts(long row) {
        ShardCounts.check(counts, 0, row);
        if (!HashIndex.isWithinReach(index.entries, shard, counts[ENTRIES_USED])
                || !HashIndex.isWithinReach(index.overflows, shard, counts[OVERFLOWS_USED])
                || index.buckets.find(IndexFormat.index(shard, counts[SPLITS])) == 0) {
            throw new DamagedRegionException("a count of rows that do not exist, in the shard", row);
        }
    }

    private void checkBucket(long number) {
        long offset = read(index.buckets, number, bucket);
        if (number > counts[SPLITS]) {
            require(bucket[0] == 0 && isEmpty(), "a bucket in use beyond its shard's count", offset);
            return;
        }
        int depth = IndexFormat.depthOf(number, counts[SPLITS]);
        require(IndexFormat.depth(bucket[0]) == depth, "a bucket of the wrong depth", offset);
        readChain(number);
        for (int i = 0; i < pairs.size(); i++) {
            long pair = pairs.getLong(i);
            long target = IndexFormat.entryNumber(pair);
            require(ShardCounts.isUpTo(target, counts[ENTRIES_USED] - 1), "a bucket that leads to no entry", offset);
            long entryOffset = read(index.entries, target, entry);
            require(IndexFormat.isLive(entry[STATE]), "a bucket that leads to a free entry", offset);
            long hash = hashOfEntry(entryOffset);
            require(
                    IndexFormat.hasHash(pair, (int) hash) && IndexFormat.shardOf(hash) == shard,
                    "a key that does not have the hash in its bucket",
                    entryOffset);
            require(IndexFormat.bucketOf(hash, counts[SPLITS]) == number, "a key in the wrong bucket", offset);
            checkNoTwin(i, (int) hash, entryOffset);
        }
    }

    private void checkNoTwin(int earlierPairs, int hash, long entryOffset) {
        for (int i = 0; i < earlierPairs; i++) {
            if (IndexFormat.hasHash(pairs.getLong(i), hash)) {
                read(index.entries, IndexFormat.entryNumber(pairs.getLong(i)), twin);
                require(!Arrays.equals(entry, twin), "the same key twice", entryOffset);
            }
        }
    }

    private void checkOverflow(long number) {
        long offset = read(index.overflows, number, bucket);
        require(IndexFormat.depth(bucket[0]) == 0, "an overflow with a depth", offset);
        require(
                number < counts[OVERFLOWS_USED] || (bucket[0] == 0 && isEmpty()),
                "an overflow in use beyond its shard's count",
                offset);
    }

    private void checkEntry(long number) {
        long offset = read(index.entries, number, entry);
        if (number >= counts[ENTRIES_USED]) {
            require(entry[STATE] == 0, "an entry in use beyond its shard's count", offset);
        } else if (IndexFormat.isLive(entry[STATE])) {
            long hash = hashOfEntry(offset);
            readChain(IndexFormat.bucketOf(hash, counts[SPLITS]));
            require(pairs.containsLong(IndexFormat.pair((int) hash, number)), "a key that no bucket leads to", offset);
        } else {
            require(entry[STATE] >>> 1 <= counts[ENTRIES_USED], "a broken link between free entries", offset);
        }
    }

    private void checkTotals() {
        long row = index.shardRow(shard);
        long keys = 0;
        long overflows = 0;
        for (long number = 0; number <= counts[SPLITS]; number++) {
            overflows += readChain(number);
            keys += pairs.size();
        }
        if (keys != counts[KEYS]) {
            throw new DamagedRegionException(keys + " keys but a count of " + counts[KEYS] + ", in the shard", row);
        }
        long link = counts[FREE_ENTRY];
        for (long left = counts[ENTRIES_USED] - keys; left > 0; left--) {
            require(link != 0 && link <= counts[ENTRIES_USED], "free entries that are lost, in the shard", row);
            long offset = read(index.entries, link - 1, entry);
            require(!IndexFormat.isLive(entry[STATE]), "a key on the list of free entries", offset);
            link = entry[STATE] >>> 1;
        }
        require(link == 0, "a list of free entries that does not end, in the shard", row);
        link = counts[FREE_OVERFLOW];
        for (long left = counts[OVERFLOWS_USED] - overflows; left > 0; left--) {
            require(link != 0 && link <= counts[OVERFLOWS_USED], "free overflows that are lost, in the shard", row);
            long offset = read(index.overflows, link - 1, bucket);
            require(isEmpty(), "keys on the list of free overflows", offset);
            link = IndexFormat.overflowLink(bucket[0]);
        }
        require(link == 0, "a list of free overflows that does not end, in the shard", row);
    }

    /** Gathers the pairs of a bucket and its overflows, and returns the number of those. */
    private long readChain(long number) {
        pairs.clear();
        long offset = read(index.buckets, number, bucket);
        for (long overflows = 0; ; overflows++) {
            for (int at = 1; at <= PAIRS; at++) {
                if (bucket[at] != 0) {
                    pairs.addLong(bucket[at]);
                }
            }
            long link = IndexFormat.overflowLink(bucket[0]);
            if (link == 0) {
                return overflows;
            }
            require(link <= counts[OVERFLOWS_USED], "a link to an overflow that is not in use", offset);
            require(overflows < counts[OVERFLOWS_USED], "overflows that lead in a circle", offset);
            offset = read(index.overflows, link - 1, bucket);
            require(!isEmpty(), "a link to a free overflow", offset);
        }
    }

    private long hashOfEntry(long offset) {
        if (index.keyWords == IndexFormat.LONG_KEY_WORDS
                && entry[STATE] >>> 1 > IndexFormat.LONG_KEY_WORDS * Long.BYTES) {
            // The check of the long values holds this hash against the key.
            return entry[KEY + IndexFormat.LONG_KEY_HASH];
        }
        require(entry[STATE] >>> 1 <= (long) index.keyWords * Long.BYTES, "a key that is too long", offset);
        key.resize(IndexFormat.keyLength(entry[STATE]));
        System.arraycopy(entry, KEY, key.words, 0, key.wordCount);
        key.seal(seed);
        return key.hash;
    }

    /** Returns the row's offset. A row that has no space is zeros, and its shard stands in for it. */
    private long read(RowArray array, long number, long[] target) {
        long offset = array.find(IndexFormat.index(shard, number));
        if (offset == 0) {
            Arrays.fill(target, 0);
            return index.shardRow(shard);
        }
        disturbed |= rows.read(offset, array.words(), target) == RowInspector.BUSY;
        return offset;
    }

    private boolean isEmpty() {
        long bits = 0;
        for (int at = 1; at <= PAIRS; at++) {
            bits |= bucket[at];
        }
        return bits == 0;
    }

    private static void require(boolean holds, String finding, long offset) {
        if (!holds) {
            throw new DamagedRegionException(finding, offset);
        }
    }
}
