package io.manyword.benchmarks.tpcc;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** The output of one transaction. Every contender must copy out the same numbers and texts, in the same order. */
final class Screen {
    private static final byte[] ORIGINAL = "ORIGINAL".getBytes(StandardCharsets.US_ASCII);

    final byte[] text = new byte[4_096];
    int textLength;
    private final long[] numbers = new long[128];
    private int count;

    void clear() {
        textLength = 0;
        count = 0;
    }

    long show(long number) {
        numbers[count++] = number;
        return number;
    }

    void show(byte[] bytes, int length) {
        System.arraycopy(bytes, 0, text, textLength, length);
        textLength += length;
    }

    /** Whether the data of an item or of its stock marks it as a brand. */
    static boolean isOriginal(byte[] data, int length) {
        for (int at = 0; at + ORIGINAL.length <= length; at++) {
            if (data[at] == 'O' && Arrays.equals(data, at, at + ORIGINAL.length, ORIGINAL, 0, ORIGINAL.length)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public String toString() {
        return Arrays.toString(Arrays.copyOf(numbers, count)) + new String(text, 0, textLength, StandardCharsets.UTF_8);
    }
}
