package io.manyword.engine.ordered;

/**
 * A reusable walk through a range of a tree's keys, inside a transaction. Every leaf whose fences meet the part of the
 * range that it has passed joins the transaction, empty or not, so no key can enter that part unnoticed.
 *
 * <p>It stands on an item in the transaction's copy of a leaf. So its owner must keep the last key, and {@link #resume} from
 * that once the tree has been edited.
 */
public final class TreeWalk {
    private static final int NO_FENCE = -1;

    /** The range. The caller narrows it after {@link #reset}. */
    public final Bound low = new Bound();

    public final Bound high = new Bound();

    /** Where the item that it stands on starts among the transaction's values. */
    public int item;

    private final Bound probe = new Bound();
    private final LeafHint firstLeaf = new LeafHint();
    private final LeafHint laterLeaf = new LeafHint();
    private int keyWords;

    /** Where the copy of its leaf starts. */
    private int leaf;

    /** The distance to the next item, which is negative in a walk backwards. */
    private int stride;

    /** Where the first item beyond the leaf's would start. */
    private int stop;

    /** Makes the range all keys. */
    public void reset(int words) {
        if (keyWords != words) {
            low.reserve(words);
            high.reserve(words);
            probe.reserve(words);
            keyWords = words;
        }
        low.placeAtEnd(false);
        high.placeAtEnd(true);
    }

    /** Goes to the range's first key in that direction. False if there is none. */
    public boolean start(Tree tree, TreeEditor editor, boolean backwards) {
        seek(tree, editor.finder, backwards ? high : low, backwards, firstLeaf);
        return arrive(tree, editor.finder);
    }

    /** Goes to the key after that one. False at the range's end. */
    public boolean resume(Tree tree, TreeEditor editor, long[] last, boolean backwards) {
        seek(tree, editor.finder, probe.placeAt(last, 0, keyWords, !backwards), backwards, firstLeaf);
        return arrive(tree, editor.finder);
    }

    /** Goes to the next key, if the tree has not been edited since it came to this one. False at the range's end. */
    public boolean step(Tree tree, TreeEditor editor) {
        item += stride;
        return arrive(tree, editor.finder);
    }

    /** Whether the next step stays in the leaf. */
    public boolean hasNextInLeaf() {
        return item + stride != stop;
    }

    /** As {@link #step}, if it {@link #hasNextInLeaf}. */
    public boolean stepInLeaf(long[] values) {
        item += stride;
        return isInRange(values, item);
    }

    private boolean arrive(Tree tree, NodeFinder finder) {
        return (item != stop || moveToNeighbour(tree, finder)) && isInRange(finder.rows.values(), item);
    }

    /** Opens further leaves until one has an item. False if the range ends first. */
    private boolean moveToNeighbour(Tree tree, NodeFinder finder) {
        boolean backwards = stride < 0;
        do {
            long[] values = finder.rows.values();
            int fence = fenceAhead(tree.format, values, backwards);
            if (fence == NO_FENCE || !isInRange(values, fence)) {
                return false;
            }
            seek(tree, finder, probe.placeAt(values, fence, keyWords, !backwards), backwards, laterLeaf);
            checkProgress(tree, finder.rows.values(), backwards);
            // A key may equal its leaf's low fence, and would then lie before the probe.
            item = backwards ? item : finder.firstItem;
        } while (item == stop);
        return true;
    }

    /** Its items alone may have proved the leaf, and with a damaged fence the walk would then go in a circle. */
    private void checkProgress(Tree tree, long[] values, boolean backwards) {
        int fence = fenceAhead(tree.format, values, backwards);
        if (fence != NO_FENCE && probe.follows(values, fence) != backwards) {
            throw NodeFinder.damage(tree, "a leaf whose keys lie outside its fences");
        }
    }

    private int fenceAhead(NodeFormat format, long[] values, boolean backwards) {
        if (backwards) {
            return (values[leaf] & NodeFormat.HAS_LOW) == 0 ? NO_FENCE : leaf + NodeFormat.LOW;
        }
        return (values[leaf] & NodeFormat.HAS_HIGH) == 0 ? NO_FENCE : leaf + format.high;
    }

    /** Opens the leaf in which the bound lies, and goes to the nearest item beyond the bound. */
    private void seek(Tree tree, NodeFinder finder, Bound bound, boolean backwards, LeafHint hint) {
        int after = finder.locate(tree, bound, hint);
        int words = tree.format.itemWords;
        leaf = finder.leafStart;
        if (backwards) {
            stride = -words;
            item = after - words;
            stop = finder.firstItem - words;
        } else {
            stride = words;
            item = after;
            stop = finder.endOfItems;
        }
    }

    private boolean isInRange(long[] values, int key) {
        return stride < 0 ? !low.follows(values, key) : high.follows(values, key);
    }
}
