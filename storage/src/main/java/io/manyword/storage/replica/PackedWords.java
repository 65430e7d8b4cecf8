package io.manyword.storage.replica;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Words in fewer bytes. Most words of a record are small, or near the word at the same place in the record before. So a
 * transfer's 56 bytes travel as about a quarter of that, and words that are neither grow by a sixteenth. They are packed in
 * chunks that fit a processor's cache, each of this form:
 *
 * <pre>
 * 4 bytes   how many words
 * 4 bytes   the stride: how far back the word lies that each is compared with
 * then      for each two words, a byte with their codes, the first in the low half, and then their bytes
 * </pre>
 *
 * A code from 0 to 8 is the length of the word's difference from the earlier one, and a code from 9 on is 9 more than the
 * length of the word itself. Either is zigzag-encoded and little-endian. A negative stride means
 * {@link PackedColumns} instead of codes.
 */
final class PackedWords {
    /** The most words in a chunk. */
    static final int CHUNK_WORDS = 4096;

    static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int FIRST_PLAIN_CODE = 9;

    /** Columns are taken only if they pack about as well as codes do at their best. */
    private static final int COLUMN_BYTES_PER_WORD = 3;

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

    /** The bytes in use, and how many of those have been unpacked. */
    private int size;

    private int unpacked;

    void clear() {
        size = 0;
    }

    int size() {
        return size;
    }

    /** The chunks so far. They last until {@link #clear}. */
    ByteBuffer packed() {
        return ByteBuffer.wrap(bytes, 0, size).slice();
    }

    /** Adds a chunk. The stride must be positive. */
    void pack(long[] source, int count, int stride) {
        byte[] out = roomFor(size + 2 * Long.BYTES + count * Long.BYTES + (count + 1) / 2);
        int at = size + Long.BYTES;
        int end = count % stride == 0
                ? PackedColumns.pack(source, count, stride, out, at, at + count * COLUMN_BYTES_PER_WORD)
                : -1;
        LONG.set(out, size, ((long) (end < 0 ? stride : -stride) << Integer.SIZE) | count);
        size = end < 0 ? packCodes(source, count, stride, out, at) : end;
    }

    /** Takes the chunks that are to be unpacked. */
    void load(ByteBuffer packed) {
        size = packed.remaining();
        packed.duplicate().get(roomFor(size + 3 * Long.BYTES), 0, size);
        unpacked = 0;
    }

    boolean hasChunk() {
        return unpacked < size;
    }

    /** Unpacks the next chunk, and returns how many of {@link #words} it has filled, or -1 if the bytes are malformed. */
    int unpack() {
        long lead = (long) LONG.get(bytes, unpacked);
        int count = (int) lead;
        int stride = (int) (lead >>> Integer.SIZE);
        if (count < 0 || count > CHUNK_WORDS || stride == 0 || stride < -count) {
            return -1;
        }
        long[] out = words.length < count ? new long[count] : words;
        words = out;
        int start = unpacked + Long.BYTES;
        int next = stride < 0
                ? PackedColumns.unpack(bytes, start, size, out, count, -stride)
                : unpackCodes(bytes, start, size, out, count, stride);
        unpacked = next < 0 ? size : next;
        return next < 0 ? -1 : count;
    }

    long[] words() {
        return words;
    }

    private byte[] roomFor(int length) {
        if (bytes.length < length) {
            bytes = Arrays.copyOf(bytes, length + length / 4);
        }
        return bytes;
    }

    private static int packCodes(long[] source, int count, int stride, byte[] out, int start) {
        int at = start;
        for (int i = 0; i < count; i += 2) {
            int codes = at++;
            int first = put(source, i, stride, out, at);
            at += LENGTHS[first & CODE_MASK];
            int second = i + 1 < count ? put(source, i + 1, stride, out, at) : 0;
            at += LENGTHS[second & CODE_MASK];
            out[codes] = (byte) (first | (second << CODE_BITS));
        }
        return at;
    }

    private static int unpackCodes(byte[] in, int start, int end, long[] out, int count, int stride) {
        int at = start;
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
        return at <= end ? at : -1;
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
