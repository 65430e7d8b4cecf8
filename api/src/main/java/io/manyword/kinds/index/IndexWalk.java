package io.manyword.kinds.index;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.ordered.TreeWalk;
import io.manyword.memory.DamagedRegionException;
import io.manyword.transaction.OpenRows;
import io.manyword.transaction.ViewRows;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A reusable scan of one index, inside a transaction. */
public final class IndexWalk {
    public final KeyRange range = new KeyRange();

    private @Nullable OrderedIndex index;
    private boolean backwards;

    private final GivenKeys given = new GivenKeys();

    /** The editor's count of changes before the first step. */
    private long editsAtStart;

    /** In a view: how often that had emptied its rows at the last step, or -1 before the first. */
    private long placedAt;

    /** Goes back before the first row. {@code users} has the types that the user's layout gives the index's fields. */
    public void reset(OrderedIndex scanned, SortKey users) {
        if (index != scanned) {
            index = scanned;
        }
        range.reset(scanned.sortKey, users);
        backwards = false;
        placedAt = -1;
        given.clear();
    }

    /** Lets go of what a long scan needed. */
    public void shrink() {
        given.shrink();
    }

    /**
     * Goes on in the same index of another entry of the table.
     *
     * @return what stands for {@code last} there
     */
    public long[] moveTo(OrderedIndex twin, long[] last, boolean hasLast) {
        SortKey before = Objects.requireNonNull(index).sortKey;
        if (twin.sortKey == before || twin.sortKey.isEncodedAs(before)) {
            index = twin;
            return last;
        }
        range.moveTo(twin.sortKey);
        index = twin;
        return hasLast ? KeyMove.moved(before, last, twin.sortKey, backwards) : last;
    }

    public SortKey sortKey() {
        return Objects.requireNonNull(index).sortKey;
    }

    public void reverse() {
        backwards = !backwards;
    }

    /** Goes on in another transaction: after that sort key, or from the start for null. */
    public void resumeAfter(long @Nullable [] last) {
        range.walk.resumeAfter(last);
        given.clear();
    }

    public boolean next(Upkeep upkeep) {
        OrderedIndex scanned = Objects.requireNonNull(index);
        if (range.isEmpty()) {
            return false;
        }
        ViewRows view = upkeep.rows.view;
        if (view != null) {
            return nextIn(view, upkeep, scanned);
        }
        upkeep.beforeScan(scanned);
        TreeWalk walk = range.walk;
        editsAtStart = given.isEmpty() ? upkeep.editor.edits() : editsAtStart;
        while (walk.next(scanned.tree, upkeep.editor, backwards)) {
            if (!comesAgain(upkeep, scanned)) {
                given.add(walk.key, scanned.sortKey, upkeep.rows.set.heap);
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

    /** No row moves in a view, so there is nothing to remember but the last key. */
    private boolean nextIn(ViewRows view, Upkeep upkeep, OrderedIndex scanned) {
        view.tidy();
        if (placedAt >= 0 && placedAt != view.emptyings) {
            range.walk.resumeAfter(range.walk.key);
        }
        boolean found = range.walk.next(scanned.tree, upkeep.editor, backwards);
        placedAt = view.emptyings;
        return found;
    }

    /** A function that moves each row further along the range would otherwise never end. */
    private boolean comesAgain(Upkeep upkeep, OrderedIndex scanned) {
        return upkeep.editor.edits() != editsAtStart
                && upkeep.written.hasMoved(scanned.entryOffset(range.walk.number))
                && given.hasRowOf(range.walk.key, scanned.sortKey, upkeep.rows.set.heap);
    }
}
