package io.manyword.engine.values;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.QuickRow;
import io.manyword.engine.rows.RowFormat;

/**
 * One client's exchange of a single value's room with its slot's {@link Spare}, in a quick commit. The new value goes into the
 * spare's pieces and the old one's pieces become the spare, so no lease and no map has a part in it. Only this client changes the
 * spare, so what it reads there is never torn.
 */
public final class SpareSwap {
    public final QuickRow row;

    private final ValueSpace space;
    private final int slot;

    /** What the row had, if the reserved rest takes several pieces; and what it will have. */
    private final long[] taken = new long[Spare.WORDS];

    private final long[] kept = new long[Spare.WORDS];

    /** Of the row, or zero while it has no space. */
    private long offset;

    /** The length of the rest that it has room for, or zero. */
    private int reserved;

    private int takenCount;
    private int keptCount;

    /** A piece that has been found present, and its place. It is usually the last one kept, and so the next one taken. */
    private long knownPiece;

    private long knownPlace;

    public SpareSwap(ValueSpace space, Attempt attempt) {
        this.space = space;
        slot = attempt.slot();
        row = new QuickRow(attempt, Spare.WORDS);
    }

    /** Comes first in each try. False unless a rest of that length, which may be zero, would take exactly the spare's pieces. */
    public boolean reserve(int length) {
        reserved = length;
        takenCount = 0;
        keptCount = 0;
        if (length == 0) {
            return true;
        }
        if (!open(false)) {
            return false;
        }
        long first = row.get(0);
        if (!Piece.isAllOf(first, length) || row.get(1) != 0) {
            return first != 0 && reserveSeveral(length);
        }
        takenCount = 1;
        if (first != knownPiece) {
            knownPlace = space.has(first) ? space.placeOf(first) : 0;
            knownPiece = first;
        }
        return knownPlace != 0;
    }

    /** Whether the spare will be empty once the reserved rest has left it. */
    public boolean hasRoomForOld() {
        return reserved != 0 || (open(true) && row.get(0) == 0);
    }

    /** Stores the reserved rest, and returns its reference, or zero if it is empty. */
    public long write(byte[] source, int from) {
        if (takenCount != 1) {
            return takenCount == 0 ? 0 : writeSeveral(source, from);
        }
        space.fillAll(knownPiece, knownPlace, source, from, reserved);
        return knownPiece;
    }

    /**
     * After {@link #write}, if it {@link #hasRoomForOld}: has the commit make a rest the spare. False if that has too many pieces, or its
     * chain is nonsense. If its row has changed meanwhile the chain may be wrong all the same, but then the commit fails.
     *
     * @param place of the rest, or zero if that is not known
     */
    public boolean keep(long reference, int length, long place) {
        if (place == 0 || !Piece.isAllOf(reference, length)) {
            return keepAny(reference, length);
        }
        kept[0] = reference;
        keptCount = 1;
        knownPiece = reference;
        knownPlace = place;
        return true;
    }

    /** Whether the commit must have {@link #row}. */
    public boolean changes() {
        return (takenCount | keptCount) != 0;
    }

    /** Once the row is marked. */
    public void apply() {
        row.set(0, keptCount == 0 ? 0 : kept[0]);
        for (int i = Math.max(takenCount, keptCount) - 1; i > 0; i--) {
            row.set(i, i < keptCount ? kept[i] : 0);
        }
    }

    private boolean reserveSeveral(int length) {
        space.region.readPlainAt(row.placeOf(0), taken, 0, Spare.WORDS);
        int count = Spare.count(taken, 0);
        if (count < 2 || !Spare.fits(taken, 0, length)) {
            return false;
        }
        for (int i = 0; i < count; i++) {
            if (!space.has(taken[i])) {
                return false;
            }
        }
        takenCount = count;
        return true;
    }

    private long writeSeveral(byte[] source, int from) {
        for (int i = 0, left = reserved; left > 0; i++) {
            int share = Piece.share(taken[i], left);
            space.fill(taken[i], share == left ? 0 : taken[i + 1], source, from + reserved - left, share);
            left -= share;
        }
        return taken[0];
    }

    private boolean keepAny(long reference, int length) {
        long piece = reference;
        for (int left = length; keptCount < Spare.WORDS && space.mayHave(piece, left); ) {
            kept[keptCount++] = piece;
            if (Piece.isLast(piece, left)) {
                return true;
            }
            left -= Piece.share(piece, left);
            piece = space.firstWord(piece);
        }
        return false;
    }

    private boolean open(boolean mayAllocate) {
        return (offset != 0 || findRow(mayAllocate)) && row.open(offset);
    }

    private boolean findRow(boolean mayAllocate) {
        long found =
                mayAllocate ? space.spares().allocate(slot) : space.spares().find(slot);
        if (found != 0) {
            RowFormat.locate(space.region, found, Spare.WORDS);
            offset = found;
        }
        return found != 0;
    }
}
