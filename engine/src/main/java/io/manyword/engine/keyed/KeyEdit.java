package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.BUCKET_WORDS;
import static io.manyword.engine.keyed.IndexFormat.ENTRIES_USED;
import static io.manyword.engine.keyed.IndexFormat.FREE_ENTRY;
import static io.manyword.engine.keyed.IndexFormat.KEY;
import static io.manyword.engine.keyed.IndexFormat.KEYS;
import static io.manyword.engine.keyed.IndexFormat.NO_PAIR;
import static io.manyword.engine.keyed.IndexFormat.PAIRS;
import static io.manyword.engine.keyed.IndexFormat.SHARD_WORDS;
import static io.manyword.engine.keyed.IndexFormat.SPLITS;
import static io.manyword.engine.keyed.IndexFormat.STATE;

import io.manyword.engine.keyed.KeyPeek.Answer;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.QuickCommit;
import io.manyword.engine.rows.QuickRow;
import io.manyword.engine.values.WarmUp;
import io.manyword.memory.Region;

/**
 * One client's look-up, insert or removal of a single key, in a {@link QuickCommit}. It gives up wherever {@link IndexEditor} would
 * have more to do: on a long key, a shared hash, a change to an overflow, a split or a new segment.
 */
public final class KeyEdit {
    /** Of the key that was found, or that will be added. */
    public final QuickRow entry;

    public final QuickRow bucket;
    public final QuickRow shard;

    private final QuickRow overflow;
    private final Region region;
    private final HashIndex index;
    private final long[] zeros;
    private final long[] counts = new long[SHARD_WORDS];
    private long hash;
    private long entryIndex;
    private boolean hasBucket;

    /** Of a key that was found absent: whether that answer rests on an overflow too. */
    private boolean hasOverflow;

    /** Where in the bucket the key's pair lies, or will. */
    private int pair;

    public KeyEdit(Attempt attempt, Region region, HashIndex index) {
        this.region = region;
        this.index = index;
        entry = new QuickRow(attempt, index.entryWords);
        bucket = new QuickRow(attempt, BUCKET_WORDS);
        overflow = new QuickRow(attempt, BUCKET_WORDS);
        shard = new QuickRow(attempt, SHARD_WORDS);
        zeros = new long[index.entryWords];
    }

    /**
     * The answer counts if the entry that was found stays unchanged, or else the key {@link #isStillAbsent}.
     *
     * @param shortcut has been aimed at the key
     * @param mayRemove whether to open the bucket now, so that its cache misses overlap the entry's
     */
    public Answer find(Key key, Shortcuts all, Shortcut shortcut, boolean mayRemove) {
        hash = key.hash;
        if (index.isLong(key)) {
            return Answer.UNSURE;
        }
        hasBucket = mayRemove && openBucket();
        long known = shortcut.entry();
        if (known != HashIndex.NONE) {
            if (openEntry(known) && hasKey(key)) {
                region.reached(Shortcut.Branch.TOOK_SHORTCUT);
                return Answer.FOUND;
            }
            region.reached(Shortcut.Branch.OUTDATED_SHORTCUT);
        }
        Answer answer = findThroughBucket(key);
        if (answer == Answer.FOUND) {
            shortcut.noteEntry(all, entryIndex);
        } else if (answer == Answer.ABSENT) {
            shortcut.noteAbsent();
        }
        return answer;
    }

    /** The same through the bucket alone. */
    public Answer find(Key key) {
        hash = key.hash;
        hasBucket = false;
        return index.isLong(key) ? Answer.UNSURE : findThroughBucket(key);
    }

    /** Loads the bucket and the entry that an insert of that key would probably change, so that their cache misses overlap. */
    public void fetchForInsert(Key key) {
        long bucketOffset = index.bucketOffset(key.hash);
        if (bucketOffset != 0) {
            WarmUp.fetchRow(region, region.relocate(bucketOffset), BUCKET_WORDS);
        }
        long entryOffset = index.entryOffset(index.guessFreeEntry(key.hash));
        if (entryOffset != 0) {
            WarmUp.keep(region.getPlainAt(index.placeOfEntry(entryOffset)));
        }
    }

    /** The row of the entry that was found, or that an insert takes. */
    public long entryIndex() {
        return entryIndex;
    }

    /** Whether a key that was found absent really was. */
    public boolean isStillAbsent() {
        return bucket.isUnchanged() && (!hasOverflow || overflow.isUnchanged());
    }

    /** For a key that was found absent: opens the rows that {@link #insert} changes. */
    public boolean prepareInsert() {
        pair = pairEqualTo(0);
        if (pair == NO_PAIR || !openShard() || counts[KEYS] >= index.keysPerBucket * (counts[SPLITS] + 1)) {
            return false;
        }
        // Whoever adds a key to the overflow writes the shard too, so from here on the shard's mark vouches for it.
        if (hasOverflow && !overflow.isUnchanged()) {
            return false;
        }
        long number = counts[FREE_ENTRY] != 0 ? counts[FREE_ENTRY] - 1 : counts[ENTRIES_USED];
        return number <= IndexFormat.MAX_NUMBER
                && openEntry(IndexFormat.index(IndexFormat.shardOf(hash), number))
                && !IndexFormat.isLive(entry.get(STATE));
    }

