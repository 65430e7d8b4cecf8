package io.manyword.engine.rows;

/**
 * Cuts a wide row's value into at most 64 equal <em>parts</em>, so that one word with a bit for each names any set of them. A part
 * has 2^shift words, and the last may be short. A <em>run</em> is a stretch of neighbouring parts in a set.
 */
public final class Parts {
    /** A row of up to so many words is always taken whole. */
    public static final int MOST_WHOLE_WORDS = 32;

    private static final int LEAST_SHIFT = 2;
    private static final int COUNT_BITS = 6;

    private Parts() {}

    public static int shift(int words) {
        return Math.max(LEAST_SHIFT, Integer.SIZE - COUNT_BITS - Integer.numberOfLeadingZeros(words - 1));
    }

    /** The parts from that of one word to that of another. */
    public static long covering(int shift, int firstWord, int lastWord) {
        return (2L << (lastWord >> shift)) - (1L << (firstWord >> shift));
    }

    public static long all(int words) {
        return covering(shift(words), 0, words - 1);
    }

    /** How many words those parts have together. */
    public static int wordsIn(long parts, int words) {
        int shift = shift(words);
        int lacking = (parts >>> ((words - 1) >> shift)) == 0 ? 0 : -words & ((1 << shift) - 1);
        return (Long.bitCount(parts) << shift) - lacking;
    }

    /** The word at which the first run starts. */
    public static int runStart(long parts, int shift) {
        return Long.numberOfTrailingZeros(parts) << shift;
    }

    /** The word after the first run. */
    public static int runEnd(long parts, int shift, int words) {
        return Math.min(words, Long.numberOfTrailingZeros(parts + Long.lowestOneBit(parts)) << shift);
    }

    /** The set without its first run. */
    public static long afterRun(long parts) {
        return parts & (parts + Long.lowestOneBit(parts));
    }
}
