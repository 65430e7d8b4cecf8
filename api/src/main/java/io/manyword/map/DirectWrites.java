package io.manyword.map;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.KeyEdit;
import io.manyword.engine.keyed.KeyPeek.Answer;
import io.manyword.engine.keyed.Shortcut;
import io.manyword.engine.keyed.Shortcuts;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.QuickCommit;
import io.manyword.engine.values.SpareSwap;
import io.manyword.engine.values.ValueSpace;
import io.manyword.kinds.index.Upkeep;
import io.manyword.layout.PackedText;
import io.manyword.layout.RowShape;
import io.manyword.memory.Region;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One client's quick tries at changing single keys of one table, within its guard. A try is {@link #begin}, {@link #find}, perhaps a
 * read, and then one change, which commits. Each step may give up, and a transaction must then do the work. That also reports any damage.
 */
public final class DirectWrites {
    /** A spare has no more than this, so a longer rest is never part of a quick try. */
    private static final int MOST_BYTES = 700_000;

    public final int objectId;

    private final Region region;
    private final QuickCommit commit;
    private final KeyEdit edit;
    private final Upkeep upkeep;
    private final int valueStart;
    private final int valueWords;
    private final boolean hasBundle;

    /** Both are null unless the layout has exactly one field without a capacity. */
    private final @Nullable HomeCell cell;

    private final @Nullable SpareSwap spare;

    /** An epoch in which the table has no index, and no alter is under way. */
    private long admittedEpoch = QuickCommit.NO_EPOCH;

    private boolean wasFound;

    /** The length of the value that the entry had; and of its rest, with that one's reference and its place if that is known. */
    private int oldLength;

    private int oldRest;
    private long oldReference;
    private long oldPlace;

    /** The attempt must have a slot. */
    public DirectWrites(
            Attempt attempt, Upkeep upkeep, int objectId, HashIndex index, @Nullable ValueSpace space, RowShape shape) {
        this.upkeep = upkeep;
        this.objectId = objectId;
        commit = new QuickCommit(attempt);
        region = commit.region;
        edit = new KeyEdit(attempt, region, index);
        valueWords = shape.words();
        valueStart = index.entryWords - valueWords;
        hasBundle = !shape.members().isEmpty();
        boolean hasCell = shape.hasLongValues() && !hasBundle;
        cell = space != null && hasCell
                ? new HomeCell(region, space, shape.cell().movedBy(valueStart))
                : null;
        spare = space != null && hasCell ? new SpareSwap(space, attempt) : null;
    }

    /** What {@link #setBytes} takes for an array or a text, or null if it is neither, or is a text that a transaction must see to. */
    public static byte @Nullable [] bytesOf(Object value) {
        if (value instanceof String text) {
            return text.length() <= MOST_BYTES && isEncodable(text) ? text.getBytes(StandardCharsets.UTF_8) : null;
        }
        return value instanceof byte[] bytes ? bytes : null;
    }

    /**
     * The caller has seen the table alive since it entered the guard.
     *
     * @param length of the value that {@link #setBytes} would get, and otherwise zero
     */
    public boolean begin(int length) {
        long epoch = commit.routineEpoch();
        if (epoch == QuickCommit.NO_EPOCH || (epoch != admittedEpoch && !admits(epoch))) {
            return false;
        }
        try {
            return spare == null || cell == null || spare.reserve(cell.restLengthFor(length));
        } catch (RuntimeException nonsense) {
            return false;
        }
    }

    /**
     * Looks for the key. The answer is certain only after a read, or a change.
     *
     * @param shortcut has been aimed at the key
     */
    public Answer find(Key key, Shortcuts all, Shortcut shortcut, boolean mayRemove) {
        try {
            // Even if nobody reads the old value, its room will take the next one.
            long guess = cell == null ? 0 : cell.guessReference(shortcut);
            long guessedPlace = cell == null ? 0 : cell.fetch(guess);
            Answer answer = edit.find(key, all, shortcut, mayRemove);
            wasFound = answer == Answer.FOUND;
            oldRest = 0;
            return wasFound && cell != null && !findOld(cell, guess, guessedPlace) ? Answer.UNSURE : answer;
        } catch (RuntimeException nonsense) {
            return Answer.UNSURE;
        }
    }

    /** Whether a key that was found absent really was. */
    public boolean isStillAbsent() {
        return edit.isStillAbsent();
    }

    /** Copies the row that was found, which must have no long values. False if it gave up. */
    public boolean copyRow(long[] target) {
        region.readPlainAt(edit.entry.placeOf(valueStart), target, 0, valueWords);
        return edit.entry.isUnchanged();
    }

