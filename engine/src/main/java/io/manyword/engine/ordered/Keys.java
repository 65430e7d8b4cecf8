package io.manyword.engine.ordered;

/** Keys of a fixed number of words. The first word counts most, and words compare as signed numbers. */
public final class Keys {
    private Keys() {}

    public static int compare(long[] one, int oneStart, long[] other, int otherStart, int words) {
        for (int i = 0; i < words; i++) {
            long left = one[oneStart + i];
            long right = other[otherStart + i];
            if (left != right) {
                return left < right ? -1 : 1;
            }
        }
        return 0;
    }

    /** Makes a stretch of words the next greater one. False if it was the greatest. */
    public static boolean increment(long[] key, int start, int end) {
        for (int i = end - 1; i >= start; i--) {
            if (key[i]++ != Long.MAX_VALUE) {
                return true;
            }
        }
        return false;
    }

    /** Makes a stretch of words the next smaller one. False if it was the smallest. */
    public static boolean decrement(long[] key, int start, int end) {
        for (int i = end - 1; i >= start; i--) {
            if (key[i]-- != Long.MIN_VALUE) {
                return true;
            }
        }
        return false;
    }

    /** A loop, since keys are too short for {@code System.arraycopy} to pay. */
    public static void copy(long[] source, int start, long[] target, int targetStart, int words) {
        for (int i = 0; i < words; i++) {
            target[targetStart + i] = source[start + i];
        }
    }
}
