package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.BUCKET_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.BUCKET_WORDS;
import static io.manyword.engine.keyed.IndexFormat.ENTRIES_USED;
import static io.manyword.engine.keyed.IndexFormat.ENTRY_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.FREE_ENTRY;
import static io.manyword.engine.keyed.IndexFormat.FREE_OVERFLOW;
import static io.manyword.engine.keyed.IndexFormat.KEY;
import static io.manyword.engine.keyed.IndexFormat.KEYS;
import static io.manyword.engine.keyed.IndexFormat.LONG_KEY_HASH;
import static io.manyword.engine.keyed.IndexFormat.OVERFLOWS_USED;
import static io.manyword.engine.keyed.IndexFormat.OVERFLOW_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.PAIRS;
import static io.manyword.engine.keyed.IndexFormat.SHARD_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.SHARD_WORDS;
import static io.manyword.engine.keyed.IndexFormat.SPLITS;
import static io.manyword.engine.keyed.IndexFormat.STATE;

import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.SegmentedRows;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Region;
import java.util.Arrays;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;

/**
 * One client's look-ups and changes of keyed tables, inside its transaction.
 *
 * <p>Each change opens all its rows before it writes any, so one that throws leaves the index whole even if the
 * user's function catches that and commits.
 */
public final class IndexEditor {
    /** No row of the transaction. */
    public static final int ABSENT = -1;

    /** Rare branches. */
    public enum Branch {
        SPLIT,
        OVERFLOWED,
        REUSED_ENTRY,
        GUESSED_WRONG_BUCKET
    }

    /** Reaches the rests of keys that are too long for their entries. */
    @FunctionalInterface
    public interface LongKeys {
        /** Whether an open entry, which has the key's length, first words and hash, has its rest too. */
        boolean hasRest(int entry, Key key);
    }

    /** With more keys than this to a bucket of 13, a shard splits its next bucket. */
    static final int KEYS_PER_BUCKET = 6;

    private final IndexRows rows;
    private final Region region;
    private final LongKeys longKeys;

    /** The entries of the rows of the bucket that was last opened, and the links that lead to them. */
    private final IntArrayList chain = new IntArrayList();

    private final LongArrayList links = new LongArrayList();
    private final LongArrayList pairs = new LongArrayList();

    /** The entry of the bucket of the last exact search. */
    private int searched;

    /** Where that search found its key: the place in the chain, and the pair there. */
    private int foundLink;

    private int foundPair;

    /** For tables whose keys have a capacity. */
    public IndexEditor(IndexRows rows, Region region) {
        this(rows, region, (entry, key) -> {
            throw new IllegalStateException("This editor cannot compare long keys");
        });
    }

    public IndexEditor(IndexRows rows, Region region, LongKeys longKeys) {
        this.longKeys = longKeys;
        this.rows = rows;
        this.region = region;
    }

    /** The entry row that has the key. An absent key stays absent until the commit, since its bucket is then open. */
    public int find(HashIndex index, Key key) {
        long guess = index.guess(key.hash);
        long offset = index.entryOffset(guess);
        if (offset != 0) {
            int entry = rows.openUserRow(offset, index.address(ENTRY_ARRAY, guess), index.entryWords);
            if (hasKey(index, entry, key)) {
                return entry;
            }
        }
        return search(index, key);
    }

    /**
     * Adds a key with a value of zeros. The editor's last call must have been a {@link #find} that found the key absent. The caller adds a long
     * key's reference.
     */
    public int insert(HashIndex index, Key key) {
        int shard = IndexFormat.shardOf(key.hash);
        int state = openShard(index, shard);
        int counts = rows.start(state);
        long[] values = rows.values();
        long free = values[counts + FREE_ENTRY];
        int bucket = searched;
        if (values[counts + KEYS] >= KEYS_PER_BUCKET * (values[counts + SPLITS] + 1)) {
            split(index, shard, state);
            bucket = openBucketOf(index, key.hash);
        }
        long number = free != 0 ? free - 1 : nextNumber(state, ENTRIES_USED);
        int entry = openEntry(index, shard, number);
        int start = rows.start(entry);
        long link = rows.values()[start + STATE];
        require(!IndexFormat.isLive(link), "a key in an entry that counts as free", index, shard);
        int at = IndexFormat.freePair(rows.values(), rows.start(bucket), (int) key.hash);
        long pair = IndexFormat.pair((int) key.hash, number);
        if (at == IndexFormat.NO_PAIR) {
            putInOverflow(index, shard, bucket, entry, pair);
        } else {
            rows.writeUserRow(entry);
            set(bucket, at, pair);
        }
        rows.writeIndexRow(state);
        values = rows.values();
        if (free != 0) {
            region.reached(Branch.REUSED_ENTRY);
            values[counts + FREE_ENTRY] = link >>> 1;
        } else {
            values[counts + ENTRIES_USED] = number + 1;
        }
        values[counts + KEYS]++;
        values[start + STATE] = IndexFormat.liveState(key.length);
        if (key.wordCount == 1) {
            values[start + KEY] = key.words[0];
        } else {
            System.arraycopy(key.words, 0, values, start + KEY, Math.min(key.wordCount, index.keyWords));
        }
        if (index.isLong(key)) {
            values[start + KEY + LONG_KEY_HASH] = key.hash;
        }
        return entry;
    }

