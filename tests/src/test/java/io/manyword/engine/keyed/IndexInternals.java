package io.manyword.engine.keyed;

import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.SegmentedRows;
import java.util.BitSet;

/**
 * Checks one shard of a hash index that nobody is changing. Look-ups alone would miss a row that is leaked, or one that is
 * both free and in use, until much later.
 */
public final class IndexInternals {
    private final HashIndex index;
    private final RowReader reader;
    private final int shard;
    private final long[] state;
    private final BitSet entries = new BitSet();
    private final BitSet overflows = new BitSet();

    private IndexInternals(HashIndex index, RowReader reader, int shard) {
        this.index = index;
        this.reader = reader;
        this.shard = shard;
        state = read(index.shardRow(shard), IndexFormat.SHARD_WORDS);
    }

    /**
     * Every entry and overflow that the shard has handed out must be either in one bucket or on its free list.
     *
     * @return the rows of the longest chain
     */
    public static int checkShard(HashIndex index, RowReader reader, int shard) {
        return new IndexInternals(index, reader, shard).check();
    }

    private int check() {
        int longest = 0;
        for (int bucket = 0; bucket <= state[IndexFormat.SPLITS]; bucket++) {
            longest = Math.max(longest, checkChain(bucket));
        }
        require(entries.cardinality() == state[IndexFormat.KEYS], "counts its keys wrongly");
        for (long link = state[IndexFormat.FREE_ENTRY]; link != 0; ) {
            long[] entry = claim(entries, index.entries, link - 1);
            require(!IndexFormat.isLive(entry[IndexFormat.STATE]), "has a live entry on its free list");
            for (int word = IndexFormat.KEY; word < entry.length; word++) {
                require(entry[word] == 0, "has a free entry that is not blank");
            }
            link = entry[IndexFormat.STATE] >>> 1;
        }
        for (long link = state[IndexFormat.FREE_OVERFLOW]; link != 0; ) {
            link = IndexFormat.overflowLink(claim(overflows, index.overflows, link - 1)[0]);
        }
        require(isFirst(entries, state[IndexFormat.ENTRIES_USED]), "has lost an entry");
        require(isFirst(overflows, state[IndexFormat.OVERFLOWS_USED]), "has lost an overflow");
        return longest;
    }

    private int checkChain(int bucket) {
        long[] row = read(index.buckets.find(IndexFormat.index(shard, bucket)), IndexFormat.BUCKET_WORDS);
        int mask = (1 << IndexFormat.depth(row[0])) - 1;
        for (int length = 1; ; length++) {
            int pairs = 0;
            for (int at = 1; at <= IndexFormat.PAIRS; at++) {
                if (row[at] != 0) {
                    pairs++;
                    long hash = row[at] >>> Integer.SIZE;
                    require(
                            (hash & mask) == bucket && IndexFormat.bucketOf(hash, state[IndexFormat.SPLITS]) == bucket,
                            "has a pair in the wrong bucket");
                    long[] entry = claim(entries, index.entries, IndexFormat.entryNumber(row[at]));
                    require(IndexFormat.isLive(entry[IndexFormat.STATE]), "has a pair that leads to a free entry");
                }
            }
            require(pairs > 0 || length == 1, "keeps an empty overflow");
            if (IndexFormat.overflowLink(row[0]) == 0) {
                return length;
            }
            row = claim(overflows, index.overflows, IndexFormat.overflowLink(row[0]) - 1);
        }
    }

    private long[] claim(BitSet claimed, SegmentedRows rows, long number) {
        require(!claimed.get((int) number), "links to one row twice");
        claimed.set((int) number);
        return read(rows.find(IndexFormat.index(shard, number)), rows.words());
    }

    private long[] read(long offset, int words) {
        require(offset != 0, "links to a row that has no space");
        long[] row = new long[words];
        reader.read(offset, words, row, 0);
        return row;
    }

    private static boolean isFirst(BitSet claimed, long count) {
        return claimed.cardinality() == count && claimed.length() == count;
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new AssertionError("Shard " + shard + " " + otherwise);
        }
    }
}
