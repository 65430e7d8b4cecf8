package io.manyword.engine.ordered;

import io.manyword.memory.Region;

/**
 * A reusable place between keys: just before, or just after, all keys that begin with some words. No key lies at it, so
 * every comparison has two outcomes, and reads only as many words as the bound has.
 */
public final class Bound {
    /** The caller fills in the first of these, and then calls {@link #place}. */
    public long[] words = new long[2];

    /** The words that decide most comparisons, where they need no check of an array's length. */
    private long first;

    private long second;
    private int length;
    private boolean after;

    /** Makes room for keys of that many words, and forgets the words that it had. */
    public void reserve(int keyWords) {
        if (words.length < keyWords) {
            words = new long[keyWords];
        }
    }

    /** Puts it before or after the keys that begin with that many of its words, which is at least one. */
    public void place(int count, boolean isAfter) {
        first = words[0];
        second = words[1];
        length = count;
        after = isAfter;
    }

    /** Puts it before or after the keys that begin with those words. */
    public Bound placeAt(long[] source, int start, int count, boolean isAfter) {
        Keys.copy(source, start, words, 0, count);
        place(count, isAfter);
        return this;
    }

    /** Puts it before or after the keys that begin with its first {@code count} words and then that one. */
    public void extend(int count, long word, boolean isAfter) {
        words[count] = word;
        if (count == 0) {
            first = word;
        } else if (count == 1) {
            second = word;
        }
        length = count + 1;
        after = isAfter;
    }

    /** Puts it before or after all keys. It keeps no word in {@link #words} then. */
    void placeAtEnd(boolean isAfter) {
        first = isAfter ? Long.MAX_VALUE : Long.MIN_VALUE;
        length = 1;
        after = isAfter;
    }

    /**
     * Moves it to a place among the keys that share its words before {@code from}, if that lies further in the given direction.
     *
     * @param source has the place's words from {@code from} up to {@code end}
     */
    public void advance(long[] source, int from, int end, boolean isAfter, boolean upwards) {
        words[0] = first;
        int order = length < end ? 0 : Keys.compare(source, from, words, from, end - from);
        if (length < end || (order == 0 ? isAfter == upwards : order > 0 == upwards)) {
            Keys.copy(source, from, words, from, end - from);
            place(end, isAfter);
        }
    }

    /** Any number, beyond the words that it has. */
    long word(int position) {
        return position == 0 || position >= length ? first : words[position];
    }

    /** Whether it lies after the key that starts there. */
    boolean follows(long[] values, int key) {
        long word = values[key];
        if (word != first) {
            return word < first;
        }
        if (length == 1) {
            return after;
        }
        word = values[key + 1];
        return word != second ? word < second : followsByRest(values, key);
    }

    /** The same for a key in the region. */
    boolean follows(Region region, long key) {
        long word = region.getPlainAt(key);
        if (word != first) {
            return word < first;
        }
        if (length == 1) {
            return after;
        }
        word = region.getPlainAt(key + Long.BYTES);
        return word != second ? word < second : followsByRest(region, key);
    }

    /**
     * How many of the keys in the region lie before it, going by their first two words alone; so perhaps too few. It has no branch that
     * depends on a key's side, since half of those would be mispredicted.
     *
     * @param keys the place of the first key, which like the others has at least two words
     */
    int guessRank(Region region, long keys, int count, int strideBytes) {
        long one = first;
        long two = length > 1 ? second : after ? Long.MAX_VALUE : Long.MIN_VALUE;
        int rank = 0;
        long lastBefore = keys - strideBytes;
        for (int left = count; left != 0; ) {
            int half = (left + 1) >>> 1;
            long distance = (long) half * strideBytes;
            long key = lastBefore + distance;
            long word = region.getPlainAt(key);
            long before = word != one ? isLess(word, one) : isLess(region.getPlainAt(key + Long.BYTES), two);
            lastBefore += distance & before;
            rank += half & (int) before;
            left -= half;
        }
        return rank;
    }

    /** All ones or zero. */
    private static long isLess(long one, long other) {
        long difference = one - other;
        return (difference ^ ((one ^ other) & (difference ^ one))) >> (Long.SIZE - 1);
    }

    private boolean followsByRest(long[] values, int key) {
        int order = length == 2 ? 0 : Keys.compare(values, key + 2, words, 2, length - 2);
        return order == 0 ? after : order < 0;
    }

    private boolean followsByRest(Region region, long key) {
        for (int at = 2; at < length; at++) {
            long word = region.getPlainAt(key + (long) at * Long.BYTES);
            if (word != words[at]) {
                return word < words[at];
            }
        }
        return after;
    }
}
