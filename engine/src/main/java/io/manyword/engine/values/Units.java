package io.manyword.engine.values;

import org.agrona.collections.LongArrayList;

/**
 * Somewhere to read long values from. A value may be freed and overwritten while it is read, so any word may be nonsense. The
 * caller decides afterwards whether what it got counts.
 */
public abstract class Units {
    /** Whether the units of a possible piece are here. */
    abstract boolean has(long piece);

    abstract long firstWord(long piece);

    /** Copies bytes that start {@code skipped} bytes into the piece. */
    abstract void copy(long piece, int skipped, byte[] target, int offset, int count);

    /** Copies {@code count} bytes, from byte {@code from} of a value of {@code length}. False if its chain is nonsense. */
    public final boolean read(long reference, int length, int from, byte[] target, int offset, int count) {
        long piece = reference;
        int end = from + count;
        for (int passed = 0; passed < end; ) {
            int left = length - passed;
            if (!Piece.isPossible(piece, left) || !has(piece)) {
                return false;
            }
            boolean last = Piece.isLast(piece, left);
            // Read before the copy, so that the next piece's cache miss can overlap it.
            long next = last ? 0 : firstWord(piece);
            int share = Piece.share(piece, left);
            int first = Math.max(from, passed);
            int wanted = Math.min(end, passed + share) - first;
            if (wanted > 0) {
                copy(piece, first - passed + (last ? 0 : Long.BYTES), target, offset + first - from, wanted);
            }
            passed += share;
            piece = next;
        }
        return true;
    }

    /** Appends a value's pieces. False if its chain is nonsense, and some may have been appended then. */
    final boolean list(long reference, int length, LongArrayList pieces) {
        long piece = reference;
        for (int left = length; Piece.isPossible(piece, left) && has(piece); piece = firstWord(piece)) {
            pieces.addLong(piece);
            if (Piece.isLast(piece, left)) {
                return true;
            }
            left -= Piece.share(piece, left);
        }
        return false;
    }
}
