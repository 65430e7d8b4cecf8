package io.manyword.engine.ordered;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowCopy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;

/**
 * Copies a tree into as few nodes as its items need. It counts the items first, so it knows every node's number and share
 * in advance, and keeps only one node of each level in memory.
 */
public final class TreePacker {
    /** Nodes are left this many eighths full, so that the first inserts split few. */
    private static final int EIGHTHS = 7;

    @FunctionalInterface
    private interface Items {
        void accept(long[] words, int keyStart, long number);
    }

    private final Tree tree;
    private final NodeFormat format;
    private final RowCopy copy;
    private final long[] allocator = new long[Tree.CONTROL_WORDS];
    private final List<Level> levels = new ArrayList<>();
    private long nodesLeft;
    private long items;

    public TreePacker(Tree tree, RowCopy copy) {
        this.tree = tree;
        this.copy = copy;
        format = tree.format;
        copy.read(tree.controlRow(Tree.ALLOCATOR), Tree.CONTROL_WORDS, allocator);
    }

    /** Whether the tree has room for many more items than that. Splits alone leave it at least half full. */
    public boolean isSparse(long itemCount) {
        return allocator[Tree.USED] * format.capacity > 3 * itemCount;
    }

    /**
     * Writes the nodes and the allocator's row.
     *
     * @param renumber gives an item's new number, or a negative one to leave the item out
     */
    public void run(LongUnaryOperator renumber) {
        walk(renumber, (words, keyStart, number) -> items++);
        int fill = Math.max(NodeFormat.MIN_CAPACITY - 1, format.capacity * EIGHTHS / 8);
        long used = 0;
        for (long below = items; ; ) {
            long nodes = Math.max(1, (below + fill - 1) / fill);
            levels.add(new Level(levels.size(), below, nodes, nodes == 1 ? Tree.ROOT : used + 1));
            if (nodes == 1) {
                break;
            }
            used += nodes;
            below = nodes;
        }
        walk(renumber, levels.get(0)::add);
        levels.forEach(Level::write);
        Arrays.fill(allocator, 0);
        allocator[Tree.USED] = used;
        long address = RowAddress.of(RowAddress.objectId(tree.address(Tree.ROOT)), Tree.CONTROL_ARRAY, Tree.ALLOCATOR);
        copy.write(address, allocator, Tree.CONTROL_WORDS);
    }

    private void walk(LongUnaryOperator renumber, Items action) {
        nodesLeft = allocator[Tree.USED] + 1;
        walk(Tree.ROOT, Integer.MAX_VALUE, (words, keyStart, number) -> {
            long renumbered = renumber.applyAsLong(number);
            if (renumbered >= 0) {
                action.accept(words, keyStart, renumbered);
            }
        });
    }

    private void walk(long number, int above, Items action) {
        long offset = tree.offsetOf(number);
        long[] node = new long[format.words];
        if (offset != 0) {
            copy.read(offset, format.words, node);
        }
        int level = NodeFormat.level(node[0]);
        if (offset == 0 || nodesLeft-- <= 0 || level >= above || NodeFormat.count(node[0]) > format.capacity) {
            throw NodeFinder.damage(tree, "a node that does not fit its parent");
        }
        for (int position = 0; position < NodeFormat.count(node[0]); position++) {
            if (level == 0) {
                action.accept(node, format.item(0, position), format.number(node, 0, position));
            } else {
                walk(format.number(node, 0, position), level, action);
            }
        }
    }

    /** One level of the new tree, whose nodes share its items evenly. */
    private final class Level {
        private final int level;
        private final long itemCount;
        private final long nodeCount;
        private final long firstNumber;
        private final long[] node = new long[format.words];
        private long finished;
        private long added;

        Level(int level, long itemCount, long nodeCount, long firstNumber) {
            this.level = level;
            this.itemCount = itemCount;
            this.nodeCount = nodeCount;
            this.firstNumber = firstNumber;
            node[0] = (long) level << NodeFormat.LEVEL_SHIFT;
        }

        void add(long[] words, int keyStart, long number) {
            if (added == (finished + 1) * itemCount / nodeCount) {
                node[0] |= NodeFormat.HAS_HIGH;
                Keys.copy(words, keyStart, node, format.high, format.keyWords);
                write();
                finished++;
                Arrays.fill(node, 0);
                node[0] = ((long) level << NodeFormat.LEVEL_SHIFT) | NodeFormat.HAS_LOW;
                Keys.copy(words, keyStart, node, NodeFormat.LOW, format.keyWords);
            }
            int count = NodeFormat.count(node[0]);
            if (count == 0 && nodeCount > 1) {
                levels.get(level + 1).add(node, NodeFormat.LOW, firstNumber + finished);
            }
            Keys.copy(words, keyStart, node, format.item(0, count), format.keyWords);
            node[format.item(0, count) + format.keyWords] = number;
            node[0] = NodeFormat.withCount(node[0], count + 1);
            added++;
        }

        void write() {
            copy.write(tree.address(firstNumber + finished), node, format.words);
        }
    }
}
