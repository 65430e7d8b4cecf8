package io.manyword.engine.ordered;

import io.manyword.engine.rows.RowFormat;

/**
 * The words of a node. It covers the keys from its low fence up to, but not including, its high fence, and an item is a
 * key and a number: the user's in a leaf, and a child's in an inner node, where the key is that child's low fence.
 *
 * <pre>
 * lead (free:1, has high fence:1, has low fence:1, level:8, items:16), low fence, high fence, items in order, zeros
 * </pre>
 *
 * <p>Only the root has no fence, so zeros are an empty root. A free node has a lead that says so, and then
 * the number of the next. It is not zeros, since a copy of the store would give those no space.
 */
public final class NodeFormat {
    public static final int MIN_CAPACITY = 4;

    static final int LOW = 1;
    static final int NEXT_FREE = 1;
    static final long HAS_LOW = 1L << 24;
    static final long HAS_HIGH = 1L << 25;
    static final long FENCES = HAS_LOW | HAS_HIGH;
    static final long FREE = 1L << 26;
    static final int LEVEL_SHIFT = 16;
    static final long NOT_A_LEAF = FREE | (0xFFL << LEVEL_SHIFT);

    /** A commit copies a node three times, so a larger one would cost more than its fewer levels save. */
    private static final int USUAL_WORDS = 94;

    private static final int LEAST_USUAL_CAPACITY = 12;

    public final int keyWords;
    public final int capacity;
    public final int words;

    final int high;
    final int itemWords;

    private final int firstItem;

    public NodeFormat(int keyWords, int capacity) {
        this.keyWords = keyWords;
        this.capacity = capacity;
        high = LOW + keyWords;
        firstItem = high + keyWords;
        itemWords = keyWords + 1;
        words = firstItem + capacity * itemWords;
        if (capacity < MIN_CAPACITY || words > RowFormat.MAX_WORDS) {
            throw new IllegalArgumentException("A node cannot hold " + capacity + " keys of " + keyWords + " words.");
        }
    }

    public static int usualCapacity(int keyWords) {
        return Math.max(LEAST_USUAL_CAPACITY, (USUAL_WORDS - LOW - 2 * keyWords) / (keyWords + 1));
    }

    static int count(long lead) {
        return (int) lead & 0xFFFF;
    }

    static int level(long lead) {
        return (int) (lead >>> LEVEL_SHIFT) & 0xFF;
    }

    static long withCount(long lead, int count) {
        return (lead & ~0xFFFFL) | count;
    }

    /** Whether a node that has fallen to so many items must go, or should if a neighbour has room. */
    boolean isSparse(int count, int level) {
        return count <= Math.min(level, 1) || count == capacity / 4;
    }

    /** Where an item lies, in a node that starts at {@code node}. */
    int item(int node, int position) {
        return node + firstItem + position * itemWords;
    }

    long number(long[] values, int node, int position) {
        return values[item(node, position) + keyWords];
    }

    boolean covers(long[] values, int node, Bound bound) {
        return startsBefore(values, node, bound) && endsAfter(values, node, bound);
    }

    boolean startsBefore(long[] values, int node, Bound bound) {
        return (values[node] & HAS_LOW) == 0 || bound.follows(values, node + LOW);
    }

    boolean endsAfter(long[] values, int node, Bound bound) {
        return (values[node] & HAS_HIGH) == 0 || !bound.follows(values, node + high);
    }

    /** How many items lie before the bound, taking those before position {@code from} to do so. */
    int rank(long[] values, int node, int from, Bound bound) {
        int items = node + firstItem;
        int first = from;
        for (int end = count(values[node]); first < end; ) {
            int middle = (first + end) >>> 1;
            if (bound.follows(values, items + middle * itemWords)) {
                first = middle + 1;
            } else {
                end = middle;
            }
        }
        return first;
    }

    /** The position of the item whose key the bound lies just after, or else the complement of where that would go. */
    int search(long[] values, int node, Bound key) {
        int rank = rank(values, node, 0, key);
        return rank > 0 && Keys.compare(values, item(node, rank - 1), key.words, 0, keyWords) == 0 ? rank - 1 : ~rank;
    }

    /** In an inner node. The first child takes whatever comes before the second, so its key is not looked at. */
    int childPosition(long[] values, int node, Bound bound) {
        return rank(values, node, 1, bound) - 1;
    }
}
