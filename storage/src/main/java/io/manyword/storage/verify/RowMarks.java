package io.manyword.storage.verify;

import java.util.Arrays;

/** One bit for each row of an array. A {@link java.util.BitSet} would end at 2^31 rows. */
final class RowMarks {
    private long[] bits = new long[0];

    void set(long index, boolean marked) {
        int word = Math.toIntExact(index / Long.SIZE);
        if (word >= bits.length) {
            if (!marked) {
                return;
            }
            bits = Arrays.copyOf(bits, word + word / 4 + 1);
        }
        bits[word] = marked ? bits[word] | (1L << index) : bits[word] & ~(1L << index);
    }

    boolean get(long index) {
        return index < end() && (bits[(int) (index / Long.SIZE)] & (1L << index)) != 0;
    }

    /** No row from here on is marked. */
    long end() {
        return (long) bits.length * Long.SIZE;
    }
}
