package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.IndexFormat.BUCKET_WORDS;
import static io.manyword.engine.keyed.IndexFormat.PAIRS;
import static io.manyword.engine.keyed.IndexFormat.SHARDS;
import static io.manyword.engine.keyed.IndexFormat.SHARD_WORDS;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.SegmentedRows;
import io.manyword.memory.Region;
import java.util.List;

/** Where one keyed table's rows lie, and the look-ups that need no transaction. Any thread may use it. */
public final class HashIndex {
    /** What a table does to keep within the bound on the room of values without a capacity. */
    public enum Thrift {
        NONE,
        /** Its entries and buckets {@linkplain SegmentedRows grow finely}. */
        FINE_GROWTH,
        /** That, and its buckets are fuller, to make up for the words of a key without a capacity. */
        FULL_BUCKETS
    }

    /** No entry. */
    public static final long NONE = -1;

    public final int keyWords;
    public final int entryWords;
    final SegmentedRows buckets;
    final SegmentedRows overflows;
    final SegmentedRows entries;

    final long firstEntryAddress;

    /** With more keys than this to a bucket of 13, a shard splits its next bucket. */
    final int keysPerBucket;

    private final Region region;
    private final FlatRowArray shards;
    private final long shardsPlace;
    private final int objectId;

    public HashIndex(Region region, Heap heap, int objectId, long offset, int keyWords, int valueWords, Thrift thrift) {
        keysPerBucket = IndexEditor.KEYS_PER_BUCKET + (thrift == Thrift.FULL_BUCKETS ? 1 : 0);
        boolean growsFinely = thrift != Thrift.NONE;
        this.region = region;
        this.objectId = objectId;

        firstEntryAddress = RowAddress.of(objectId, IndexFormat.ENTRY_ARRAY, 0);
        this.keyWords = keyWords;
        entryWords = IndexFormat.KEY + keyWords + valueWords;
        shards = new FlatRowArray(offset, SHARD_WORDS, SHARDS);
        shardsPlace = region.locate(offset, IndexFormat.FIRST_BUCKETS);
        long cells = offset + IndexFormat.CELLS;
        buckets = new SegmentedRows(region, heap, cells, BUCKET_WORDS, offset + IndexFormat.FIRST_BUCKETS, growsFinely);
        overflows = new SegmentedRows(region, heap, cells + SegmentedRows.CELLS_BYTES, BUCKET_WORDS, 0);
        entries = new SegmentedRows(region, heap, cells + 2 * SegmentedRows.CELLS_BYTES, entryWords, 0, growsFinely);
    }

    public List<RowArray> arrays() {
        return List.of(shards, buckets, overflows, entries);
    }

    public RowArray entries() {
        return entries;
    }

    /** Beyond the table's own block. */
    public long grownBytes() {
        return buckets.allocatedBytes() + overflows.allocatedBytes() + entries.allocatedBytes();
    }

    /** The bytes of the entries that a table of so many keys has room for, and does not use. */
    public long freeBytes(long keys) {
        return Math.max(0, entries.allocatedBytes() - keys * RowFormat.bytes(entryWords));
    }

    /** Each shard is read at a moment of its own. */
    public long size(RowReader reader) {
        long keys = 0;
        for (int shard = 0; shard < SHARDS; shard++) {
            long row = shards.find(shard);
            long count = reader.readWord(row, SHARD_WORDS, IndexFormat.KEYS);
            // Read second, since it only grows.
            if (!ShardCounts.isUpTo(count, reader.readWord(row, SHARD_WORDS, IndexFormat.ENTRIES_USED))
                    || !HashIndex.isWithinReach(entries, shard, count)) {
                throw ShardCounts.contradiction(row);
            }
            keys += count;
        }
        return keys;
    }

    /**
     * The index of the entry that probably has a key of that hash. It reads homes without checking their heads, so it
     * may be wrong either way. An entry that has the key proves it right, and is then all that a transaction depends on.
     */
    public long guess(long hash) {
        return guessAt(buckets.placeOf(IndexFormat.index(IndexFormat.shardOf(hash), guessBucket(hash))), hash);
    }

    /** Where the bucket that probably has that hash lies, or zero. */
    long bucketOffset(long hash) {
        return buckets.find(IndexFormat.index(IndexFormat.shardOf(hash), guessBucket(hash)));
    }

    /** The second half of {@link #guess}. */
    long guessIn(long row, long hash) {
        return row == 0 ? NONE : guessAt(region.relocate(row), hash);
    }

