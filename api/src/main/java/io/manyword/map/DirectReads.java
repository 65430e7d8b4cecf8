package io.manyword.map;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.KeyPeek;
import io.manyword.engine.rows.SharedReader;
import io.manyword.engine.values.RestHints;
import io.manyword.engine.values.ValueSpace;
import io.manyword.layout.Cell;
import io.manyword.layout.Member;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.values.RowValues;
import org.jspecify.annotations.Nullable;

/**
 * Reads one keyed table with no client. Each read gives up if it meets a writer or nonsense, and leaves it to a transaction to
 * retry or to report damage. Nothing keeps the space of a dropped table from being reused, so a result counts only if the table is
 * alive afterwards.
 */
public final class DirectReads {
    /** A torn length must not cost a larger array than this. */
    private static final int TRUSTED_BYTES = 4096;

    private final SharedReader reader;
    private final HashIndex index;
    private final @Nullable ValueSpace space;
    private final @Nullable RestHints hints;
    private final RowShape shape;
    private final int valueStart;
    private final @Nullable Cell firstCell;

    public DirectReads(
            SharedReader reader,
            HashIndex index,
            @Nullable ValueSpace space,
            @Nullable RestHints hints,
            RowShape shape) {
        this.hints = hints;
        this.reader = reader;
        this.index = index;
        this.space = space;
        this.shape = shape;
        valueStart = index.entryWords - shape.words();
        firstCell = shape.hasLongValues() ? shape.cell().movedBy(valueStart) : null;
    }

    /** With {@code forBytes} it also fetches the only field without a capacity. */
    public KeyPeek.Answer find(KeyPeek peek, boolean forBytes) {
        try {
            return peek.find(reader, index, space, forBytes ? hints : null);
        } catch (RuntimeException nonsense) {
            return KeyPeek.Answer.UNSURE;
        }
    }

    /** Whether the entry that was found has stayed as it was. */
    public boolean stillHolds(KeyPeek peek) {
        return peek.stillHolds(reader);
    }

    /** Fills a free-standing row from the entry that was found. False if it gave up. The values are null if it has no long ones. */
    public boolean copyRow(KeyPeek peek, long[] words, @Nullable RowValues values) {
        try {
            reader.copyFromHome(peek.place(), valueStart, words, words.length);
            return (values == null || space == null || (stillHolds(peek) && values.fetch(shape, space)))
                    && stillHolds(peek);
        } catch (RuntimeException nonsense) {
            return false;
        }
    }

    /** The only field without a capacity, copied from the file straight into its array. Null if it gave up. */
    public byte @Nullable [] copyBytes(KeyPeek peek) {
        Cell cell = firstCell;
        if (cell == null || space == null) {
            return null;
        }
        long place = peek.place();
        int length = (int) reader.wordAtHome(place, cell.word());
        if (length < 0 || (length > TRUSTED_BYTES && (length > ValueSite.MAX_BYTES || !stillHolds(peek)))) {
            return null;
        }
        byte[] bytes = new byte[length];
        return copy(peek, cell, length, bytes, 0) ? bytes : null;
    }

    /**
     * Copies a field into the target at {@code offset}, and returns its length. Negative if it gave up, or the target is too short.
     *
     * @param cell within the entry
     */
    public int copyBytes(KeyPeek peek, Cell cell, byte[] target, int offset) {
        int length = (int) reader.wordAtHome(peek.place(), cell.word());
        return length >= 0 && length <= target.length - offset && copy(peek, cell, length, target, offset)
                ? length
                : -1;
    }

    /**
     * The same for one of several fields without a capacity.
     *
     * @param member within the row
     * @param words for a copy of the row
     */
    public int copyBytes(KeyPeek peek, Member member, long[] words, byte[] target, int offset) {
        try {
            reader.copyFromHome(peek.place(), valueStart, words, member.cell.referenceWord(0) + 1);
            int length = member.length(words, 0);
            boolean isCopied = space != null
                    && length >= 0
                    && length <= target.length - offset
                    && member.read(words, 0, 0, target, offset, length, space);
            return isCopied && stillHolds(peek) ? length : -1;
        } catch (RuntimeException nonsense) {
            return -1;
        }
    }

    private boolean copy(KeyPeek peek, Cell cell, int length, byte[] target, int offset) {
        long place = peek.place();
        int rest = cell.restLengthFor(length);
        long reference = rest == 0 ? 0 : reader.wordAtHome(place, cell.referenceWord(0));
        try {
            if (rest != 0 && (space == null || !space.readAll(reference, rest, target, offset + length - rest))) {
                return false;
            }
        } catch (RuntimeException nonsense) {
            return false;
        }
        reader.copyBytesFromHome(place, cell.firstByte(0), target, offset, length - rest);
        if (hints != null) {
            hints.note(peek.key.hash(), reference);
        }
        return stillHolds(peek);
    }
}
