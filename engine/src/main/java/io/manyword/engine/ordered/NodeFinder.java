package io.manyword.engine.ordered;

import io.manyword.engine.rows.IndexRows;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/** Brings a tree's nodes into one client's transaction. Only the node that is asked for joins it, unless a guess fails. */
final class NodeFinder {
    final IndexRows rows;

    /** The number of the node that {@link #find} last returned. */
    long found;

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
            long lead = lead(node);
            boolean isInTree = found == Tree.ROOT || (lead & NodeFormat.FENCES) != 0;
            if (isInTree
                    && NodeFormat.level(lead) == level
                    && tree.format.covers(rows.values(), rows.start(node), key)) {
                return node;
            }
        }
        return descend(tree, key, level);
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
