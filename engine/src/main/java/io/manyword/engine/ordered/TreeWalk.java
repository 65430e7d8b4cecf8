package io.manyword.engine.ordered;

import io.manyword.engine.rows.IndexRows;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A reusable walk through a range of a tree's keys, inside a transaction. Every leaf whose fences meet the part of the
 * range that it has passed joins the transaction, empty or not, so no key can enter that part unnoticed.
 *
 * <p>Its place is its last key, so the tree may change between two steps.
 */
public final class TreeWalk {
    private static final long NO_PLACE = -1;

    /** The range, both ends included. The caller fills them in after {@link #reset}. */
    public long[] low = new long[0];

    public long[] high = new long[0];

    /** The key that the walk is on. */
    public long[] key = new long[0];

    /** The number that goes with that key. */
    public long number;

    private long[] least = new long[0];
    private long[] greatest = new long[0];
    private long[] probe = new long[0];
    private int keyWords;
    private boolean started;
    private final LeafHint firstLeaf = new LeafHint();
    private final LeafHint laterLeaf = new LeafHint();

    /** Where the copy of its leaf starts. */
    private int leaf;

    private int position;

    /** The editor's count of changes for which the leaf and the position hold. */
    private long placedAt = NO_PLACE;

    /** Makes the range all keys, and goes back before the first. */
    public void reset(int words) {
        if (key.length < words) {
            least = new long[words];
            greatest = new long[words];
            Arrays.fill(least, Long.MIN_VALUE);
            Arrays.fill(greatest, Long.MAX_VALUE);
            low = new long[words];
            high = new long[words];
            probe = new long[words];
            key = new long[words];
        }
        keyWords = words;
        Keys.copy(least, 0, low, 0, words);
        Keys.copy(greatest, 0, high, 0, words);
        started = false;
        placedAt = NO_PLACE;
    }

    /** Goes on from a key in another transaction, or from the range's start for null. */
    public void resumeAfter(long @Nullable [] last) {
        started = last != null;
        placedAt = NO_PLACE;
        if (last != null) {
            Keys.copy(last, 0, key, 0, keyWords);
        }
    }

    /** False at the range's end. */
    public boolean next(Tree tree, TreeEditor editor, boolean backwards) {
        NodeFormat format = tree.format;
        IndexRows rows = editor.finder.rows;
        boolean placed = placedAt == editor.edits;
        placedAt = NO_PLACE;
        if (placed) {
            position += backwards ? -1 : 1;
        } else if (!aimAtNext(backwards) || !seek(tree, editor, backwards, true)) {
            return false;
        }
        while (position < 0 || position >= NodeFormat.count(rows.values()[leaf])) {
            if (!aimAtNeighbour(format, rows, backwards) || !seek(tree, editor, backwards, false)) {
                return false;
            }
        }
        long[] values = rows.values();
        int item = format.item(leaf, position);
        if (isBeyond(values, item, backwards)) {
            return false;
        }
        Keys.copy(values, item, key, 0, keyWords);
        number = values[item + keyWords];
        started = true;
        placedAt = editor.edits;
        return true;
    }

    private boolean aimAtNext(boolean backwards) {
        Keys.copy(started ? key : backwards ? high : low, 0, probe, 0, keyWords);
        return !started || (backwards ? Keys.decrement(probe, 0, keyWords) : Keys.increment(probe, 0, keyWords));
    }

    private boolean aimAtNeighbour(NodeFormat format, IndexRows rows, boolean backwards) {

        Keys.copy(rows.values(), leaf + (backwards ? NodeFormat.LOW : format.high), probe, 0, keyWords);
        return (rows.values()[leaf] & (backwards ? NodeFormat.HAS_LOW : NodeFormat.HAS_HIGH)) != 0
                && (!backwards || Keys.decrement(probe, 0, keyWords));
    }

    /** Opens the leaf of the probe, unless that is beyond the range, and finds the nearest item that is not behind it. */
    private boolean seek(Tree tree, TreeEditor editor, boolean backwards, boolean first) {
        if (isBeyond(probe, 0, backwards)) {
            return false;
        }
        IndexRows rows = editor.finder.rows;
        leaf = rows.start(editor.finder.findLeaf(tree, probe, first ? firstLeaf : laterLeaf));
        int found = tree.format.search(rows.values(), leaf, 0, probe);
        position = found >= 0 ? found : backwards ? ~found - 1 : ~found;
        return true;
    }

    private boolean isBeyond(long[] words, int start, boolean backwards) {
        return backwards
                ? Keys.compare(words, start, low, 0, keyWords) < 0
                : Keys.compare(words, start, high, 0, keyWords) > 0;
    }
}
