package io.manyword.kinds.index;

import io.manyword.engine.ordered.Keys;
import io.manyword.engine.rows.HeapShare;
import io.manyword.engine.rows.RowSet;
import java.util.Arrays;

/** The items that one scan has given, each a sort key and a number. Few scans ever ask for one, so they are hashed only when that is needed. */
final class GivenKeys {
    /** One after another. */
    private long[] keys = new long[0];

    private int usedWords;

    /** Where the last starts. */
    private int last;

    /** Open addressing over a key's start + 1, for the keys before {@link #hashedWords}. */
    private long[] table = new long[0];

    private int mask;
    private int hashedWords;

    void clear() {
        usedWords = 0;
        hashedWords = 0;
    }

    void shrink() {
        clear();
        keys = HeapShare.kept(keys);
        table = HeapShare.kept(table);
    }

    boolean isEmpty() {
        return usedWords == 0;
    }

    /** Adds the neighbouring items from {@code first} to {@code latest}, which may lie before it. */
    void add(long[] source, int first, int latest, int itemWords, HeapShare heap) {
        int from = Math.min(first, latest);
        int words = Math.abs(latest - first) + itemWords;
        if (keys.length - usedWords < words) {
            keys = heap.grown(keys, usedWords + words);
        }
        System.arraycopy(source, from, keys, usedWords, words);
        last = usedWords + latest - from;
        usedWords += words;
    }

    long wordOfLast(int word) {
        return keys[last + word];
    }

    /** Only if it is not empty. */
    void copyLast(long[] target, int words) {
        Keys.copy(keys, last, target, 0, words);
    }

    /** Whether one of them has the same key of the table. */
    boolean hasRowOf(long[] key, SortKey sortKey, HeapShare heap) {
        int count = usedWords / (sortKey.words + 1);
        if (hashedWords == 0 || 2 * count > mask) {
            startTable(4 * Integer.highestOneBit(Math.max(count, RowSet.SCANNED_ROWS)), heap);
        }
        for (; hashedWords < usedWords; hashedWords += sortKey.words + 1) {
            int at = (int) sortKey.hashOfRow(keys, hashedWords) & mask;
            while (table[at] != 0) {
                at = (at + 1) & mask;
            }
            table[at] = hashedWords + 1L;
        }
        for (int at = (int) sortKey.hashOfRow(key, 0) & mask; table[at] != 0; at = (at + 1) & mask) {
            if (sortKey.isOfSameRow(keys, (int) table[at] - 1, key)) {
                return true;
            }
        }
        return false;
    }

    private void startTable(int places, HeapShare heap) {
        if (table.length < places) {
            table = heap.grown(table, places);
        }
        Arrays.fill(table, 0, places, 0);
        mask = places - 1;
        hashedWords = 0;
    }
}
