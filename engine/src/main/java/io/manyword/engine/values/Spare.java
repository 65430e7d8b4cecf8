package io.manyword.engine.values;

import java.util.function.LongConsumer;

/**
 * The words of a slot's <em>spare</em>: the pieces of one freed value, and then zeros. They stay taken in the maps, but hold
 * nothing, and only the slot's holder may write them. A client that keeps replacing values with others of the same size so passes
 * the room on from one to the next, and touches no map.
 */
final class Spare {
    static final int WORDS = 6;

    private Spare() {}

    /** How many pieces it has. */
    static int count(long[] words, int start) {
        int count = 0;
        while (count < WORDS && words[start + count] != 0) {
            count++;
        }
        return count;
    }

    /** Whether a value of that length would take exactly its pieces. */
    static boolean fits(long[] words, int start, int length) {
        int left = length;
        for (int i = 0; i < WORDS && words[start + i] != 0; i++) {
            if (left == 0 || !Piece.isPossible(words[start + i], left)) {
                return false;
            }
            left -= Piece.share(words[start + i], left);
        }
        return left == 0;
    }

    /** Leaves out any piece that is nonsense. */
    static void forEachPiece(long[] words, int start, LongConsumer action) {
        for (int i = 0; i < WORDS; i++) {
            if (Piece.isPossible(words[start + i], ValueSpace.CHUNK_UNITS * Piece.UNIT_BYTES)) {
                action.accept(words[start + i]);
            }
        }
    }
}