    /** Returns the entry row that had the key, which is now free. */
    public int remove(HashIndex index, Key key) {
        int entry = search(index, key);
        if (entry == ABSENT) {
            return ABSENT;
        }
        int state = openShard(index, IndexFormat.shardOf(key.hash));
        int bucket = foundLink == 0 ? searched : chain.getInt(foundLink);
        rows.writeUserRow(entry);
        rows.writeIndexRow(bucket);
        rows.writeIndexRow(state);
        long[] values = rows.values();
        int pair = rows.start(bucket) + foundPair;
        int counts = rows.start(state);
        int start = rows.start(entry);
        Arrays.fill(values, start + KEY, start + index.entryWords, 0);
        values[start + STATE] = values[counts + FREE_ENTRY] << 1;
        values[counts + FREE_ENTRY] = IndexFormat.entryNumber(values[pair]) + 1;
        values[counts + KEYS]--;
        values[pair] = 0;
        if (foundLink > 0 && isEmpty(bucket)) {
            int before = chain.getInt(foundLink - 1);
            set(
                    before,
                    0,
                    IndexFormat.lead(IndexFormat.overflowLink(get(bucket, 0)), IndexFormat.depth(get(before, 0))));
            freeOverflow(state, foundLink);
        }
        return entry;
    }

    public long size(HashIndex index) {
        long keys = 0;
        for (int shard = 0; shard < IndexFormat.SHARDS; shard++) {
            keys += get(openShard(index, shard), KEYS);
        }
        return keys;
    }

    private int search(HashIndex index, Key key) {
        searched = openBucketOf(index, key.hash);
        foundLink = 0;
        int entry = searchRow(index, key, searched);
        return entry != ABSENT || IndexFormat.overflowLink(get(searched, 0)) == 0 ? entry : searchOverflows(index, key);
    }

    private int searchOverflows(HashIndex index, Key key) {
        openChain(index, IndexFormat.shardOf(key.hash), searched);
        for (foundLink = 1; foundLink < chain.size(); foundLink++) {
            int entry = searchRow(index, key, chain.getInt(foundLink));
            if (entry != ABSENT) {
                return entry;
            }
        }
        return ABSENT;
    }

    private int searchRow(HashIndex index, Key key, int row) {
        int start = rows.start(row);
        for (int left = IndexFormat.pairsWith(rows.values(), start, (int) key.hash); left != 0; left &= left - 1) {
            int at = Integer.numberOfTrailingZeros(left);
            long pair = rows.values()[start + at];
            if (pair != 0) {
                int entry = openLinkedEntry(index, IndexFormat.shardOf(key.hash), IndexFormat.entryNumber(pair));
                if (hasKey(index, entry, key)) {
                    foundPair = at;
                    return entry;
                }
            }
        }
        return ABSENT;
    }

    /** A bucket's own depth says whether a hash belongs to it, so the shard's row, which inserts write, is not read. */
    private int openBucketOf(HashIndex index, long hash) {
        int bucket = index.guessBucket(hash);
        int row = openIfAllocated(index, hash, bucket);
        return nextBucket(hash, bucket, row) == bucket ? row : openAfterWrongGuess(index, hash, bucket, row);
    }

    private int openAfterWrongGuess(HashIndex index, long hash, int guessed, int guessedRow) {
        int bucket = nextBucket(hash, guessed, guessedRow);
        for (int tries = 0; tries < Integer.SIZE * Integer.SIZE; tries++) {
            region.reached(Branch.GUESSED_WRONG_BUCKET);
            int row = openIfAllocated(index, hash, bucket);
            int next = nextBucket(hash, bucket, row);
            if (next == bucket) {
                return row;
            }
            bucket = next;
        }
        throw new DamagedRegionException(
                "buckets that lead in a circle, in the shard", index.shardRow(IndexFormat.shardOf(hash)));
    }