    /** Once the three rows are marked. The key's value is zeros. */
    public void insert(Key key) {
        long number = entryIndex / IndexFormat.SHARDS;
        if (counts[FREE_ENTRY] != 0) {
            shard.set(FREE_ENTRY, entry.get(STATE) >>> 1);
        } else {
            shard.set(ENTRIES_USED, number + 1);
        }
        shard.set(KEYS, counts[KEYS] + 1);
        bucket.set(pair, IndexFormat.pair((int) hash, number));
        entry.set(STATE, IndexFormat.liveState(key.length));
        region.writePlainAt(entry.placeOf(KEY), key.words, 0, Math.max(1, key.wordCount));
    }

    /** After the commit of an insert. */
    public void noteInsert(Shortcuts all, Shortcut shortcut) {
        shortcut.noteEntry(all, entryIndex);
    }

    /** For a key that was found: opens the other rows that {@link #remove} changes. */
    public boolean prepareRemoval() {
        pair = hasBucket ? pairEqualTo(IndexFormat.pair((int) hash, entryIndex / IndexFormat.SHARDS)) : NO_PAIR;
        return pair != NO_PAIR && openShard();
    }

    /** Once the three rows are marked. */
    public void remove() {
        bucket.set(pair, 0);
        region.writePlainAt(entry.placeOf(0), zeros, 0, zeros.length);
        entry.set(STATE, counts[FREE_ENTRY] << 1);
        shard.set(FREE_ENTRY, entryIndex / IndexFormat.SHARDS + 1);
        shard.set(KEYS, counts[KEYS] - 1);
    }

    private Answer findThroughBucket(Key key) {
        if (!hasBucket && !openBucket()) {
            return Answer.UNSURE;
        }
        hasBucket = true;
        long link = linkIn(bucket);
        long next = IndexFormat.overflowLink(bucket.get(0));
        hasOverflow = next != 0;
        if (link == 0 && hasOverflow) {
            if (!openLastOverflow(next)) {
                return Answer.UNSURE;
            }
            link = linkIn(overflow);
        }
        if (link == 0) {
            return Answer.ABSENT;
        }
        return openEntry(IndexFormat.index(IndexFormat.shardOf(hash), link - 1)) && hasKey(key)
                ? Answer.FOUND
                : Answer.UNSURE;
    }

    /** False if another follows it. It is the bucket's for as long as that is unchanged. */
    private boolean openLastOverflow(long link) {
        long offset = index.overflows.find(IndexFormat.index(IndexFormat.shardOf(hash), link - 1));
        return offset != 0 && overflow.open(offset) && overflow.get(0) == 0;
    }

    private boolean openEntry(long at) {
        long offset = index.entryOffset(at);
        entryIndex = at;
        if (offset == 0) {
            return false;
        }
        WarmUp.fetchRow(region, index.placeOfEntry(offset), index.entryWords);
        return entry.open(offset);
    }

    /** False unless the bucket's own depth says that the hash belongs to it. One that does not exist yet has depth zero. */
    private boolean openBucket() {
        int number = index.guessBucket(hash);
        long offset = index.buckets.find(IndexFormat.index(IndexFormat.shardOf(hash), number));
        if (offset == 0 || !bucket.open(offset)) {
            return false;
        }
        WarmUp.keep(bucket.get(PAIRS));
        return ((int) hash & ((1 << IndexFormat.depth(bucket.get(0))) - 1)) == number;
    }

    /** It throws on counts that are damaged. */
    private boolean openShard() {
        long offset = index.shardRow(IndexFormat.shardOf(hash));
        if (!shard.open(offset)) {
            return false;
        }
        region.readPlainAt(shard.placeOf(0), counts, 0, SHARD_WORDS);
        if (!shard.isUnchanged()) {
            return false;
        }
        ShardCounts.check(counts, 0, offset);
        return true;
    }

    /** Zero if no pair has the hash. It may be nonsense if several have. */
    private long linkIn(QuickRow pairs) {
        Region memory = region;
        long first = pairs.placeOf(1);
        long link = 0;
        for (int at = 0; at < PAIRS; at++) {
            link |= IndexFormat.linkIfHash(memory.getPlainAt(first + (long) at * Long.BYTES), hash);
        }
        return link;
    }

    /** Where the bucket has that word, from the hash's preferred place on. */
    private int pairEqualTo(long wanted) {
        int preferred = IndexFormat.preferredPair((int) hash);
        int at = preferred;
        while (bucket.get(at) != wanted) {
            at = IndexFormat.nextPair(at);
            if (at == preferred) {
                return NO_PAIR;
            }
        }
        return at;
    }

    private boolean hasKey(Key key) {
        return key.isInEntry(region, entry.placeOf(0));
    }
}
