package io.manyword.engine.ordered;

import io.manyword.engine.rows.IndexRows;
import io.manyword.memory.Region;
import java.util.Arrays;

/**
 * Takes and frees a tree's nodes, inside one client's transaction.
 *
 * <p>Inner nodes have a free list of their own, which a large tree fills a run of neighbours at a time. Scattered among the leaves, each would lie on
 * a page of its own, and a search would wait for that page to be looked up.
 */
final class NodeAllocator {
    private static final int MOST_RUN_WORDS = 4096;

    /** A tree gets runs once one adds no more than this share to it. */
    private static final int RUNS_IN_LARGE_TREE = 4;

    private final NodeFinder finder;
    private final IndexRows rows;
    private final Region region;

    NodeAllocator(NodeFinder finder, Region region) {
        this.finder = finder;
        this.region = region;
        rows = finder.rows;
    }

    /** Returns the number of a node for that level. The caller overwrites it. */
    long take(Tree tree, int level) {
        int control = tree.openControl(rows, Tree.ALLOCATOR);
        int state = rows.start(control);
        rows.writeIndexRow(control);
        int list = state
                + (level > 0 && rows.values()[state + Tree.FIRST_FREE_INNER] != 0
                        ? Tree.FIRST_FREE_INNER
                        : Tree.FIRST_FREE);
        long number = rows.values()[list];
        if (number == 0) {
            int run = Math.min(tree.format.capacity, MOST_RUN_WORDS / tree.format.words);
            boolean isLarge = rows.values()[state + Tree.USED] >= (long) RUNS_IN_LARGE_TREE * run;
            for (int spare = 1; level > 0 && isLarge && spare < run; spare++) {
                region.reached(TreeBranch.SET_ASIDE_INNER);
                long added = add(tree, state);
                free(tree, finder.open(tree, added), added, level);
            }
            return add(tree, state);
        }
        region.reached(TreeBranch.REUSED_NODE);
        int node = finder.open(tree, number);
        require(finder.lead(node) == NodeFormat.FREE && number <= rows.values()[state + Tree.USED], tree);
        rows.values()[list] = rows.values()[rows.start(node) + NodeFormat.NEXT_FREE];
        return number;
    }

    /** @param node the transaction's entry for the node of that number */
    void free(Tree tree, int node, long number, int level) {
        int control = tree.openControl(rows, Tree.ALLOCATOR);
        rows.writeIndexRow(control);
        rows.writeHiddenRow(node);
        long[] values = rows.values();
        int list = rows.start(control) + (level > 0 ? Tree.FIRST_FREE_INNER : Tree.FIRST_FREE);
        int start = rows.start(node);
        Arrays.fill(values, start, start + tree.format.words, 0);
        values[start] = NodeFormat.FREE;
        values[start + NodeFormat.NEXT_FREE] = values[list];
        values[list] = number;
    }

    /** Returns the number of a node that was never used. */
    private long add(Tree tree, int state) {
        long used = rows.values()[state + Tree.USED];
        if (tree.offsetOf(used) == 0) {
            throw NodeFinder.damage(tree, "a count of nodes beyond those that exist");
        }
        tree.nodes.allocate(used + 1);
        require(finder.lead(finder.open(tree, used + 1)) == 0, tree);
        rows.values()[state + Tree.USED] = used + 1;
        return used + 1;
    }

    private static void require(boolean isFree, Tree tree) {
        if (!isFree) {
            throw NodeFinder.damage(tree, "a free node that is in use");
        }
    }
}
