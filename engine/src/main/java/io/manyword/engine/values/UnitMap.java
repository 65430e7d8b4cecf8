package io.manyword.engine.values;

import static io.manyword.engine.values.ValueSpace.CHUNK_UNITS;
import static io.manyword.engine.values.ValueSpace.MAP_WORDS;

/**
 * The words of a chunk's map: a count, and then a bit for each unit.
 *
 * <p>A map has three rows, its <em>planes</em>. Taking or freeing a unit flips its bit in one plane, so a unit is in use if its
 * bit is set in an odd number of them, and the counts add up to the units in use. Commits that use different planes do not
 * conflict. Only the lease's holder takes units, so it has a plane to itself. Large commits free in a plane of their own, since
 * a stream of small ones would otherwise keep them from ever committing.
 */
final class UnitMap {
    static final int TAKEN = 0;
    static final int FREED = 1;
    static final int FREED_IN_BULK = 2;
    static final int PLANES = 3;

    static final int COUNT = 0;
    static final int BITS = 1;

    private UnitMap() {}

    /** Flips a piece's bits in the plane that starts at {@code start}. The sign is 1 to take it, and -1 to free it. */
    static void flip(long[] words, int start, long piece, int sign) {
        int first = Piece.first(piece);
        int last = first + Piece.units(piece) - 1;
        int bits = start + BITS;
        for (int word = first / Long.SIZE; word <= last / Long.SIZE; word++) {
            words[bits + word] = ~words[bits + word];
        }
        words[bits + first / Long.SIZE] ^= ~(-1L << first);
        words[bits + last / Long.SIZE] ^= -2L << last;
        words[start + COUNT] += (long) sign * Piece.units(piece);
    }

    /** Adds a plane to a sum of planes. */
    static void merge(long[] plane, long[] sum) {
        sum[COUNT] += plane[COUNT];
        for (int word = BITS; word < MAP_WORDS; word++) {
            sum[word] ^= plane[word];
        }
    }

    /** In a sum of all planes: the first unit from {@code from} on that is in use, or free, or else {@code end}. */
    static int next(long[] sum, boolean inUse, int from, int end) {
        long flip = inUse ? 0 : -1;
        for (int unit = from; unit < end; unit = (unit | (Long.SIZE - 1)) + 1) {
            long found = (sum[BITS + unit / Long.SIZE] ^ flip) >>> unit;
            if (found != 0) {
                return Math.min(end, unit + Long.numberOfTrailingZeros(found));
            }
        }
        return end;
    }

    /** Whether a sum of all planes counts exactly the bits that it has, all of which stand for units. */
    static boolean isCoherent(long[] sum) {
        long bits = 0;
        for (int word = BITS; word < MAP_WORDS; word++) {
            bits += Long.bitCount(sum[word]);
        }
        return bits == sum[COUNT] && sum[MAP_WORDS - 1] >>> CHUNK_UNITS == 0;
    }
}
