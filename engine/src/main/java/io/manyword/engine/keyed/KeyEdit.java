package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.BUCKET_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.BUCKET_WORDS;
import static io.manyword.engine.keyed.IndexFormat.ENTRIES_USED;
import static io.manyword.engine.keyed.IndexFormat.ENTRY_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.FREE_ENTRY;
import static io.manyword.engine.keyed.IndexFormat.KEY;
import static io.manyword.engine.keyed.IndexFormat.KEYS;
import static io.manyword.engine.keyed.IndexFormat.PAIRS;
import static io.manyword.engine.keyed.IndexFormat.SHARD_ARRAY;
import static io.manyword.engine.keyed.IndexFormat.SHARD_WORDS;
import static io.manyword.engine.keyed.IndexFormat.SPLITS;
import static io.manyword.engine.keyed.IndexFormat.STATE;
import static io.manyword.engine.rows.QuickRows.GAVE_UP;

import io.manyword.engine.keyed.KeyPeek.Answer;
import io.manyword.engine.rows.QuickRows;
import io.manyword.engine.values.RestHints;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One client's look-up and change of a single key, in a quick try. It gives up wherever {@link IndexEditor} would have more to do: on
 * a long key, a shared hash, an overflow, a split or a new segment. It changes no copy until nothing can make it give up.
 */
public final class KeyEdit {
    private final QuickRows rows;
    private final HashIndex index;
    private long hash;

    /** The entry's index in the table, and its entry in the try. */
    private long entryIndex;

    private int entry;

    /** The bucket's entry in the try. */
    private int bucket;

    public KeyEdit(QuickRows rows, HashIndex index) {
        this.rows = rows;
        this.index = index;
    }

    /** If the key is found, its entry is open. If it is absent, its bucket is. */
    public Answer find(Key key, @Nullable RestHints hints) {
        hash = key.hash;
        long guess = KeyPeek.guess(index, key, hints);
        if (guess == HashIndex.NONE) {
            return !index.isLong(key) && openBucket() && lacksHash() ? Answer.ABSENT : Answer.UNSURE;
        }
        return openEntry(guess) && !index.isLong(key) && hasKey(key) ? Answer.FOUND : Answer.UNSURE;
    }

    /** Of the key that was found or inserted. */
    public int entry() {
        return entry;
    }

    /** Adds the key that was found absent, with a value of zeros. */
    public boolean insert(Key key) {
        int shard = openShard();
        if (shard == GAVE_UP) {
            return false;
        }
        int counts = rows.start(shard);
        long[] words = rows.values();
        long free = words[counts + FREE_ENTRY];
        long number = free != 0 ? free - 1 : words[counts + ENTRIES_USED];
        int pair = pairEqualTo(0);
        if (pair == 0
                || number > IndexFormat.MAX_NUMBER
                || words[counts + KEYS] >= IndexEditor.KEYS_PER_BUCKET * (words[counts + SPLITS] + 1)
                || !openEntry(IndexFormat.index(IndexFormat.shardOf(hash), number))
                || IndexFormat.isLive(rows.values()[rows.start(entry) + STATE])) {
            return false;
        }
        words = writeAll(shard);
        int start = rows.start(entry);
        if (free != 0) {
            words[counts + FREE_ENTRY] = words[start + STATE] >>> 1;
        } else {
            words[counts + ENTRIES_USED] = number + 1;
        }
        words[counts + KEYS]++;
        words[pair] = IndexFormat.pair((int) hash, number);
        words[start + STATE] = IndexFormat.liveState(key.length);
        System.arraycopy(key.words, 0, words, start + KEY, key.wordCount);
        return true;
    }

    /** Frees the entry that was found. */
    public boolean remove() {
        long number = entryIndex / IndexFormat.SHARDS;
        int pair = openBucket() ? pairEqualTo(IndexFormat.pair((int) hash, number)) : 0;
        int shard = pair == 0 ? GAVE_UP : openShard();
        if (shard == GAVE_UP) {
            return false;
        }
        long[] words = writeAll(shard);
        int counts = rows.start(shard);
        int start = rows.start(entry);
        words[pair] = 0;
        Arrays.fill(words, start + KEY, start + index.entryWords, 0);
        words[start + STATE] = words[counts + FREE_ENTRY] << 1;
        words[counts + FREE_ENTRY] = number + 1;
        words[counts + KEYS]--;
        return true;
    }

    private long[] writeAll(int shard) {
        rows.write(shard);
        rows.write(bucket);
        return rows.write(entry);
    }

    private boolean openEntry(long at) {
        long offset = index.entryOffset(at);
        entryIndex = at;
        entry = offset == 0 ? GAVE_UP : rows.open(offset, index.address(ENTRY_ARRAY, at), index.entryWords);
        return entry != GAVE_UP;
    }

    /** False unless the bucket's own depth says that the hash belongs to it. One that does not exist yet has depth zero. */
    private boolean openBucket() {
        int number = index.guessBucket(hash);
        long at = IndexFormat.index(IndexFormat.shardOf(hash), number);
        long offset = index.buckets.find(at);
        bucket = offset == 0 ? GAVE_UP : rows.open(offset, index.address(BUCKET_ARRAY, at), BUCKET_WORDS);
        return bucket != GAVE_UP
                && ((int) hash & ((1 << IndexFormat.depth(rows.values()[rows.start(bucket)])) - 1)) == number;
    }

    private int openShard() {
        int number = IndexFormat.shardOf(hash);
        long offset = index.shardRow(number);
        int shard = rows.open(offset, index.address(SHARD_ARRAY, number), SHARD_WORDS);
        if (shard != GAVE_UP) {
            ShardCounts.check(rows.values(), rows.start(shard), offset);
        }
        return shard;
    }

    private boolean lacksHash() {
        long[] words = rows.values();
        int start = rows.start(bucket);
        long links = IndexFormat.overflowLink(words[start]);
        for (int at = 1; at <= PAIRS; at++) {
            links |= IndexFormat.linkIfHash(words[start + at], hash);
        }
        return links == 0;
    }

    /** Where the bucket's copy has that word, from the hash's preferred place on, or zero. */
    private int pairEqualTo(long wanted) {
        long[] words = rows.values();
        int start = rows.start(bucket);
        for (int i = 0, at = IndexFormat.preferredPair((int) hash); i < PAIRS; i++, at = IndexFormat.nextPair(at)) {
            if (words[start + at] == wanted) {
                return start + at;
            }
        }
        return 0;
    }

    private boolean hasKey(Key key) {
        long[] words = rows.values();
        int start = rows.start(entry);
        long difference = words[start + STATE] ^ IndexFormat.liveState(key.length);
        for (int i = 0; i < key.wordCount; i++) {
            difference |= words[start + KEY + i] ^ key.words[i];
        }
        return difference == 0;
    }
}
