package io.manyword.engine.values;

/**
 * Packs a run of units in one chunk. A value's reference is its first piece. A piece that cannot hold all the rest of its
 * value starts with a word that is the next piece.
 *
 * <pre>
 * units:12 chunk:24 first unit:12
 * </pre>
 */
public final class Piece {
    public static final int UNIT_BYTES = 32;
    public static final int UNIT_WORDS = UNIT_BYTES / Long.BYTES;

    static final int CHUNK_BITS = 24;

    private static final int UNIT_BITS = 12;
    private static final int COUNT_SHIFT = CHUNK_BITS + UNIT_BITS;

    private Piece() {}

    static long of(int chunk, int first, int units) {
        return ((long) units << COUNT_SHIFT) | ((long) chunk << UNIT_BITS) | first;
    }

    /** The piece whose {@link #number} that is. */
    static long from(long number, int units) {
        return ((long) units << COUNT_SHIFT) | number;
    }

    static int chunk(long piece) {
        return (int) (piece >>> UNIT_BITS) & ((1 << CHUNK_BITS) - 1);
    }

    static int first(long piece) {
        return (int) piece & ((1 << UNIT_BITS) - 1);
    }

    static int units(long piece) {
        return (int) (piece >>> COUNT_SHIFT);
    }

    /** What the journal calls the piece's first unit. The others follow it by number. */
    static long number(long piece) {
        return piece & ((1L << COUNT_SHIFT) - 1);
    }

    /** Within its chunk. */
    static int firstBlock(long piece) {
        return first(piece) / ValueSpace.BLOCK_UNITS;
    }

    static int lastBlock(long piece) {
        return (first(piece) + units(piece) - 1) / ValueSpace.BLOCK_UNITS;
    }

    static int unitsFor(int bytes) {
        return (bytes + UNIT_BYTES - 1) / UNIT_BYTES;
    }

    /** Whether it could hold the start of the last {@code left} bytes of a value. */
    static boolean isPossible(long piece, int left) {
        return piece >>> (COUNT_SHIFT + UNIT_BITS) == 0
                && units(piece) >= 1
                && units(piece) <= unitsFor(left)
                && first(piece) + units(piece) <= ValueSpace.CHUNK_UNITS;
    }

    /** Whether it is possible, and the only piece of a rest of that length, which is positive. */
    static boolean isAllOf(long piece, int length) {
        return piece >>> COUNT_SHIFT == unitsFor(length) && first(piece) + units(piece) <= ValueSpace.CHUNK_UNITS;
    }

    static boolean isLast(long piece, int left) {
        return left <= units(piece) * UNIT_BYTES;
    }

    /** How many of the last {@code left} bytes of a value it holds. */
    static int share(long piece, int left) {
        return isLast(piece, left) ? left : units(piece) * UNIT_BYTES - Long.BYTES;
    }
}
