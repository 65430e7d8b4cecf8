package io.manyword.kinds.index;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.ordered.Keys;
import io.manyword.engine.ordered.TreeWalk;
import io.manyword.memory.DamagedRegionException;
import io.manyword.transaction.OpenRows;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A reusable scan of one index, inside a transaction. */
public final class IndexWalk {
    public final KeyRange range = new KeyRange();

    private @Nullable OrderedIndex index;
    private boolean backwards;

    /** The sort keys that it has given, one after another. */
    private long[] given = new long[0];

    private int givenWords;

    /** The editor's count of changes before the first step. */
    private long editsAtStart;

    public void reset(OrderedIndex scanned) {
        index = scanned;
        range.reset(scanned.sortKey);
        backwards = false;
        givenWords = 0;
    }

    public void reverse() {
        backwards = !backwards;
    }

    /** Goes on in another transaction: after that sort key, or from the start for null. */
    public void resumeAfter(long @Nullable [] last) {
        range.walk.resumeAfter(last);
        givenWords = 0;
    }

    public boolean next(Upkeep upkeep) {
        OrderedIndex scanned = Objects.requireNonNull(index);
        if (range.isEmpty()) {
            return false;
        }
        upkeep.beforeScan(scanned);
        TreeWalk walk = range.walk;
        editsAtStart = givenWords == 0 ? upkeep.editor.edits() : editsAtStart;
        while (walk.next(scanned.tree, upkeep.editor, backwards)) {
            if (!comesAgain(upkeep, scanned)) {
                remember(walk.key, scanned.sortKey.words);
                return true;
            }
        }
        return false;
    }

    /** The sort key that it is on. */
    public long[] key() {
        return range.walk.key;
    }

    /** The transaction's entry for the row that it is on, or -1 if the transaction has since removed that. */
    public int openRow(Upkeep upkeep) {
        OrderedIndex scanned = Objects.requireNonNull(index);
        OpenRows rows = upkeep.rows;
        long number = range.walk.number;
        int row = rows.openUserRow(scanned.entryOffset(number), scanned.entryAddress(number), scanned.table.entryWords);
        if (!IndexFormat.isLive(rows.values()[rows.start(row) + IndexFormat.STATE])) {
            if (!rows.set.isWritten(row)) {
                throw new DamagedRegionException(
                        "a row that its table does not have, in " + scanned + ",", scanned.entry.offset());
            }
            return -1;
        }
        // Another key may have been given the entry.
        return rows.set.isWritten(row) && !upkeep.hasKeyOf(scanned, row, range.walk.key) ? -1 : row;
    }

    /** A function that moves each row further along the range would otherwise never end. */
    private boolean comesAgain(Upkeep upkeep, OrderedIndex scanned) {
        if (upkeep.editor.edits() == editsAtStart || !upkeep.written.hasMoved(scanned.entryOffset(range.walk.number))) {
            return false;
        }
        for (int at = 0; at < givenWords; at += scanned.sortKey.words) {
            if (scanned.sortKey.isOfSameRow(given, at, range.walk.key)) {
                return true;
            }
        }
        return false;
    }

    private void remember(long[] key, int words) {
        if (given.length < givenWords + words) {
            given = Arrays.copyOf(given, 2 * (givenWords + words));
        }
        Keys.copy(key, 0, given, givenWords, words);
        givenWords += words;
    }
}
