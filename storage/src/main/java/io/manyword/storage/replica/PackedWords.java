package io.manyword.storage.replica;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.IntStream;

/**
 * Words in fewer bytes. Most words of a record are small, or near the word at the same place in the record before. So a
 * transfer's 56 bytes travel as about a quarter of that, and words that are neither grow by a sixteenth.
 *
 * <pre>
 * 4 bytes   how many words
 * 4 bytes   the stride: how far back the word lies that each is compared with
 * then      for each two words, a byte with their codes, the first in the low half, and then their bytes
 * </pre>
 *
 * A code from 0 to 8 is the length of the word's difference from the earlier one, and a code from 9 on is 9 more than the
 * length of the word itself. Either is zigzag-encoded and little-endian.
 */
final class PackedWords {
    private static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int FIRST_PLAIN_CODE = 9;
    private static final int CODE_BITS = 4;
    private static final int CODE_MASK = 15;

    /** A plain word has at most six bytes, since there are no more codes. */
    private static final long PLAIN_LIMIT = 1L << 48;

    /** By code. */
    private static final int[] LENGTHS = IntStream.rangeClosed(0, CODE_MASK)
            .map(code -> code % FIRST_PLAIN_CODE)
            .toArray();

    private static final long[] MASKS = IntStream.of(LENGTHS)
            .mapToLong(length -> length == Long.BYTES ? -1 : (1L << (length * Byte.SIZE)) - 1)
            .toArray();

    /** Both are reused, and the bytes have words to spare, so that every access can be a whole word. */
    private byte[] bytes = new byte[0];

    private long[] words = new long[0];

    /** The result lasts until the next call. The stride must be positive. */
    ByteBuffer pack(long[] source, int count, int stride) {
        byte[] out = roomFor(2 * Long.BYTES + count * Long.BYTES + (count + 1) / 2);
        LONG.set(out, 0, ((long) stride << Integer.SIZE) | count);
        int at = Long.BYTES;
        for (int i = 0; i < count; i += 2) {
            int codes = at++;
            int first = put(source, i, stride, out, at);
            at += LENGTHS[first & CODE_MASK];
            int second = i + 1 < count ? put(source, i + 1, stride, out, at) : 0;
            at += LENGTHS[second & CODE_MASK];
            out[codes] = (byte) (first | (second << CODE_BITS));
        }
        return ByteBuffer.wrap(out, 0, at).slice();
    }

    /** Returns how many of {@link #words} it has filled, or -1 if the bytes are malformed. */
    int unpack(ByteBuffer packed) {
        int end = packed.remaining();
        byte[] in = roomFor(end + 3 * Long.BYTES);
        packed.duplicate().get(in, 0, end);
        long lead = (long) LONG.get(in, 0);
        int count = (int) lead;
        int stride = (int) (lead >>> Integer.SIZE);
        if (end < Long.BYTES || count < 0 || count / 2 > end || stride < 1) {
            return -1;
        }
        long[] out = words.length < count ? new long[count] : words;
        words = out;
        int at = Long.BYTES;
        for (int i = 0; i < count; i += 2) {
            if (at >= end) {
                return -1;
            }
            int codes = in[at];
            at = take(in, at + 1, codes & CODE_MASK, out, i, stride);
            if (i + 1 < count) {
                at = take(in, at, (codes >> CODE_BITS) & CODE_MASK, out, i + 1, stride);
            }
        }
        return at == end ? count : -1;
    }

    long[] words() {
        return words;
    }

    private byte[] roomFor(int length) {
        if (bytes.length < length) {
            bytes = new byte[length];
        }
        return bytes;
    }

    /** Writes word i and returns its code. It chooses by masks, since a branch would be mispredicted for random amounts. */
    private static int put(long[] source, int i, int stride, byte[] out, int at) {
        long near = zigzag(source[i] - (i >= stride ? source[i - stride] : 0));
        long plain = zigzag(source[i]);
        long half = plain >>> 1;
        long ifPlain = ((half - (near >>> 1)) & (half - PLAIN_LIMIT / 2)) >> (Long.SIZE - 1);
        long value = near ^ ((near ^ plain) & ifPlain);
        LONG.set(out, at, value);
        return Long.BYTES - (Long.numberOfLeadingZeros(value) >>> 3) + (FIRST_PLAIN_CODE & (int) ifPlain);
    }

    /** Fills in word i, and returns where the next begins. */
    private static int take(byte[] in, int at, int code, long[] out, int i, int stride) {
        long value = (long) LONG.get(in, at) & MASKS[code];
        long ifNear = ((long) code - FIRST_PLAIN_CODE) >> (Long.SIZE - 1);
        out[i] = ((value >>> 1) ^ -(value & 1)) + ((i >= stride ? out[i - stride] : 0) & ifNear);
        return at + LENGTHS[code];
    }

    private static long zigzag(long value) {
        return (value << 1) ^ (value >> (Long.SIZE - 1));
    }
}
