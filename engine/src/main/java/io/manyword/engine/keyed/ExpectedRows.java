package io.manyword.engine.keyed;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;

/**
 * Collects the keys and rows that a transaction will soon open, in any tables, and brings them into the cache together. As in
 * {@link Lookahead}, the loads that miss are a short loop of their own. All that it finds is only a guess.
 */
public final class ExpectedRows {
    /** Enough to keep the processor's queue of misses full. */
    private static final int MOST_KEYS = 64;

    private static final int MOST_LINES = 512;
    private static final int FOUND_KEYS = 512;

    /** Of a longer row a transaction copies only the start, and then what it uses. */
    private static final int MOST_WHOLE_WORDS = 128;

    private static final int START_WORDS = 14;

    /** Keeps the JIT from dropping the loads. */
    long sum;

    private final Region region;
    private final Copies attempt;
    private final HashIndex[] indexes = new HashIndex[MOST_KEYS];
    private final long[] hashes = new long[MOST_KEYS];
    private final long[] buckets = new long[MOST_KEYS];
    private final long[] lines = new long[MOST_LINES];

    /** Pairs of a {@link #tag} and its guessed entry. */
    private final long[] found = new long[2 * FOUND_KEYS];

    private int keyCount;
    private int lineCount;

    /** @param attempt its generation tells one attempt from the next */
    public ExpectedRows(Region region, Copies attempt) {
        this.region = region;
        this.attempt = attempt;
    }

    public void clear() {
        keyCount = 0;
        lineCount = 0;
    }

    public void addKey(HashIndex index, long hash) {
        if (keyCount == MOST_KEYS) {
            load();
        }
        // Storing a reference costs a garbage collector's barrier.
        if (indexes[keyCount] != index) {
            indexes[keyCount] = index;
        }
        hashes[keyCount++] = hash;
    }

    /** The row must have been located. An offset of zero stands for none. */
    public void addRow(long offset, int words) {
        if (offset == 0) {
            return;
        }
        int last = RowFormat.HOME + ((words > MOST_WHOLE_WORDS ? START_WORDS : words) - 1) * Long.BYTES;
        if (lineCount + last / Heap.LINE_BYTES + 2 > MOST_LINES) {
            touchLines();
        }
        long place = region.relocate(offset);
        int count = lineCount;
        lines[count++] = place;
        for (int at = Heap.LINE_BYTES - ((int) offset & (Heap.LINE_BYTES - 1)); at <= last; at += Heap.LINE_BYTES) {
            lines[count++] = place + at;
        }
        lineCount = count;
    }

    /** Loads the keys' buckets, and then their entries. For an absent key it loads what an insert would need. */
    public void load() {
        int keys = keyCount;
        keyCount = 0;
        try {
            for (int i = 0; i < keys; i++) {
                buckets[i] = indexes[i].bucketOffset(hashes[i]);
                addRow(buckets[i], IndexFormat.BUCKET_WORDS);
            }
            touchLines();
            for (int i = 0; i < keys; i++) {
                HashIndex index = indexes[i];
                long entry = index.guessIn(buckets[i], hashes[i]);
                int at = placeOf(hashes[i]);
                found[at] = tag(index, hashes[i]);
                found[at + 1] = entry;
                if (entry == HashIndex.NONE) {
                    addRowsOfInsert(index, hashes[i]);
                } else {
                    addRow(index.entryOffset(entry), index.entryWords);
                }
            }
            touchLines();
        } catch (RuntimeException damagedOrReused) {
            // The look-up itself will tell.
            clear();
        }
    }

    /** As {@link HashIndex#guess}. What {@link #load} found serves one look-up in the same attempt, so it is rarely out of date. */
    long guess(HashIndex index, long hash) {
        int at = placeOf(hash);
        if (found[at] != tag(index, hash)) {
            return index.guess(hash);
        }
        found[at] = 0;
        return found[at + 1];
    }

    /** A guess from another table or an earlier attempt would open a stranger's row, which counts towards the limits and can conflict. */
    private long tag(HashIndex index, long hash) {
        return hash ^ index.firstEntryAddress ^ attempt.generation;
    }

    private static int placeOf(long hash) {
        return 2 * ((int) hash & (FOUND_KEYS - 1));
    }

    /** The entry that a new key would get, and the two buckets of a split if one is due. */
    private void addRowsOfInsert(HashIndex index, long hash) {
        int shard = IndexFormat.shardOf(hash);
        addRow(index.entries.find(index.guessFreeEntry(hash)), index.entryWords);
        long count = index.guessCount(hash, IndexFormat.SPLITS) + 1;
        if (index.guessCount(hash, IndexFormat.KEYS) >= index.keysPerBucket * count) {
            long divided = count - Long.highestOneBit(count);
            addRow(index.buckets.find(IndexFormat.index(shard, divided)), IndexFormat.BUCKET_WORDS);
            addRow(index.buckets.find(IndexFormat.index(shard, count)), IndexFormat.BUCKET_WORDS);
        }
    }

    private void touchLines() {
        int count = lineCount;
        lineCount = 0;
        long seen = 0;
        for (int i = 0; i < count; i++) {
            seen += region.getPlainAt(lines[i]);
        }
        sum = seen;
    }
}
