package io.manyword.storage.replica;

import static io.manyword.storage.replica.PackedWords.LONG;

/**
 * The form of a chunk of {@link PackedWords} whose records all have one length. A column is the words at the same place in
 * each record. It takes fewer bytes and less time than a code for each word.
 *
 * <pre>
 * for each column: its least word; a byte for the width; then each word less the least, in so many bits, padded to a byte
 * </pre>
 */
final class PackedColumns {
    private static final int HEADER_BYTES = Long.BYTES + 1;

    /** So many bits can be read as one word from wherever they start. */
    private static final int MAX_WIDTH = 56;

    private PackedColumns() {}

    /** Returns where the bytes end, or -1 if that would be beyond the limit. It may overwrite one word more. */
    static int pack(long[] words, int count, int stride, byte[] out, int start, int limit) {
        int at = start;
        for (int column = 0; column < stride; column++) {
            long least = Long.MAX_VALUE;
            long greatest = Long.MIN_VALUE;
            for (int i = column; i < count; i += stride) {
                least = Math.min(least, words[i]);
                greatest = Math.max(greatest, words[i]);
            }
            int width = Long.SIZE - Long.numberOfLeadingZeros(greatest - least);
            int end = at + bytesOf(count / stride, width);
            if (width > MAX_WIDTH || end > limit) {
                return -1;
            }
            LONG.set(out, at, least);
            out[at + Long.BYTES] = (byte) width;
            at += HEADER_BYTES;
            long pending = 0;
            int bits = 0;
            for (int i = column; i < count && width > 0; i += stride) {
                pending |= (words[i] - least) << bits;
                bits += width;
                LONG.set(out, at, pending);
                at += bits >>> 3;
                pending >>>= bits & -Byte.SIZE;
                bits &= Byte.SIZE - 1;
            }
            at = end;
        }
        return at;
    }

    /** Returns where the bytes end, or -1 if they are malformed. It may read two words beyond the limit. */
    static int unpack(byte[] in, int start, int limit, long[] words, int count, int stride) {
        int at = start;
        for (int column = 0; column < stride; column++) {
            int width = at < limit && count % stride == 0 ? in[at + Long.BYTES] : -1;
            int end = at + bytesOf(count / stride, width);
            if (width < 0 || width > MAX_WIDTH || end > limit) {
                return -1;
            }
            long least = (long) LONG.get(in, at);
            long mask = (1L << width) - 1;
            int bit = (at + HEADER_BYTES) * Byte.SIZE;
            for (int i = column; i < count; i += stride, bit += width) {
                words[i] = least + (((long) LONG.get(in, bit >>> 3) >>> (bit & (Byte.SIZE - 1))) & mask);
            }
            at = end;
        }
        return at;
    }

    private static int bytesOf(int records, int width) {
        return HEADER_BYTES + (records * width + Byte.SIZE - 1) / Byte.SIZE;
    }
}
