package io.manyword.layout;

import io.manyword.memory.HeapCopy;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Bytes inside an array of little-endian words. Positions count bytes from the array's start. */
public final class PackedBytes {
    private static final VarHandle WORD_OF_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** From this length on, the JVM's copy routine is worth its call. */
    private static final int BULK_BYTES = 24;

    private PackedBytes() {}

    /** Unsigned. */
    public static int get(long[] words, int at) {
        return (int) (words[at / Long.BYTES] >>> shift(at)) & 0xFF;
    }

    public static void put(long[] words, int at, int value) {
        int word = at / Long.BYTES;
        words[word] = (words[word] & ~(0xFFL << shift(at))) | ((value & 0xFFL) << shift(at));
    }

    /** Stores the lowest {@code count} bytes of a value that has no others. They must all fall into one word. */
    static void putSome(long[] words, int at, long value, int count) {
        long mask = (-1L >>> (Long.SIZE - count * Byte.SIZE)) << shift(at);
        words[at / Long.BYTES] = (words[at / Long.BYTES] & ~mask) | (value << shift(at));
    }

    public static void copyOut(long[] words, int at, byte[] target, int offset, int length) {
        if (HeapCopy.IS_AVAILABLE && length >= BULK_BYTES) {
            HeapCopy.out(words, at, target, offset, length);
        } else {
            copyOutByWords(words, at, target, offset, length);
        }
    }

    public static void copyIn(byte[] source, int offset, long[] words, int at, int length) {
        if (HeapCopy.IS_AVAILABLE && length >= BULK_BYTES) {
            HeapCopy.in(source, offset, words, at, length);
        } else {
            copyInByWords(source, offset, words, at, length);
        }
    }

    private static void copyOutByWords(long[] words, int at, byte[] target, int offset, int length) {
        if (length < Long.BYTES) {
            for (int done = 0; done < length; done++) {
                target[offset + done] = (byte) get(words, at + done);
            }
            return;
        }
        // Each end is a whole word of the target, which may overlap the middle.
        WORD_OF_BYTES.set(target, offset, wordFrom(words, at));
        WORD_OF_BYTES.set(target, offset + length - Long.BYTES, wordFrom(words, at + length - Long.BYTES));
        int lead = leadOf(at, length);
        int whole = (length - lead) / Long.BYTES;
        int firstWord = (at + lead) / Long.BYTES;
        for (int word = 0; word < whole; word++) {
            WORD_OF_BYTES.set(target, offset + lead + word * Long.BYTES, words[firstWord + word]);
        }
    }

    private static void copyInByWords(byte[] source, int offset, long[] words, int at, int length) {
        int lead = leadOf(at, length);
        int whole = (length - lead) / Long.BYTES;
        int firstWord = (at + lead) / Long.BYTES;
        int tail = (length - lead) % Long.BYTES;
        if (length >= Long.BYTES) {
            // Each end is cut from a whole word of the source.
            if (lead > 0) {
                putSome(words, at, (long) WORD_OF_BYTES.get(source, offset) & (-1L >>> (-lead * Byte.SIZE)), lead);
            }
            if (tail > 0) {
                long last = (long) WORD_OF_BYTES.get(source, offset + length - Long.BYTES);
                putSome(words, at + length - tail, last >>> (-tail * Byte.SIZE), tail);
            }
        }
        for (int done = 0; done < length && length < Long.BYTES; done++) {
            put(words, at + done, source[offset + done]);
        }
        for (int word = 0; word < whole; word++) {
            words[firstWord + word] = (long) WORD_OF_BYTES.get(source, offset + lead + word * Long.BYTES);
        }
    }

    /** The eight bytes from that position on. */
    private static long wordFrom(long[] words, int at) {
        long low = words[at / Long.BYTES] >>> shift(at);
        return shift(at) == 0 ? low : low | (words[at / Long.BYTES + 1] << -shift(at));
    }

    /** How many of the bytes come before the start of a word. */
    private static int leadOf(int at, int length) {
        return Math.min(length, -at & (Long.BYTES - 1));
    }

    private static int shift(int at) {
        return at % Long.BYTES * Byte.SIZE;
    }
}
