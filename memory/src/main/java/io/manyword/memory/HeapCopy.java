package io.manyword.memory;

import java.util.Objects;

/** Bulk copies between an array of bytes and the bytes of an array of little-endian words. Both ranges are checked. */
public final class HeapCopy {
    /** The methods may be called only if this is true. */
    public static final boolean IS_AVAILABLE = Access.fastest() == Access.RAW;

    private static final long FIRST_WORD = IS_AVAILABLE ? RawMemory.ARRAY_BASE.of(long[].class) : 0;
    private static final long FIRST_BYTE = IS_AVAILABLE ? RawMemory.ARRAY_BASE.of(byte[].class) : 0;

    private HeapCopy() {}

    /** The position {@code at} counts bytes from the start of the words. */
    public static void out(long[] words, int at, byte[] target, int offset, int length) {
        check(words, at, target, offset, length);
        RawMemory.COPY.bytes(words, FIRST_WORD + at, target, FIRST_BYTE + offset, length);
    }

    /** The position {@code at} counts bytes from the start of the words. */
    public static void in(byte[] source, int offset, long[] words, int at, int length) {
        check(words, at, source, offset, length);
        RawMemory.COPY.bytes(source, FIRST_BYTE + offset, words, FIRST_WORD + at, length);
    }

    private static void check(long[] words, int at, byte[] bytes, int offset, int length) {
        if ((at | offset | length) < 0
                || length > bytes.length - offset
                || (long) at + length > (long) words.length * Long.BYTES) {
            Objects.checkFromIndexSize(offset, length, bytes.length);
            Objects.checkFromIndexSize(at, length, (long) words.length * Long.BYTES);
        }
    }
}
