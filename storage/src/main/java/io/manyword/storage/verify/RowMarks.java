package io.manyword.storage.verify;

import java.util.Arrays;

/** One bit for each row of an array. A {@link java.util.BitSet} would end at 2^31 rows. */
final class RowMarks {
    private long[] bits = new long[0];

    void set(long index, boolean marked) {
        replace(index / Long.SIZE, 1L << index, marked ? 1L << index : 0);
    }

    /** Takes the bits 64 at a time. Of that group it clears {@code among} and then sets {@code marked}, and returns the result. */
    long replace(long group, long among, long marked) {
        int word = Math.toIntExact(group);
        if (word >= bits.length) {
            if (marked == 0) {
                return 0;
            }
            bits = Arrays.copyOf(bits, word + word / 4 + 1);
        }
        bits[word] = (bits[word] & ~among) | marked;
        return bits[word];
    }

    boolean get(long index) {
        return index < end() && (bits[(int) (index / Long.SIZE)] & (1L << index)) != 0;
    }

    /** No row from here on is marked. */
    long end() {
        return (long) bits.length * Long.SIZE;
    }
}
