package io.manyword.engine.values;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.agrona.collections.LongArrayList;

/**
 * Somewhere to read long values from. A value may be freed and overwritten while it is read, so any word may be nonsense. The
 * caller decides afterwards whether what it got counts.
 */
public abstract class Units implements Rests {
    private static final VarHandle WORD_OF_BYTES =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** Whether the units of a possible piece are here. */
    abstract boolean has(long piece);

    abstract long firstWord(long piece);

    /** Copies bytes that start {@code skipped} bytes into the piece. */
    abstract void copy(long piece, int skipped, byte[] target, int offset, int count);

    /** Whether a value of that length could start with the piece, and that is here. */
    public final boolean mayHave(long piece, int length) {
        return Piece.isPossible(piece, length) && has(piece);
    }

    @Override
    public final boolean read(long reference, int length, int from, byte[] target, int offset, int count) {
        long piece = reference;
        int end = from + count;
        for (int passed = 0; passed < end; ) {
            int left = length - passed;
            if (!mayHave(piece, left)) {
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
        for (int left = length; mayHave(piece, left); piece = firstWord(piece)) {
            pieces.addLong(piece);
            if (Piece.isLast(piece, left)) {
                return true;
            }
            left -= Piece.share(piece, left);
        }
        return false;
    }

    /** Copies bytes out of words, from {@code skipped} bytes beyond the word {@code start}. */
    static void copyOut(long[] words, int start, int skipped, byte[] target, int offset, int count) {
        for (int done = 0; done < count; ) {
            int within = (skipped + done) % Long.BYTES;
            long word = words[start + (skipped + done) / Long.BYTES];
            if (within == 0 && count - done >= Long.BYTES) {
                WORD_OF_BYTES.set(target, offset + done, word);
                done += Long.BYTES;
            } else {
                target[offset + done++] = (byte) (word >>> (within * Byte.SIZE));
            }
        }
    }
}
