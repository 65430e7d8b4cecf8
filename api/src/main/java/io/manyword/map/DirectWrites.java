package io.manyword.map;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.KeyEdit;
import io.manyword.engine.keyed.KeyPeek.Answer;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.QuickRows;
import io.manyword.engine.values.RestHints;
import io.manyword.engine.values.SpareSwap;
import io.manyword.engine.values.ValueSpace;
import io.manyword.kinds.index.Upkeep;
import io.manyword.layout.Cell;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.layout.RowShape;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One client's quick tries at changing single keys of one table, within its guard. A try is {@link #find}, perhaps a read, perhaps one
 * change, and {@link #commit}. Each step may give up, and a transaction must then do the work. That also reports any damage.
 */
public final class DirectWrites {
    /** A spare has no more than this, so a longer rest is never part of a quick try. */
    private static final int MOST_BYTES = 700_000;

    /** Wider rows are left to transactions, which copy only what they need. */
    private static final int MOST_WORDS = 512;

    public final int objectId;

    private final QuickRows rows;
    private final KeyEdit edit;
    private final Upkeep upkeep;
    private final int valueStart;
    private final int valueWords;
    private final boolean isFit;

    /** Null unless the layout has exactly one field without a capacity. */
    private final @Nullable Unlimited field;

    /** An epoch in which the table has no index, and no alter is under way. */
    private long admittedEpoch = QuickRows.NO_EPOCH;

    private boolean wasFound;

    /** The length of the rest that the entry had. */
    private int oldRest;

    /** The cell is within the entry. */
    private record Unlimited(Cell cell, ValueSpace space, SpareSwap spare) {}

    /** The attempt must have a slot. */
    public DirectWrites(
            Attempt attempt, Upkeep upkeep, int objectId, HashIndex index, @Nullable ValueSpace space, RowShape shape) {
        this.upkeep = upkeep;
        this.objectId = objectId;
        rows = new QuickRows(attempt);
        edit = new KeyEdit(rows, index);
        valueWords = shape.words();
        valueStart = index.entryWords - valueWords;
        isFit = shape.members().isEmpty() && index.entryWords <= MOST_WORDS;
        field = space == null || !isFit || !shape.hasLongValues()
                ? null
                : new Unlimited(shape.cell().movedBy(valueStart), space, new SpareSwap(space, rows, attempt.slot()));
    }

    /** What {@link #setBytes} takes for an array or a text, or null if it is neither or too long. */
    public byte @Nullable [] bytesOf(Object value) {
        if (value instanceof String text) {
            // The length refuses half a surrogate pair, of which getBytes would make a question mark.
            return text.length() <= MOST_BYTES && PackedText.encodedLength(text) <= MOST_BYTES
                    ? text.getBytes(StandardCharsets.UTF_8)
                    : null;
        }
        return value instanceof byte[] bytes ? bytes : null;
    }

    /**
     * Begins a try. The caller has seen the table alive since it entered the guard.
     *
     * @param length of the value that {@link #setBytes} would get, and otherwise zero
     */
    public Answer find(Key key, int length, @Nullable RestHints hints) {
        long epoch = rows.begin();
        if (epoch == QuickRows.NO_EPOCH || (epoch != admittedEpoch && !admits(epoch))) {
            return Answer.UNSURE;
        }
        try {
            Unlimited own = field;
            if (own != null && !own.spare.reserve(own.cell.restLengthFor(length))) {
                return Answer.UNSURE;
            }
            Answer answer = edit.find(key, hints);
            wasFound = answer == Answer.FOUND;
            oldRest = wasFound && own != null ? own.cell.restLength(rows.values(), start()) : 0;
            return own == null || oldRest == 0 || (oldRest <= MOST_BYTES && own.spare.hasRoomForOld())
                    ? answer
                    : Answer.UNSURE;
        } catch (RuntimeException nonsense) {
            return Answer.UNSURE;
        }
    }

    /** Copies the row that was found. It must have no long values. */
    public void copyRow(long[] target) {
        System.arraycopy(rows.values(), start() + valueStart, target, 0, valueWords);
    }

    /** The field without a capacity, of the row that was found. Null if it gave up. */
    public byte @Nullable [] copyBytes() {
        Unlimited own = Objects.requireNonNull(field);
        long[] words = rows.values();
        int start = start();
        int length = own.cell.length(words, start);
        if (length < 0) {
            return null;
        }
        byte[] bytes = new byte[length];
        int prefix = length - oldRest;
        try {
            if (oldRest != 0 && !own.space.readAll(words[own.cell.referenceWord(start)], oldRest, bytes, prefix)) {
                return null;
            }
            PackedBytes.copyOut(words, own.cell.firstByte(start), bytes, 0, prefix);
            return oldRest == 0 || rows.isCurrent(edit.entry()) ? bytes : null;
        } catch (RuntimeException nonsense) {
            return null;
        }
    }

    /** Gives the key a whole row that has no long values. */
    public boolean setRow(Key key, long[] row) {
        if (!wasFound && !insert(key)) {
            return false;
        }
        System.arraycopy(row, 0, rows.write(edit.entry()), start() + valueStart, valueWords);
        return true;
    }

    /** Sets the field without a capacity, which must not allow null. */
    public boolean setBytes(Key key, byte[] source, int offset, int length, @Nullable RestHints hints) {
        Unlimited own = Objects.requireNonNull(field);
        if (!wasFound && !insert(key)) {
            return false;
        }
        long reference = own.spare.write(source, offset + length - own.cell.restLengthFor(length));
        if (!releaseOld(own)) {
            return false;
        }
        own.cell.fill(rows.write(edit.entry()), start(), source, offset, length, reference);
        if (hints != null) {
            hints.note(key.hash(), reference);
        }
        return true;
    }

    /** Removes the key, if it was found. */
    public boolean remove() {
        try {
            return !wasFound || ((field == null || releaseOld(field)) && edit.remove());
        } catch (RuntimeException nonsense) {
            return false;
        }
    }

    public boolean commit() {
        return rows.commit();
    }

    private boolean releaseOld(Unlimited own) {
        try {
            return oldRest == 0 || own.spare.keep(rows.values()[own.cell.referenceWord(start())], oldRest);
        } catch (RuntimeException nonsense) {
            return false;
        }
    }

    private boolean insert(Key key) {
        try {
            return edit.insert(key);
        } catch (RuntimeException nonsense) {
            return false;
        }
    }

    private int start() {
        return rows.start(edit.entry());
    }

    private boolean admits(long epoch) {
        if (!isFit || !upkeep.ignores(objectId)) {
            return false;
        }
        admittedEpoch = epoch;
        return true;
    }
}
