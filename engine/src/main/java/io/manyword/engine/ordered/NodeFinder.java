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

    /** The transaction's entry for the node of that level that covers the bound. */
    int find(Tree tree, Bound bound, int level) {
        found = tree.guess(bound, level);
        if (found != Tree.NO_GUESS) {
            int node = open(tree, found);
            if (isProved(tree, node, found == Tree.ROOT, bound, level)) {
                return node;
            }
        }
        return descend(tree, bound, level);
    }

    /** As {@link #find}, and spares the descent if the hinted leaf still looks right. */
    int findLeaf(Tree tree, Bound bound, LeafHint hint) {
        if (hint.objectId == tree.objectId && tree.looksLikeLeafOf(hint.home, bound)) {
            int node = openAt(tree, hint.offset, hint.address);
            if (isProved(tree, node, hint.address == tree.address(Tree.ROOT), bound, 0)) {
                return node;
            }
        }
        return findAndHint(tree, bound, hint);
    }

    int open(Tree tree, long number) {
        long offset = tree.offsetOf(number);
        if (offset == 0) {
            throw damage(tree, "a link to a node that does not exist");
        }
        return openAt(tree, offset, tree.address(number));
    }

    long lead(int node) {
        return rows.values()[rows.start(node)];
    }

    static DamagedRegionException damage(Tree tree, String finding) {
        return new DamagedRegionException(finding + ", in the index", tree.controlRow(Tree.ALLOCATOR));
    }

    private int findAndHint(Tree tree, Bound bound, LeafHint hint) {
        int node = find(tree, bound, 0);
        // A call may throw, and the parts must fit together.
        hint.objectId = -1;
        hint.offset = tree.offsetOf(found);
        hint.address = tree.address(found);
        hint.home = tree.homeOf(hint.offset);
        hint.objectId = tree.objectId;
        return node;
    }

    private int openAt(Tree tree, long offset, long address) {
        int node = rows.openIndexRow(offset, address, tree.format.words);
        if (NodeFormat.count(lead(node)) > tree.format.capacity) {
            throw new DamagedRegionException("a node of an index with more items than it holds", offset);
        }
        return node;
    }

    private boolean isProved(Tree tree, int node, boolean isRoot, Bound bound, int level) {
        long[] values = rows.values();
        int start = rows.start(node);
        boolean isInTree = (values[start] & NodeFormat.FENCES) != 0 || isRoot;
        return isInTree && NodeFormat.level(values[start]) == level && tree.format.covers(values, start, bound);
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