    /** The field without a capacity, of the row that was found. Null if it gave up. */
    public byte @Nullable [] copyBytes() {
        byte[] bytes = new byte[oldLength];
        return Objects.requireNonNull(cell).copy(edit.entry.placeOf(0), oldLength, oldReference, oldPlace, bytes, 0)
                        && edit.entry.isUnchanged()
                ? bytes
                : null;
    }

    /** Gives the key a whole row that has no long values. */
    public boolean setRow(Key key, Shortcuts all, Shortcut shortcut, long[] row) {
        if (!(wasFound ? markForUpdate() : markAndInsert(key, all, shortcut))) {
            return false;
        }
        region.writePlainAt(edit.entry.placeOf(valueStart), row, 0, valueWords);
        return commit.decide();
    }

    /** Sets the field without a capacity, which must not allow null. */
    public boolean setBytes(Key key, Shortcuts all, Shortcut shortcut, byte[] source, int offset, int length) {
        HomeCell own = Objects.requireNonNull(cell);
        long reference = Objects.requireNonNull(spare).write(source, offset + own.prefixBytes);
        if (!(wasFound ? releaseOld() && markForUpdate() : markAndInsert(key, all, shortcut))) {
            return false;
        }
        own.fill(edit.entry.placeOf(0), source, offset, length, reference);
        shortcut.noteValue(all, length, ValueSpace.firstUnitOf(reference));
        return commit.decide();
    }

    /** Removes the key that was found. */
    public boolean remove(Shortcuts all, Shortcut shortcut) {
        try {
            if (!edit.prepareRemoval()) {
                return false;
            }
        } catch (RuntimeException nonsense) {
            return false;
        }
        if (!releaseOld() || !markWithIndex()) {
            return false;
        }
        edit.remove();
        shortcut.noteRemoval(all);
        return commit.decide();
    }

    /** Of half a surrogate pair getBytes would make a question mark. */
    private static boolean isEncodable(String text) {
        try {
            return PackedText.encodedLength(text) <= MOST_BYTES;
        } catch (IllegalArgumentException halfAPair) {
            return false;
        }
    }

    private boolean findOld(HomeCell own, long guess, long guessedPlace) {
        long home = edit.entry.placeOf(0);
        int length = own.length(home);
        oldLength = length;
        oldRest = own.restLengthFor(length);
        if (oldRest == 0) {
            return length >= 0;
        }
        oldReference = own.reference(home);
        oldPlace = oldReference == guess ? guessedPlace : 0;
        return length <= MOST_BYTES && Objects.requireNonNull(spare).hasRoomForOld();
    }

    private boolean releaseOld() {
        try {
            return oldRest == 0 || Objects.requireNonNull(spare).keep(oldReference, oldRest, oldPlace);
        } catch (RuntimeException nonsense) {
            return false;
        }
    }

    private boolean markForUpdate() {
        SpareSwap swap = spare;
        if (swap == null || !swap.changes()) {
            commit.begin(1);
            commit.add(edit.entry);
            return commit.mark();
        }
        commit.begin(2);
        commit.add(edit.entry);
        commit.add(swap.row);
        if (!commit.mark()) {
            return false;
        }
        swap.apply();
        return true;
    }

    private boolean markAndInsert(Key key, Shortcuts all, Shortcut shortcut) {
        try {
            if (!edit.prepareInsert()) {
                return false;
            }
        } catch (RuntimeException nonsense) {
            return false;
        }
        // Before the marks, since it may allocate. It is only a guess, so the commit need not succeed.
        edit.noteInsert(all, shortcut);
        if (!markWithIndex()) {
            return false;
        }
        edit.insert(key);
        return true;
    }

    /** The rows come in the order of an update, so that the descriptor's entries keep their spare buffers. */
    private boolean markWithIndex() {
        SpareSwap swap = spare != null && spare.changes() ? spare : null;
        commit.begin(swap == null ? 3 : 4);
        commit.add(edit.entry);
        if (swap != null) {
            commit.add(swap.row);
        }
        commit.add(edit.bucket);
        commit.add(edit.shard);
        if (!commit.mark()) {
            return false;
        }
        if (swap != null) {
            swap.apply();
        }
        return true;
    }

    private boolean admits(long epoch) {
        if (hasBundle || !upkeep.ignores(objectId)) {
            return false;
        }
        admittedEpoch = epoch;
        return true;
    }
}
