package io.manyword.engine.values;

import io.manyword.engine.rows.QuickRows;
import io.manyword.engine.rows.RowFormat;

/**
 * One client's exchange of a single value's room with its slot's {@link Spare}, in a quick try. The new value goes into the
 * spare's pieces and the old one's pieces become the spare, so no lease and no map has a part in it.
 */
public final class SpareSwap {
    private final ValueSpace space;
    private final QuickRows rows;
    private final int slot;
    private final long address;

    /** Of the spare's row, or zero while it has no space. */
    private long offset;

    /** The entry of that row once it is open, and where its copy starts. */
    private int entry;

    private int start;

    /** The length of the rest that it has room for, or zero. */
    private int reserved;

    public SpareSwap(ValueSpace space, QuickRows rows, int slot) {
        this.space = space;
        this.rows = rows;
        this.slot = slot;
        address = space.spareAddress(slot);
    }

    /** Comes first in each try. False unless a rest of that length, which may be zero, would take exactly the spare's pieces. */
    public boolean reserve(int length) {
        reserved = length;
        if (length == 0) {
            return true;
        }
        if (!open()) {
            return false;
        }
        long[] words = rows.values();
        long first = words[start];
        if (!space.isWhole(first, length) && !fitsInPieces(words, length)) {
            return false;
        }
        WarmUp.fetch(space.region, space.placeOf(first), Math.min(WarmUp.MOST_UNITS, Piece.units(first)));
        return true;
    }

    /** Whether the spare will be empty once the reserved rest has left it. */
    public boolean hasRoomForOld() {
        return reserved != 0 || (open() && rows.values()[start] == 0);
    }

    /** Stores the reserved rest, and returns its reference, or zero if it is empty. */
    public long write(byte[] source, int from) {
        if (reserved == 0) {
            return 0;
        }
        long[] words = rows.write(entry);
        long reference = words[start];
        for (int at = start, left = reserved; left > 0; at++) {
            int share = Piece.share(words[at], left);
            space.fill(words[at], share == left ? 0 : words[at + 1], source, from + reserved - left, share);
            words[at] = 0;
            left -= share;
        }
        return reference;
    }

    /**
     * After {@link #write}, if it {@link #hasRoomForOld}: makes a rest the spare. False if that has too many pieces, or its chain is
     * nonsense. If its row has changed meanwhile the chain may be wrong all the same, but then the commit fails.
     */
    public boolean keep(long reference, int length) {
        long[] words = rows.write(entry);
        long piece = reference;
        for (int i = 0, left = length; i < Spare.WORDS && space.mayHave(piece, left); i++) {
            words[start + i] = piece;
            if (Piece.isLast(piece, left)) {
                return true;
            }
            left -= Piece.share(piece, left);
            piece = space.firstWord(piece);
        }
        return false;
    }

    private boolean fitsInPieces(long[] words, int length) {
        if (!Spare.fits(words, start, length)) {
            return false;
        }
        for (int i = Spare.count(words, start) - 1; i >= 0; i--) {
            if (!space.has(words[start + i])) {
                return false;
            }
        }
        return true;
    }

    private void findRow() {
        long found = space.spares().find(slot);
        if (found != 0) {
            RowFormat.locate(space.region, found, Spare.WORDS);
            offset = found;
        }
    }

    private boolean open() {
        if (offset == 0) {
            findRow();
        }
        entry = offset == 0 ? QuickRows.GAVE_UP : rows.open(offset, address, Spare.WORDS);
        if (entry == QuickRows.GAVE_UP) {
            return false;
        }
        start = rows.start(entry);
        return true;
    }
}
