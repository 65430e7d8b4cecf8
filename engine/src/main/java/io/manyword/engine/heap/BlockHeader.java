package io.manyword.engine.heap;

/**
 * Packs a block's cell and size into one word: 37 bits of cell offset in words, then the size in lines as a 5-bit
 * exponent and a 22-bit mantissa. Sizes over 256 MiB round up by less than a millionth.
 *
 * <p>A free block has 16 ones and a check of its place and size instead of a cell. A flipped bit therefore neither frees a
 * block nor stretches a free one over its neighbours.
 */
final class BlockHeader {
    private static final int MANTISSA_BITS = 22;
    private static final int EXPONENT_BITS = 5;
    private static final int SIZE_BITS = MANTISSA_BITS + EXPONENT_BITS;

    private static final long SIZE_MASK = (1L << SIZE_BITS) - 1;
    private static final int FREE_BITS = 16;

    private BlockHeader() {}

    static long of(long cell, long bytes) {
        long mantissa = Math.max(1, (bytes + Heap.LINE_BYTES - 1) / Heap.LINE_BYTES);
        long exponent = 0;
        while (mantissa >= 1L << MANTISSA_BITS) {
            mantissa = (mantissa + 1) / 2;
            exponent++;
        }
        return ((cell / Long.BYTES) << SIZE_BITS) | (exponent << MANTISSA_BITS) | mantissa;
    }

    /** The header of a free block of the same size, at that offset. */
    static long freed(long header, long at) {
        long size = header & SIZE_MASK;
        long check = ((at ^ (size << (Long.SIZE - SIZE_BITS)) ^ size) * 0x9E3779B97F4A7C15L) >>> FREE_BITS;
        return (-1L << (Long.SIZE - FREE_BITS)) | (check & ~SIZE_MASK) | size;
    }

    /** The header of the largest free block whose footprint is at most that. It may have no bytes. */
    static long freeWithin(long at, long footprint) {
        long lines = footprint / Heap.LINE_BYTES - 1;
        long exponent = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(lines) - MANTISSA_BITS);
        return freed((exponent << MANTISSA_BITS) | (lines >>> exponent), at);
    }

    /** The same cell, and no bytes. */
    static long emptied(long header) {
        return header & ~SIZE_MASK;
    }

    static boolean isFree(long header, long at) {
        return header == freed(header, at);
    }

    static long footprint(long header) {
        return Heap.LINE_BYTES + bytes(header);
    }

    static long cell(long header) {
        return (header >>> SIZE_BITS) * Long.BYTES;
    }

    static long bytes(long header) {
        long mantissa = header & ((1L << MANTISSA_BITS) - 1);
        long exponent = (header >>> MANTISSA_BITS) & ((1L << EXPONENT_BITS) - 1);
        return (mantissa << exponent) * Heap.LINE_BYTES;
    }
}
