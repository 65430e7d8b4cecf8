package io.manyword.engine.rows;

/**
 * Packs how much of which journal buffer a slot has filled. The generation changes whenever filling starts again.
 *
 * <pre>
 * generation:30 size class:4 words:30
 * </pre>
 */
final class LogExtent {
    private static final int WORD_BITS = 30;
    private static final int CLASS_BITS = 4;
    private static final int SMALLEST_BUFFER_WORDS = 1 << 15;

    static final int SIZE_CLASSES = 1 << CLASS_BITS;

    private LogExtent() {}

    static int words(long extent) {
        return (int) extent & ((1 << WORD_BITS) - 1);
    }

    static int sizeClass(long extent) {
        return (int) (extent >>> WORD_BITS) & ((1 << CLASS_BITS) - 1);
    }

    static int capacity(int sizeClass) {
        return SMALLEST_BUFFER_WORDS << sizeClass;
    }

    static boolean sameGeneration(long extent, long other) {
        return (extent ^ other) >>> WORD_BITS == 0;
    }

    static long restarted(long extent, int sizeClass) {
        long generation = (extent >>> (WORD_BITS + CLASS_BITS)) + 1;
        return ((generation << CLASS_BITS) | sizeClass) << WORD_BITS;
    }

    /** What the staged record will take in the journal, which leaves out its ticket. Zero if none is staged. */
    static long recordBytes(long published, long staged) {
        return Math.max(0, (long) (words(staged) - words(published) - 1) * Long.BYTES);
    }
}
