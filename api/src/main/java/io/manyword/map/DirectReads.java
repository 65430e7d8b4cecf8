package io.manyword.map;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.KeyPeek;
import io.manyword.engine.keyed.Shortcut;
import io.manyword.engine.keyed.Shortcuts;
import io.manyword.engine.rows.SharedReader;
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
    private final Shortcuts shortcuts;
    private final RowShape shape;
    private final int valueStart;

    /** Null unless the layout has exactly one field without a capacity. */
    private final @Nullable HomeCell cell;

    public DirectReads(
            SharedReader reader, HashIndex index, @Nullable ValueSpace space, Shortcuts shortcuts, RowShape shape) {
        this.shortcuts = shortcuts;
        this.reader = reader;
        this.index = index;
        this.space = space;
        this.shape = shape;
        valueStart = index.entryWords - shape.words();
        cell = space != null && shape.hasLongValues() && shape.members().isEmpty()
                ? new HomeCell(reader.region, space, shape.cell().movedBy(valueStart))
                : null;
    }

    /** The peek's key has been filled in, and its shortcut aimed. */
    public KeyPeek.Answer find(KeyPeek peek) {
        try {
            return peek.find(reader, index, shortcuts, space);
        } catch (RuntimeException nonsense) {
            return KeyPeek.Answer.UNSURE;
        }
    }

    /** The length that {@link #copyByShortcut} would copy, or zero if that cannot be tried. */
    public int guessLength(KeyPeek peek) {
        int length = peek.shortcut.length();
        if (length != Shortcut.LONG_VALUE) {
            return length;
        }
        fetchRest(peek);
        return 0;
    }

    /** Before {@link #find}: begins to load the rest of the row's cell, if the shortcut knows where that lies. */
    public void fetchRest(KeyPeek peek) {
        int rest = space == null || !shape.hasLongValues() ? 0 : shape.cell().restLengthFor(peek.shortcut.length());
        if (rest != 0 && space != null) {
            try {
                space.fetchGuess(ValueSpace.referenceTo(peek.shortcut.firstUnit(), rest));
            } catch (RuntimeException nonsense) {
                // The look-up will meet it too.
            }
        }
    }

    /**
     * Copies the only field without a capacity from where the shortcut expects it, if the entry bears that out. No address comes
     * from the entry, so the processor loads the value while it still waits for the comparison.
     */
    public boolean copyByShortcut(KeyPeek peek, int length, byte[] target, int offset) {
        HomeCell own = cell;
        SharedReader rows = reader;
        if (own == null || index.isLong(peek.key)) {
            return false;
        }
        try {
            long guess = own.guessReference(peek.shortcut);
            long restPlace = own.locate(guess);
            boolean isRun = ValueSpace.liesInOneBlock(guess, length - own.prefixBytes);
            long entry = index.entryOffset(peek.shortcut.entry());
            if (entry == 0 || (guess != 0 && restPlace == 0)) {
                return false;
            }
            long place = index.placeOfEntry(entry);
            long home = SharedReader.homeOf(place);
            long head = rows.begin(place);
            boolean isRight = head != SharedReader.UNSETTLED
                    && peek.key.isInEntry(rows.region, home)
                    && own.copyGuess(home, length, guess, restPlace, isRun, target, offset)
                    && rows.isUnchanged(place, head);
            rows.region.reached(isRight ? Shortcut.Branch.COPIED_GUESSED_VALUE : Shortcut.Branch.OUTDATED_SHORTCUT);
            return isRight;
        } catch (RuntimeException nonsense) {
            return false;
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
            if (values != null) {
                noteCell(peek, words);
            }
            return (values == null || space == null || (stillHolds(peek) && values.fetch(shape, space)))
                    && stillHolds(peek);
        } catch (RuntimeException nonsense) {
            return false;
        }
    }

    /** The only field without a capacity, copied from the file straight into its array. Null if it gave up. */
    public byte @Nullable [] copyBytes(KeyPeek peek) {
        if (cell == null) {
            return null;
        }
        int length = cell.length(SharedReader.homeOf(peek.place()));
        if (length < 0 || (length > TRUSTED_BYTES && (length > ValueSite.MAX_BYTES || !stillHolds(peek)))) {
            return null;
        }
        byte[] bytes = new byte[length];
        return copy(peek, cell, length, bytes, 0) ? bytes : null;
    }

    /** Copies that field into the target at {@code offset}, and returns its length. Negative if it gave up, or the target is too short. */
    public int copyBytes(KeyPeek peek, byte[] target, int offset) {
        if (cell == null) {
            return -1;
        }
        int length = cell.length(SharedReader.homeOf(peek.place()));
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
            noteCell(peek, words);
            int length = space == null ? -1 : member.length(words, 0, space);
            boolean isCopied = space != null
                    && length >= 0
                    && length <= target.length - offset
                    && member.read(words, 0, 0, target, offset, length, space);
            return isCopied && stillHolds(peek) ? length : -1;
        } catch (RuntimeException nonsense) {
            return -1;
        }
    }

    private void noteCell(KeyPeek peek, long[] row) {
        Cell own = shape.cell();
        long reference = own.restLength(row, 0) == 0 ? 0 : row[own.referenceWord(0)];
        peek.shortcut.noteValue(shortcuts, Math.max(0, own.length(row, 0)), ValueSpace.firstUnitOf(reference));
    }

    private boolean copy(KeyPeek peek, HomeCell own, int length, byte[] target, int offset) {
        long home = SharedReader.homeOf(peek.place());
        long reference = own.restLengthFor(length) == 0 ? 0 : own.reference(home);
        if (!own.copy(home, length, reference, 0, target, offset)) {
            return false;
        }
        peek.shortcut.noteValue(shortcuts, length, ValueSpace.firstUnitOf(reference));
        return stillHolds(peek);
    }
}
