package io.manyword.storage.replica;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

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
    private static final int LONGEST_PLAIN = 6;
    private static final int CODE_BITS = 4;
    private static final int CODE_MASK = 15;

    /** Both are reused, and the bytes have a word to spare, so that every access can be a whole word. */
    private byte[] bytes = new byte[0];

    private long[] words = new long[0];

    /** The result lasts until the next call. The stride must be positive. */
    ByteBuffer pack(long[] source, int count, int stride) {
        byte[] out = roomFor(2 * Long.BYTES + count * Long.BYTES + (count + 1) / 2);
        LONG.set(out, 0, ((long) stride << Integer.SIZE) | count);
        int at = Long.BYTES;
        int codes = 0;
        for (int i = 0; i < count; i++) {
            if (i % 2 == 0) {
                codes = at++;
                out[codes] = 0;
            }
            long near = zigzag(source[i] - (i >= stride ? source[i - stride] : 0));
            long plain = zigzag(source[i]);
            boolean isPlain = lengthOf(plain) < Math.min(lengthOf(near), LONGEST_PLAIN + 1);
            int length = lengthOf(isPlain ? plain : near);
            LONG.set(out, at, isPlain ? plain : near);
            at += length;
            out[codes] |= (byte) ((isPlain ? FIRST_PLAIN_CODE + length : length) << (i % 2 * CODE_BITS));
        }
        return ByteBuffer.wrap(out, 0, at).slice();
    }

    /** Returns how many of {@link #words} it has filled, or -1 if the bytes are malformed. */
    int unpack(ByteBuffer packed) {
        int end = packed.remaining();
        byte[] in = roomFor(end + 2 * Long.BYTES);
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
        int codes = 0;
        for (int i = 0; i < count; i++) {
            if (at > end) {
                return -1;
            }
            codes = i % 2 == 0 ? in[at++] : codes >> CODE_BITS;
            int code = codes & CODE_MASK;
            int length = code < FIRST_PLAIN_CODE ? code : code - FIRST_PLAIN_CODE;
            long value = (long) LONG.get(in, at) & (length == Long.BYTES ? -1 : (1L << (length * Byte.SIZE)) - 1);
            at += length;
            out[i] = ((value >>> 1) ^ -(value & 1)) + (code < FIRST_PLAIN_CODE && i >= stride ? out[i - stride] : 0);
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

    private static long zigzag(long value) {
        return (value << 1) ^ (value >> (Long.SIZE - 1));
    }

    private static int lengthOf(long value) {
        return Long.BYTES - Long.numberOfLeadingZeros(value) / Byte.SIZE;
    }
}
