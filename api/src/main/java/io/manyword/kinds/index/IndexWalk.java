package io.manyword.kinds.index;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.ordered.Keys;
import io.manyword.engine.ordered.TreeEditor;
import io.manyword.engine.ordered.TreeWalk;
import io.manyword.engine.rows.RowSet;
import io.manyword.memory.DamagedRegionException;
import io.manyword.transaction.OpenRows;
import io.manyword.transaction.ViewRows;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A reusable scan of one index, inside a transaction. While it is <em>attached</em>, the items that it has given from its present leaf lie
 * only in the transaction's copy of that. It copies them out when it leaves the leaf, or before any tree is edited.
 */
public final class IndexWalk {
    private static final long NEVER = -1;
    private static final int DETACHED = -1;

    public final KeyRange range = new KeyRange();

    private final TreeWalk walk = range.walk;
    private final GivenKeys given = new GivenKeys();
    private OrderedIndex index;
    private boolean backwards;

    /** For the callers that want a sort key in an array of its own. */
    private long[] key;

    /** The rows of the attempt in which it last stepped. */
    private @Nullable RowSet set;

    /** While it is attached, where the first item that it gave from its leaf starts. */
    private int runStart = DETACHED;

    /** Whether its attempt's {@link OpenWalks} have it. */
    private boolean isListed;

    /** Whether it goes on after {@link #key} rather than from the start, while it has given nothing. */
    private boolean resumes;

    /** The attempt's count of changes at the last step. While that holds, so does its place in the leaf. */
    private long quietAt = NEVER;

    /** The editor's count of edits at the last step; in a view, how often that had emptied its rows. */
    private long placedAt;

    /** Whether the tree has been edited since the first step. */
    private boolean mayRepeat;

    public IndexWalk(OrderedIndex index) {
        this.index = index;
        key = new long[index.sortKey.words];
    }

    /** Goes back before the first row. {@code users} has the types that the user's layout gives the index's fields. */
    public void reset(OrderedIndex scanned, SortKey users) {
        if (index != scanned) {
            aimAt(scanned);
        }
        range.reset(scanned.sortKey, users);
        backwards = false;
        resumeAfter(null);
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
        SortKey before = index.sortKey;
        if (twin.sortKey == before || twin.sortKey.isEncodedAs(before)) {
            aimAt(twin);
            return last;
        }
        range.moveTo(twin.sortKey);
        aimAt(twin);
        return hasLast ? KeyMove.moved(before, last, twin.sortKey, backwards) : last;
    }

    public SortKey sortKey() {
        return index.sortKey;
    }

    public void reverse() {
        backwards = !backwards;
    }

    /** Goes on in another transaction: after that sort key, or from the start for null. */
    public void resumeAfter(long @Nullable [] last) {
        if (last != null) {
            Keys.copy(last, 0, key, 0, index.sortKey.words);
        }
        resumes = last != null;
        quietAt = NEVER;
        runStart = DETACHED;
        isListed = false;
        mayRepeat = false;
        given.clear();
    }

    /** False at the end, after which it must not be called again. */
    public boolean next(Upkeep upkeep) {
        OpenRows rows = upkeep.rows;
        return (quietAt == rows.countChanges() && walk.hasNextInLeaf())
                ? walk.stepInLeaf(rows.set.values)
                : nextWithCare(upkeep);
    }

    /** Keeps its {@link #key} for after the attempt, or after an edit. */
    public void detach() {
        copyOut();
        isListed = false;
    }

    /** The sort key that it is on, or was on last. The next call overwrites the array. */
    public long[] key() {
        if (runStart != DETACHED) {
            Keys.copy(Objects.requireNonNull(set).values, walk.item, key, 0, index.sortKey.words);
        } else if (!given.isEmpty()) {
            given.copyLast(key, index.sortKey.words);
        }
        return key;
    }

    /** One word of the item that it is on, given the attempt's values. */
    public long word(long[] values, int word) {
        return runStart != DETACHED ? values[walk.item + word] : given.wordOfLast(word);
    }

    /** The transaction's entry for the row that it is on, or -1 if the transaction has since removed that. */
    public int openRow(Upkeep upkeep) {
        OpenRows rows = upkeep.rows;
        long number = word(rows.values(), index.sortKey.words);
        int row = rows.openUserRow(index.entryOffset(number), index.entryAddress(number), index.table.entryWords);
        if (!IndexFormat.isLive(rows.values()[rows.start(row) + IndexFormat.STATE])) {
            if (!rows.set.isWritten(row)) {
                throw new DamagedRegionException(
                        "a row that its table does not have, in " + index + ",", index.entry.offset());
            }
            return -1;
        }
        // Another key may have been given the entry.
        return rows.set.isWritten(row) && !upkeep.hasKeyOf(index, row, key()) ? -1 : row;
    }

    private void aimAt(OrderedIndex scanned) {
        key = key.length < scanned.sortKey.words ? new long[scanned.sortKey.words] : key;
        index = scanned;
    }

    private boolean nextWithCare(Upkeep upkeep) {
        OpenRows rows = upkeep.rows;
        if (range.isEmpty()) {
            return false;
        }
        if (rows.view != null) {
            return nextIn(rows.view, upkeep);
        }
        copyOut();
        upkeep.beforeScan(index);
        boolean found = move(upkeep.editor, upkeep.editor.edits());
        while (found && mayRepeat && comesAgain(upkeep)) {
            found = walk.step(index.tree, upkeep.editor);
        }
        if (found) {
            attach(upkeep);
            placedAt = upkeep.editor.edits();
            quietAt = mayRepeat ? NEVER : rows.countChanges();
        }
        return found;
    }

    /** No row moves in a view, so there is nothing to remember but the last key. */
    private boolean nextIn(ViewRows view, Upkeep upkeep) {
        view.tidy();
        if (!move(upkeep.editor, view.emptyings)) {
            return false;
        }
        given.clear();
        given.add(upkeep.rows.values(), walk.item, walk.item, index.sortKey.words + 1, upkeep.rows.set.heap);
        placedAt = view.emptyings;
        return true;
    }

    /** @param now what {@link #placedAt} must be for the place in the leaf to hold */
    private boolean move(TreeEditor editor, long now) {
        boolean isPlaced = placedAt == now;
        placedAt = NEVER;
        if (given.isEmpty() && !resumes) {
            return walk.start(index.tree, editor, backwards);
        }
        if (!given.isEmpty() && isPlaced) {
            return walk.step(index.tree, editor);
        }
        mayRepeat = !given.isEmpty();
        return walk.resume(index.tree, editor, key(), backwards);
    }

    private void attach(Upkeep upkeep) {
        if (set != upkeep.rows.set) {
            set = upkeep.rows.set;
        }
        if (!isListed) {
            upkeep.walks.add(this);
            isListed = true;
        }
        runStart = walk.item;
    }

    private void copyOut() {
        quietAt = NEVER;
        if (runStart != DETACHED) {
            RowSet rows = Objects.requireNonNull(set);
            given.add(rows.values, runStart, walk.item, index.sortKey.words + 1, rows.heap);
            runStart = DETACHED;
        }
    }

    /** A function that moves each row further along the range would otherwise never end. */
    private boolean comesAgain(Upkeep upkeep) {
        long[] values = upkeep.rows.set.values;
        int words = index.sortKey.words;
        Keys.copy(values, walk.item, key, 0, words);
        return upkeep.written.hasMoved(index.entryOffset(values[walk.item + words]))
                && given.hasRowOf(key, index.sortKey, upkeep.rows.set.heap);
    }
}