    private int openIfAllocated(HashIndex index, long hash, int bucket) {
        long at = IndexFormat.index(IndexFormat.shardOf(hash), bucket);
        long offset = index.buckets.find(at);
        return offset == 0 ? ABSENT : rows.openIndexRow(offset, index.address(BUCKET_ARRAY, at), BUCKET_WORDS);
    }

    /** Where that bucket sends the hash, which is to itself if it has it. */
    private int nextBucket(long hash, int bucket, int row) {
        int depth = row == ABSENT ? 0 : IndexFormat.depth(get(row, 0));
        return depth > 0 || bucket == 0 ? (int) hash & ((1 << depth) - 1) : bucket - Integer.highestOneBit(bucket);
    }

    private void openChain(HashIndex index, int shard, int bucket) {
        chain.clear();
        links.clear();
        chain.addInt(bucket);
        links.addLong(0);
        for (long link = IndexFormat.overflowLink(get(bucket, 0)); link != 0; ) {
            require(exists(index.overflows, shard, link - 1), "a link to a missing overflow", index, shard);
            int row = openOverflow(index, shard, link);
            if (chain.containsInt(row)) {
                throw new DamagedRegionException(
                        "overflows that lead in a circle, in the shard", index.shardRow(shard));
            }
            chain.addInt(row);
            links.addLong(link);
            link = IndexFormat.overflowLink(get(row, 0));
        }
    }

    /** Shares the next bucket's pairs with a new one. Its overflows are always enough for both. */
    private void split(HashIndex index, int shard, int state) {
        int count = (int) get(state, SPLITS) + 1;
        int bit = Integer.highestOneBit(count);
        openChain(index, shard, openBucket(index, shard, count - bit));
        if (rows.spareWrites() <= chain.size()) {
            return;
        }
        int added = openBucket(index, shard, count);
        int depth = Integer.numberOfTrailingZeros(bit) + 1;
        require(
                IndexFormat.depth(get(chain.getInt(0), 0)) == depth - 1 && get(added, 0) == 0 && isEmpty(added),
                "a wrong count of buckets",
                index,
                shard);

        region.reached(Branch.SPLIT);
        pairs.clear();
        for (int link = 0; link < chain.size(); link++) {
            for (int at = 1; at <= PAIRS; at++) {
                pairs.addLong(get(chain.getInt(link), at));
                set(chain.getInt(link), at, 0);
            }
        }
        int used = refill(chain.getInt(0), depth, bit, 0, 1);
        for (int link = refill(added, depth, bit, bit, used); link < chain.size(); link++) {
            freeOverflow(state, link);
        }
        set(state, SPLITS, count);
    }

    /** Fills a bucket with the pairs whose hash has that bit so, and returns the first overflow of the chain left unused. */
    private int refill(int bucket, int depth, int bit, int wanted, int firstUnused) {
        int unused = firstUnused;
        int row = bucket;
        set(row, 0, IndexFormat.lead(0, depth));
        for (int i = 0, filled = 0; i < pairs.size(); i++) {
            long pair = pairs.getLong(i);
            if (pair != 0 && ((int) (pair >>> Integer.SIZE) & bit) == wanted) {
                if (filled++ == PAIRS) {
                    set(row, 0, IndexFormat.lead(links.getLong(unused), IndexFormat.depth(get(row, 0))));
                    row = chain.getInt(unused++);
                    set(row, 0, 0);
                    filled = 1;
                }
                put(row, pair);
            }
        }
        return unused;
    }

    private int openFreeOverflow(HashIndex index, int shard, int state) {
        long free = get(state, FREE_OVERFLOW);
        int overflow = openOverflow(index, shard, free != 0 ? free : nextNumber(state, OVERFLOWS_USED) + 1);
        require(isEmpty(overflow), "keys in an overflow that counts as free", index, shard);
        return overflow;
    }

    private int appendOverflow(int state, int overflow) {
        long link = get(state, FREE_OVERFLOW);
        if (link != 0) {
            set(state, FREE_OVERFLOW, IndexFormat.overflowLink(get(overflow, 0)));
        } else {
            link = get(state, OVERFLOWS_USED) + 1;
            set(state, OVERFLOWS_USED, link);
        }
        int last = chain.getInt(chain.size() - 1);
        set(last, 0, IndexFormat.lead(link, IndexFormat.depth(get(last, 0))));
        set(overflow, 0, 0);
        return overflow;
    }