    private long guessAt(long bucket, long hash) {
        if (bucket == 0) {
            return NONE;
        }
        int shard = IndexFormat.shardOf(hash);
        long home = bucket + RowFormat.HOME;
        // A third of the pairs are not in their preferred place. A branch on that would be mispredicted, and stall the
        // next look-up.
        long near = home + (long) Math.min(IndexFormat.preferredPair((int) hash), PAIRS - 3) * Long.BYTES;
        long link = IndexFormat.linkIfHash(region.getPlainAt(near), hash)
                | IndexFormat.linkIfHash(region.getPlainAt(near + Long.BYTES), hash)
                | IndexFormat.linkIfHash(region.getPlainAt(near + 2 * Long.BYTES), hash)
                | IndexFormat.linkIfHash(region.getPlainAt(near + 3 * Long.BYTES), hash);
        return link != 0 ? IndexFormat.index(shard, link - 1) : guessFurther(hash, home);
    }

    /** Roughly the most keys that the table has had, going by the buckets of one shard. */
    public long guessKeys() {
        long splits = region.getPlainAt(shardsPlace + RowFormat.HOME + IndexFormat.SPLITS * Long.BYTES);
        return (splits & IndexFormat.MAX_NUMBER) * keysPerBucket * SHARDS;
    }

    /** Where an entry lies, or zero if it has no space or is {@link #NONE}. */
    public long entryOffset(long index) {
        return index == NONE ? 0 : entries.find(index);
    }

    /** Whether the key is too long for an entry, which only one without a capacity can be. */
    public boolean isLong(Key key) {
        return key.wordCount > keyWords;
    }

    /** Whether that is the address of one of this table's entries. */
    public boolean isAddressOfEntry(long address) {
        return ((address ^ firstEntryAddress) & -SegmentedRows.MAX_ROWS) == 0;
    }

    public long placeOfEntry(long offset) {
        return region.relocate(offset);
    }

    public long address(int array, long index) {
        return RowAddress.of(objectId, array, index);
    }

    int guessBucket(long hash) {
        return IndexFormat.bucketOf(hash, guessCount(hash, IndexFormat.SPLITS));
    }

    /** The entry that the next insert into the shard of that hash will probably take. */
    long guessFreeEntry(long hash) {
        long free = guessCount(hash, IndexFormat.FREE_ENTRY);
        return IndexFormat.index(
                IndexFormat.shardOf(hash), free != 0 ? free - 1 : guessCount(hash, IndexFormat.ENTRIES_USED));
    }

    /** A word of the row of the shard of that hash. */
    long guessCount(long hash, int word) {
        long shard = shardsPlace + (long) IndexFormat.shardOf(hash) * (IndexFormat.FIRST_BUCKETS / SHARDS);
        return region.getPlainAt(shard + RowFormat.HOME + (long) word * Long.BYTES);
    }

    long shardRow(int shard) {
        return shards.find(shard);
    }

    /** The bucket and one overflow are enough for all but a few keys, which the exact search finds. */
    private long guessFurther(long hash, long home) {
        int shard = IndexFormat.shardOf(hash);
        long pair = pairWith((int) hash, home);
        if (pair == 0) {
            long link = IndexFormat.overflowLink(region.getPlainAt(home));
            long overflow = link == 0 ? 0 : overflows.find(IndexFormat.index(shard, link - 1));
            pair = overflow == 0 ? 0 : pairWith((int) hash, region.relocate(overflow) + RowFormat.HOME);
        }
        return pair == 0 ? NONE : IndexFormat.index(shard, IndexFormat.entryNumber(pair));
    }

    private long pairWith(int hash, long home) {
        for (int at = 1; at <= PAIRS; at++) {
            long pair = region.getPlainAt(home + (long) at * Long.BYTES);
            if (IndexFormat.hasHash(pair, hash)) {
                return pair;
            }
        }
        return 0;
    }

    /**
     * Whether a shard can have got as far as that number. It uses its numbers in order, so one of the two before has
     * space: a copy of a store gives none to the row that ends a free list, which is zeros.
     */
    static boolean isWithinReach(RowArray rows, int shard, long number) {
        return number >= 0
                && number <= IndexFormat.MAX_NUMBER + 1L
                && (number < 2
                        || rows.find(IndexFormat.index(shard, number - 1)) != 0
                        || rows.find(IndexFormat.index(shard, number - 2)) != 0);
    }
}
