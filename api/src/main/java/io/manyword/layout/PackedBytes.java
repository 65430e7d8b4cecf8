package io.manyword.layout;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Bytes inside an array of little-endian words. Positions count bytes from the array's start. */
public final class PackedBytes {
    private static final VarHandle WORD_OF_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private PackedBytes() {}

    /** Unsigned. */
    public static int get(long[] words, int at) {
        return (int) (words[at / Long.BYTES] >>> shift(at)) & 0xFF;
    }

    public static void put(long[] words, int at, int value) {
        int word = at / Long.BYTES;
        words[word] = (words[word] & ~(0xFFL << shift(at))) | ((value & 0xFFL) << shift(at));
    }

    public static void copyOut(long[] words, int at, byte[] target, int offset, int length) {
        for (int done = 0; done < length; ) {
            if (shift(at + done) == 0 && length - done >= Long.BYTES) {
                WORD_OF_BYTES.set(target, offset + done, words[(at + done) / Long.BYTES]);
                done += Long.BYTES;
            } else {
                target[offset + done] = (byte) get(words, at + done);
                done++;
            }
        }
    }

    public static void copyIn(byte[] source, int offset, long[] words, int at, int length) {
        for (int done = 0; done < length; ) {
            if (shift(at + done) == 0 && length - done >= Long.BYTES) {
                words[(at + done) / Long.BYTES] = (long) WORD_OF_BYTES.get(source, offset + done);
                done += Long.BYTES;
            } else {
                put(words, at + done, source[offset + done]);
                done++;
            }
        }
    }

    private static int shift(int at) {
        return at % Long.BYTES * Byte.SIZE;
    }
}
