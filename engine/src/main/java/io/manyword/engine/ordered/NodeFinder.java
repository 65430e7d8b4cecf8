package io.manyword.engine.ordered;

import io.manyword.engine.rows.IndexRows;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/** Brings a tree's nodes into one client's transaction. Only the node that is asked for joins it, unless a guess fails. */
final class NodeFinder {
    final IndexRows rows;

    /** The number of the node that {@link #find} last returned. */
    private long found;

    private final Region region;

    NodeFinder(IndexRows rows, Region region) {
        this.rows = rows;
        this.region = region;
    }

    /** The transaction's entry for the node of that level that covers the key. */
    int find(Tree tree, long[] key, int level) {
        found = tree.guess(key, level);
        if (found != Tree.NO_GUESS) {
            int node = open(tree, found);
            if (isProved(tree, node, found, key, level)) {
                return node;
            }
        }
        return descend(tree, key, level);
    }

    /** As {@link #find}, and spares the descent if the hinted leaf still looks right. */
    int findLeaf(Tree tree, long[] key, LeafHint hint) {
        if (hint.tree == tree && tree.looksLikeLeafOf(hint.offset, key)) {
            int node = open(tree, hint.number, hint.offset);
            if (isProved(tree, node, hint.number, key, 0)) {
                return node;
            }
        }
        int node = find(tree, key, 0);
        // First, since a call may throw, and the three must fit together.
        hint.offset = tree.offsetOf(found);
        hint.number = found;
        hint.tree = tree;
        return node;
    }

    int open(Tree tree, long number) {
        return open(tree, number, tree.offsetOf(number));
    }

    private int open(Tree tree, long number, long offset) {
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

    private boolean isProved(Tree tree, int node, long number, long[] key, int level) {
        long[] values = rows.values();
        int start = rows.start(node);
        boolean isInTree = number == Tree.ROOT || (values[start] & NodeFormat.FENCES) != 0;
        return isInTree && NodeFormat.level(values[start]) == level && tree.format.covers(values, start, key);
    }

    /** Through the transaction's own copies, so it also sees what that has changed. */
    private int descend(Tree tree, long[] key, int level) {
        region.reached(TreeBranch.DESCENDED_IN_TRANSACTION);
        NodeFormat format = tree.format;
        found = Tree.ROOT;
        int node = open(tree, found);
        for (int expected = NodeFormat.level(lead(node)); ; expected--) {
            if (expected < level
                    || NodeFormat.level(lead(node)) != expected
                    || !format.covers(rows.values(), rows.start(node), key)) {
                throw damage(tree, "a node that does not fit its parent");
            }
            if (expected == level) {
                return node;
            }
            found = format.number(
                    rows.values(), rows.start(node), format.childPosition(rows.values(), rows.start(node), key));
            node = open(tree, found);
        }
    }
}