    private void freeOverflow(int state, int placeInChain) {
        set(chain.getInt(placeInChain), 0, IndexFormat.lead(get(state, FREE_OVERFLOW), 0));
        set(state, FREE_OVERFLOW, links.getLong(placeInChain));
    }

    /** For a full bucket. */
    private void putInOverflow(HashIndex index, int shard, int bucket, int entry, long pair) {
        int state = openShard(index, shard);
        openChain(index, shard, bucket);
        int target = overflowWithRoom();
        int added = target == ABSENT ? openFreeOverflow(index, shard, state) : ABSENT;
        rows.writeUserRow(entry);
        if (added != ABSENT) {
            region.reached(Branch.OVERFLOWED);
            target = appendOverflow(state, added);
        }
        put(target, pair);
    }

    private int overflowWithRoom() {
        for (int link = 1; link < chain.size(); link++) {
            if (IndexFormat.freePair(rows.values(), rows.start(chain.getInt(link)), 0) != IndexFormat.NO_PAIR) {
                return chain.getInt(link);
            }
        }
        return ABSENT;
    }

    private boolean isEmpty(int bucket) {
        for (int at = 1; at <= PAIRS; at++) {
            if (get(bucket, at) != 0) {
                return false;
            }
        }
        return true;
    }

    private void put(int bucket, long pair) {
        set(bucket, IndexFormat.freePair(rows.values(), rows.start(bucket), (int) (pair >>> Integer.SIZE)), pair);
    }

    private long nextNumber(int state, int used) {
        if (get(state, used) > IndexFormat.MAX_NUMBER) {
            throw new OutOfSpaceException("A keyed table holds at most about 2 billion keys. Use several.", null);
        }
        return get(state, used);
    }

    private boolean hasKey(HashIndex index, int entry, Key key) {
        long[] values = rows.values();
        int start = rows.start(entry);
        if (values[start + STATE] != IndexFormat.liveState(key.length)) {
            return false;
        }
        if (key.wordCount == 1) {
            return values[start + KEY] == key.words[0];
        }
        return index.isLong(key)
                ? values[start + KEY + LONG_KEY_HASH] == key.hash
                        && Arrays.equals(values, start + KEY, start + KEY + LONG_KEY_HASH, key.words, 0, LONG_KEY_HASH)
                        && longKeys.hasRest(entry, key)
                : Arrays.equals(values, start + KEY, start + KEY + key.wordCount, key.words, 0, key.wordCount);
    }

    private int openShard(HashIndex index, int shard) {
        long offset = index.shardRow(shard);
        int state = rows.openIndexRow(offset, index.address(SHARD_ARRAY, shard), SHARD_WORDS);
        ShardCounts.check(rows.values(), rows.start(state), offset);
        return state;
    }

    private int openBucket(HashIndex index, int shard, int number) {
        long at = IndexFormat.index(shard, number);
        return rows.openIndexRow(
                spaceFor(index, index.buckets, shard, number), index.address(BUCKET_ARRAY, at), BUCKET_WORDS);
    }

    private int openOverflow(HashIndex index, int shard, long link) {
        long at = IndexFormat.index(shard, link - 1);
        return rows.openIndexRow(
                spaceFor(index, index.overflows, shard, link - 1), index.address(OVERFLOW_ARRAY, at), BUCKET_WORDS);
    }

    private int openEntry(HashIndex index, int shard, long number) {
        long at = IndexFormat.index(shard, number);
        return rows.openUserRow(
                spaceFor(index, index.entries, shard, number), index.address(ENTRY_ARRAY, at), index.entryWords);
    }

    private int openLinkedEntry(HashIndex index, int shard, long number) {
        long at = IndexFormat.index(shard, number);
        long offset = ShardCounts.isUpTo(number, IndexFormat.MAX_NUMBER) ? index.entries.find(at) : 0;
        require(offset != 0, "a link to a missing entry", index, shard);
        return rows.openUserRow(offset, index.address(ENTRY_ARRAY, at), index.entryWords);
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

    private static boolean exists(SegmentedRows array, int shard, long number) {
        return ShardCounts.isUpTo(number, IndexFormat.MAX_NUMBER) && array.find(IndexFormat.index(shard, number)) != 0;
    }

    private static void require(boolean holds, String finding, HashIndex index, int shard) {
        if (!holds) {
            throw new DamagedRegionException(finding + ", in the shard", index.shardRow(shard));
        }
    }

    private long get(int row, int word) {
        return rows.values()[rows.start(row) + word];
    }

    private void set(int row, int word, long value) {
        rows.writeIndexRow(row);
        rows.values()[rows.start(row) + word] = value;
    }
}
