package io.manyword.engine.values;

import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.RowReader;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.OutOfSpaceException;
import java.util.Arrays;
import org.agrona.collections.LongArrayList;

/** One client's use of its slot's {@link Spare}. An attempt takes it at most once, and then fills it at most once. */
final class SpareKeeper {
    /** The pieces that the attempt has taken from the spare, and those that it has put there. */
    final long[] taken = new long[Spare.WORDS];

    final long[] kept = new long[Spare.WORDS];

    private final ValueSpace space;
    private final IndexRows rows;
    private final int slot;

    /** What the row probably has, so that a write which cannot use it need not open it. */
    private final long[] guess = new long[Spare.WORDS];

    private long offset;

    SpareKeeper(ValueSpace space, IndexRows rows, int slot, RowReader reader) {
        this.space = space;
        this.rows = rows;
        this.slot = slot;
        offset = space.spares().find(slot);
        if (offset != 0) {
            reader.read(offset, Spare.WORDS, guess, 0);
        }
    }

    /** Moves the spare's pieces to {@link #taken}, if a value of that length would take exactly those. */
    boolean take(int length) {
        // What the attempt has put there is a live value until it commits.
        if (kept[0] != 0 || !Spare.fits(guess, 0, length)) {
            return false;
        }
        int entry = open();
        if (!Spare.fits(guess, 0, length)) {
            return false;
        }
        rows.writeIndexRow(entry);
        int start = rows.start(entry);
        for (int i = 0; i < Spare.WORDS; i++) {
            taken[i] = guess[i];
            guess[i] = 0;
            rows.values()[start + i] = 0;
        }
        return true;
    }

    /**
     * Moves the last pieces of {@code freed}, from {@code first} on, into the spare, if a value of that length would take exactly
     * those. What the spare had goes to {@code freed} in their place.
     */
    void keep(LongArrayList freed, int first, int length) {
        int count = freed.size() - first;
        if (kept[0] != 0 || count > Spare.WORDS) {
            return;
        }
        for (int i = 0; i < count; i++) {
            kept[i] = freed.getLong(first + i);
        }
        if (!Spare.fits(kept, 0, length) || !hasRow()) {
            Arrays.fill(kept, 0);
            return;
        }
        int entry = open();
        rows.writeIndexRow(entry);
        while (freed.size() > first) {
            freed.removeAt(freed.size() - 1);
        }
        int start = rows.start(entry);
        for (int i = 0; i < Spare.WORDS; i++) {
            if (guess[i] != 0) {
                freed.addLong(guess[i]);
            }
            guess[i] = kept[i];
            rows.values()[start + i] = kept[i];
        }
    }

    void endAttempt(WarmUp next) {
        if (kept[0] != 0) {
            next.aim(space, kept[0]);
            Arrays.fill(kept, 0);
        }
        taken[0] = 0;
    }

    /** Makes the guess right. */
    private int open() {
        int entry = rows.openIndexRow(offset, space.spareAddress(slot), Spare.WORDS);
        int start = rows.start(entry);
        for (int i = 0; i < Spare.WORDS; i++) {
            long piece = rows.values()[start + i];
            if (piece != 0 && !space.mayHave(piece, ValueSpace.CHUNK_UNITS * Piece.UNIT_BYTES)) {
                throw new DamagedRegionException("a broken spare for long values", offset);
            }
            guess[i] = piece;
        }
        return entry;
    }

    private boolean hasRow() {
        try {
            offset = offset != 0 ? offset : space.spares().allocate(slot);
            return true;
        } catch (OutOfSpaceException freeingMustStillWork) {
            return false;
        }
    }
}
