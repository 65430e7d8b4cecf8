package io.manyword.engine.ordered;

import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.RowSet;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/** Brings a tree's nodes into one client's transaction. Only the node that is asked for joins it, unless a guess fails. */
final class NodeFinder {
    private static final int NOWHERE = -1;

    final IndexRows rows;

    /** After {@link #locate}: the leaf's entry, where its copy starts, where its items do, and where they end. */
    int leaf;

    int leafStart;
    int firstItem;
    int endOfItems;

    /** The number of the node that {@link #find} last returned. */
    private long found;

    private final Region region;
    private final RowSet set;

    NodeFinder(IndexRows rows, Region region) {
        this.rows = rows;
        this.region = region;
        set = rows.set;
    }

    /** The transaction's entry for the inner node of that level that covers the bound. A free node has level zero. */
    int find(Tree tree, Bound bound, int level) {
        found = tree.guess(bound, level);
        if (found != Tree.NO_GUESS) {
            int node = open(tree, found);
            if (isProved(tree, node, bound, level)) {
                return node;
            }
        }
        return descend(tree, bound, level);
    }

    /** Opens the leaf in which the bound lies, and returns where the first item after the bound starts, or would. */
    int locate(Tree tree, Bound bound, LeafHint hint) {
        int item = hint.objectId == tree.objectId ? tryHint(tree, bound, hint) : NOWHERE;
        return item != NOWHERE ? item : locateFromRoot(tree, bound, hint);
    }

    int open(Tree tree, long number) {
        long offset = tree.offsetOf(number);
        if (offset == 0) {
            throw damage(tree, "a link to a node that does not exist");
        }
        int node = rows.openIndexRow(offset, tree.address(number), tree.format.words);
        if (NodeFormat.count(lead(node)) > tree.format.capacity) {
            throw new DamagedRegionException("a node of an index with more items than it holds", offset);
        }
        return node;
    }

    long lead(int node) {
        return rows.values()[rows.start(node)];
    }

    static DamagedRegionException damage(Tree tree, String finding) {
        return new DamagedRegionException(finding + ", in the index", tree.controlRow(Tree.ALLOCATOR));
    }

    private int tryHint(Tree tree, Bound bound, LeafHint hint) {
        int entry = set.find(hint.offset);
        if (entry < 0 || set.entry(entry).address() != hint.address) {
            if (!tree.looksLikeLeafOf(hint.home, bound)) {
                return NOWHERE;
            }
            entry = rows.openIndexRow(hint.offset, hint.address, tree.format.words);
        }
        return slide(tree.format, entry, bound, hint);
    }

    private int locateFromRoot(Tree tree, Bound bound, LeafHint hint) {
        long guess = tree.isDeep() ? guessInDeep(tree, bound) : tree.guess(bound, 0);
        int item = guess == Tree.NO_GUESS ? NOWHERE : tryLeaf(tree, guess, bound, hint);
        if (item == NOWHERE) {
            descend(tree, bound, 0);
            item = tryLeaf(tree, found, bound, hint);
        }
        if (item == NOWHERE) {
            throw damage(tree, "a leaf whose keys lie outside its fences");
        }
        return item;
    }

    /** Looks at the leaf first, so that a sketch which is out of date adds no wrong one to the transaction. */
    private static long guessInDeep(Tree tree, Bound bound) {
        long guess = tree.guessLeaf(bound);
        long offset = tree.offsetOf(guess);
        if (offset != 0) {
            tree.fetch(tree.homeOf(offset));
            if (tree.looksLikeLeafOf(tree.homeOf(offset), bound)) {
                return guess;
            }
        }
        guess = tree.guessLeafAgain(bound);
        return tree.offsetOf(guess) == 0 ? Tree.NO_GUESS : guess;
    }

    /** The node must exist. */
    private int tryLeaf(Tree tree, long number, Bound bound, LeafHint hint) {
        NodeFormat format = tree.format;
        long offset = tree.offsetOf(number);
        long address = tree.address(number);
        long home = tree.homeOf(offset);
        int entry = rows.openIndexRow(offset, address, format.words);
        // Nothing may throw between these. A distance from another tree would lead into the middle of an item.
        hint.distance = tree.guessDistance(home, bound);
        hint.objectId = tree.objectId;
        hint.offset = offset;
        hint.address = address;
        hint.home = home;
        hint.isRoot = number == Tree.ROOT;
        return slide(format, entry, bound, hint);
    }

    /**
     * Goes from the hinted item to the bound. An item on each side proves that the leaf covers it, so a fence is looked at only at
     * an end. Work that stays in one place needs just two comparisons.
     */
    private int slide(NodeFormat format, int entry, Bound bound, LeafHint hint) {
        long[] values = set.values;
        int start = set.start(entry);
        long lead = values[start];
        int count = NodeFormat.count(lead);
        if ((lead & NodeFormat.NOT_A_LEAF) != 0
                || count > format.capacity
                || ((lead & NodeFormat.FENCES) == 0 && !hint.isRoot)) {
            return NOWHERE;
        }
        int stride = format.itemWords;
        int first = format.item(start, 0);
        int end = first + count * stride;
        int hinted = Math.min(first + hint.distance, end);
        int item = hinted;
        while (item != end && bound.follows(values, item)) {
            item += stride;
        }
        if (item == hinted) {
            while (item != first && !bound.follows(values, item - stride)) {
                item -= stride;
            }
        }
        if ((item == first && !format.startsBefore(values, start, bound))
                || (item == end && !format.endsAfter(values, start, bound))) {
            return NOWHERE;
        }
        hint.distance = item - first;
        leaf = entry;
        leafStart = start;
        firstItem = first;
        endOfItems = end;
        return item;
    }

    private boolean isProved(Tree tree, int node, Bound bound, int level) {
        long[] values = rows.values();
        int start = rows.start(node);
        return NodeFormat.level(values[start]) == level && tree.format.covers(values, start, bound);
    }

    /** Through the transaction's own copies, so it also sees what that has changed. */
    private int descend(Tree tree, Bound bound, int level) {
        region.reached(TreeBranch.DESCENDED_IN_TRANSACTION);
        NodeFormat format = tree.format;
        found = Tree.ROOT;
        int node = open(tree, found);
        for (int expected = NodeFormat.level(lead(node)); ; expected--) {
            if (expected < level
                    || NodeFormat.level(lead(node)) != expected
                    || !format.covers(rows.values(), rows.start(node), bound)) {
                throw damage(tree, "a node that does not fit its parent");
            }
            if (expected == level) {
                return node;
            }
            found = format.number(
                    rows.values(), rows.start(node), format.childPosition(rows.values(), rows.start(node), bound));
            node = open(tree, found);
        }
    }
}
