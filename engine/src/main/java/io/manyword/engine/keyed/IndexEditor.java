package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.BUCKET_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.BUCKET_WORDS;
import static io.manyword.engine.keyed.IndexFormat.ENTRIES_USED;
import static io.manyword.engine.keyed.IndexFormat.ENTRY_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.FREE_ENTRY;
import static io.manyword.engine.keyed.IndexFormat.KEY;
import static io.manyword.engine.keyed.IndexFormat.KEYS;
import static io.manyword.engine.keyed.IndexFormat.LONG_KEY_HASH;
import static io.manyword.engine.keyed.IndexFormat.PAIRS;
import static io.manyword.engine.keyed.IndexFormat.SPLITS;
import static io.manyword.engine.keyed.IndexFormat.STATE;

import io.manyword.engine.rows.IndexRows;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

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

    /** The usual {@link HashIndex#keysPerBucket}. */
    static final int KEYS_PER_BUCKET = 6;

    private final IndexRows rows;
    private final Region region;
    private final LongKeys longKeys;
    private final ShardRows shards;
    private final BucketChain chain;

    /** The entry of the bucket of the last exact search. */
    private int searched;

    /** Where that search found its key: the place in the chain, and the pair there. */
    private int foundLink;

    private int foundPair;
    private long vainHash;
    private @Nullable ExpectedRows expected;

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
        shards = new ShardRows(rows);
        chain = new BucketChain(rows, shards, region);
    }

    /** From now on, look-ups use what that has found. */
    public void consult(ExpectedRows ahead) {
        expected = ahead;
    }

    /** As {@link HashIndex#guess}. */
    public long guess(HashIndex index, long hash) {
        return expected == null ? index.guess(hash) : expected.guess(index, hash);
    }

    /** Spares the next {@link #find} a second guess, which would find nothing either. */
    public void guessedInVain(long hash) {
        vainHash = hash;
    }

    /** The entry row that has the key. An absent key stays absent until the commit, since its bucket is then open. */
    public int find(HashIndex index, Key key) {
        long guess = key.hash == vainHash ? HashIndex.NONE : guess(index, key.hash);
        vainHash = 0;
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
        int state = shards.openShard(index, shard);
        int counts = rows.start(state);
        long[] values = rows.values();
        long free = values[counts + FREE_ENTRY];
        int bucket = searched;
        if (values[counts + KEYS] >= index.keysPerBucket * (values[counts + SPLITS] + 1)) {
            chain.split(index, shard, state);
            bucket = openBucketOf(index, key.hash);
        }
        long number = free != 0 ? free - 1 : shards.nextNumber(state, ENTRIES_USED);
        int entry = shards.openEntry(index, shard, number);
        int start = rows.start(entry);
        long link = rows.values()[start + STATE];
        ShardRows.require(!IndexFormat.isLive(link), "a key in an entry that counts as free", index, shard);
        int at = IndexFormat.freePair(rows.values(), rows.start(bucket), (int) key.hash);
        long pair = IndexFormat.pair((int) key.hash, number);
        if (at == IndexFormat.NO_PAIR) {
            chain.putInOverflow(index, shard, bucket, entry, pair);
        } else {
            rows.writeUserRow(entry);
            shards.set(bucket, at, pair);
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
        int state = shards.openShard(index, IndexFormat.shardOf(key.hash));
        int bucket = foundLink == 0 ? searched : chain.row(foundLink);
        rows.writeUserRow(entry);
        rows.writeHiddenRow(bucket);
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
        if (foundLink > 0) {
            chain.shorten(state, foundLink);
        }
        return entry;
    }

    public long size(HashIndex index) {
        long keys = 0;
        for (int shard = 0; shard < IndexFormat.SHARDS; shard++) {
            keys += shards.get(shards.openShard(index, shard), KEYS);
        }
        return keys;
    }

    private int search(HashIndex index, Key key) {
        searched = openBucketOf(index, key.hash);
        foundLink = 0;
        int entry = searchRow(index, key, searched);
        return entry != ABSENT || IndexFormat.overflowLink(shards.get(searched, 0)) == 0
                ? entry
                : searchOverflows(index, key);
    }

    private int searchOverflows(HashIndex index, Key key) {
        chain.open(index, IndexFormat.shardOf(key.hash), searched);
        for (foundLink = 1; foundLink < chain.length(); foundLink++) {
            int entry = searchRow(index, key, chain.row(foundLink));
            if (entry != ABSENT) {
                return entry;
            }
        }
        return ABSENT;
    }

    private int searchRow(HashIndex index, Key key, int row) {
        int at = IndexFormat.firstPairWith(rows.values(), rows.start(row), (int) key.hash);
        if (at == IndexFormat.NO_PAIR) {
            return ABSENT;
        }
        int entry = tryPair(index, key, row, at);
        return entry != ABSENT ? entry : searchAllPairs(index, key, row);
    }

    /** For keys that share a hash. */
    private int searchAllPairs(HashIndex index, Key key, int row) {
        int entry = ABSENT;
        for (int at = 1; at <= PAIRS && entry == ABSENT; at++) {
            entry = tryPair(index, key, row, at);
        }
        return entry;
    }

    private int tryPair(HashIndex index, Key key, int row, int at) {
        long pair = shards.get(row, at);
        if (!IndexFormat.hasHash(pair, (int) key.hash)) {
            return ABSENT;
        }
        int entry = shards.openLinkedEntry(index, IndexFormat.shardOf(key.hash), IndexFormat.entryNumber(pair));
        foundPair = at;
        return hasKey(index, entry, key) ? entry : ABSENT;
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
        int depth = row == ABSENT ? 0 : IndexFormat.depth(shards.get(row, 0));
        return depth > 0 || bucket == 0 ? (int) hash & ((1 << depth) - 1) : bucket - Integer.highestOneBit(bucket);
    }

    private boolean hasKey(HashIndex index, int entry, Key key) {
        long[] values = rows.values();
        int start = rows.start(entry);
        if (!index.isLong(key)) {
            return key.isInCopy(values, start);
        }
        return values[start + STATE] == IndexFormat.liveState(key.length)
                && values[start + KEY + LONG_KEY_HASH] == key.hash
                && Arrays.equals(values, start + KEY, start + KEY + LONG_KEY_HASH, key.words, 0, LONG_KEY_HASH)
                && longKeys.hasRest(entry, key);
    }
}
