package io.manyword.engine.ordered;

/** Keys of a fixed number of words. The first word counts most, and words compare as signed numbers. */
public final class Keys {
    private static final int FEW_WORDS = 4;

    private Keys() {}

    /** Most keys are so short that setting up a loop would cost more than comparing them. */
    public static int compare(long[] one, int oneStart, long[] other, int otherStart, int words) {
        long left = one[oneStart];
        long right = other[otherStart];
        if (left == right && words > 1) {
            left = one[oneStart + 1];
            right = other[otherStart + 1];
            if (left == right && words > 2) {
                left = one[oneStart + 2];
                right = other[otherStart + 2];
                if (left == right && words > 3) {
                    return compareRest(one, oneStart, other, otherStart, words);
                }
            }
        }
        return Long.compare(left, right);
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

    public static void copy(long[] source, int start, long[] target, int targetStart, int words) {
        if (words > FEW_WORDS) {
            System.arraycopy(source, start, target, targetStart, words);
            return;
        }
        int last = words - 1;
        target[targetStart] = source[start];
        target[targetStart + last] = source[start + last];
        if (words > 2) {
            target[targetStart + 1] = source[start + 1];
            target[targetStart + 2] = source[start + 2];
        }
    }

    private static int compareRest(long[] one, int oneStart, long[] other, int otherStart, int words) {
        int at = FEW_WORDS - 1;
        while (at < words - 1 && one[oneStart + at] == other[otherStart + at]) {
            at++;
        }
        return Long.compare(one[oneStart + at], other[otherStart + at]);
    }
}
