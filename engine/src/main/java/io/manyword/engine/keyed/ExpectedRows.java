package io.manyword.engine.keyed;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;

/**
 * Collects the keys and rows that a transaction will soon open, in any tables, and brings them into the cache together. As in
 * {@link Lookahead}, the loads that miss are a short loop of their own. Nothing that it reads is trusted, or kept.
 */
public final class ExpectedRows {
    /** Enough to keep the processor's queue of misses full. */
    private static final int MOST_KEYS = 64;

    private static final int MOST_LINES = 512;

    /** Of a longer row a transaction copies only the start, and then what it uses. */
    private static final int MOST_WHOLE_WORDS = 128;

    private static final int START_WORDS = 14;

    /** Keeps the JIT from dropping the loads. */
    long sum;

    private final Region region;
    private final HashIndex[] indexes = new HashIndex[MOST_KEYS];
    private final long[] hashes = new long[MOST_KEYS];
    private final long[] buckets = new long[MOST_KEYS];
    private final long[] lines = new long[MOST_LINES];
    private int keyCount;
    private int lineCount;

    public ExpectedRows(Region region) {
        this.region = region;
    }

    /** How many keys wait to be loaded. */
    public int keyCount() {
        return keyCount;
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

    /** Loads the keys' buckets, and then their entries. For an absent key that is the entry which an insert would take. */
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
                addRow(
                        index.entryOffset(entry != HashIndex.NONE ? entry : index.guessNext(hashes[i])),
                        index.entryWords);
            }
            touchLines();
        } catch (RuntimeException damagedOrReused) {
            // The look-up itself will tell.
            clear();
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
