package io.manyword.engine.ordered;

import io.manyword.engine.rows.IndexRows;
import io.manyword.memory.Region;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One client's changes to trees, inside its transaction. Splits and merges are part of that transaction, so a killed or
 * paused client leaves none half done. A call that throws may leave its copies so, and the transaction must then end.
 *
 * <p>A key is given as the {@link Bound} just after it.
 */
public final class TreeEditor {
    private static final int HINTS = 16;

    final NodeFinder finder;

    /** Counts the changes, so that a walk knows when its place may have moved. */
    private long edits;

    private final IndexRows rows;
    private final Region region;
    private final NodeAllocator allocator;

    /** By the low bits of a tree's object id, so that a table's indexes each keep theirs. */
    private final LeafHint[] lastLeaves = new LeafHint[HINTS];

    /** The number of the node that {@link #allocate} last returned. */
    private long allocated;

    public TreeEditor(IndexRows rows, Region region) {
        this.rows = rows;
        this.region = region;
        finder = new NodeFinder(rows, region);
        allocator = new NodeAllocator(finder, region);
        Arrays.setAll(lastLeaves, unused -> new LeafHint());
    }

    public long edits() {
        return edits;
    }

    /** Does nothing if the key is there. */
    public void insert(Tree tree, Bound key, long number) {
        NodeFormat format = tree.format;
        int item = locate(tree, key);
        if (isJustAfter(format, item, key)) {
            return;
        }
        edits++;
        int leaf = finder.leaf;
        if (finder.endOfItems == finder.leafStart + format.words) {
            leaf = split(tree, leaf, key);
            item = format.item(rows.start(leaf), format.rank(rows.values(), rows.start(leaf), 0, key));
        }
        put(format, leaf, item, key.words, 0, number);
    }

    /**
     * Does nothing if the key is not there.
     *
     * @param successor a key that the transaction is about to insert, if any. A leaf that will get it is not merged, so a
     *     move within one leaf writes no other node
     */
    public void remove(Tree tree, Bound key, @Nullable Bound successor) {
        NodeFormat format = tree.format;
        int item = locate(tree, key);
        if (isJustAfter(format, item, key)) {
            edits++;
            int leaf = finder.leaf;
            int left = take(format, leaf, item - format.itemWords);
            if (format.isSparse(left, 0)
                    && (successor == null || !format.covers(rows.values(), rows.start(leaf), successor))) {
                mergeIfSparse(tree, leaf, key);
            }
        }
    }

    private int locate(Tree tree, Bound key) {
        return finder.locate(tree, key, lastLeaves[tree.objectId & (HINTS - 1)]);
    }

    /** Whether the item before the one that was just located has the key. */
    private boolean isJustAfter(NodeFormat format, int item, Bound key) {
        return item != finder.firstItem
                && Keys.compare(rows.values(), item - format.itemWords, key.words, 0, format.keyWords) == 0;
    }

    /** Splits a full node that covers the key, and returns the half that does. */
    private int split(Tree tree, int full, Bound key) {
        NodeFormat format = tree.format;
        int level = NodeFormat.level(finder.lead(full));
        region.reached(level == 0 ? TreeBranch.SPLIT_LEAF : TreeBranch.SPLIT_INNER);
        int left = full;
        int parent;
        if (isRoot(full)) {
            parent = full;
            left = pushDown(tree, full);
        } else {
            parent = finder.find(tree, key, level + 1);
            parent = count(parent) == format.capacity ? split(tree, parent, key) : parent;
        }
        int right = allocate(tree, level);
        rows.writeIndexRow(left);
        long[] values = rows.values();
        int from = rows.start(left);
        int to = rows.start(right);
        // Rising keys would otherwise leave every node half empty.
        boolean appends = (values[from] & NodeFormat.HAS_HIGH) == 0
                && key.follows(values, format.item(from, format.capacity - 1));
        values[to] = NodeFormat.withCount(values[from], 0) | NodeFormat.HAS_LOW;
        values[from] |= NodeFormat.HAS_HIGH;
        Keys.copy(values, from + format.high, values, to + format.high, format.keyWords);
        share(format, left, right, appends ? format.capacity - 2 : format.capacity / 2);
        int position = format.childPosition(values, rows.start(parent), key) + 1;
        put(format, parent, format.item(rows.start(parent), position), values, to + NodeFormat.LOW, allocated);
        return format.covers(values, from, key) ? left : right;
    }

    /** The root stays where it is, so its items move to a new child, which is returned. */
    private int pushDown(Tree tree, int root) {
        region.reached(TreeBranch.GREW);
        NodeFormat format = tree.format;
        int level = NodeFormat.level(finder.lead(root));
        int child = allocate(tree, level);
        copyNode(format, root, child);
        clear(format, root);
        rows.values()[rows.start(root)] = ((level + 1L) << NodeFormat.LEVEL_SHIFT) | 1;
        rows.values()[format.item(rows.start(root), 0) + format.keyWords] = allocated;
        return child;
    }

    /** An empty leaf and an inner node with one child must go. One that falls to a quarter goes if a neighbour has room. */
    private void mergeIfSparse(Tree tree, int node, Bound key) {
        NodeFormat format = tree.format;
        int level = NodeFormat.level(finder.lead(node));
        boolean mustGo = count(node) <= Math.min(level, 1);
        if (isRoot(node) || !format.isSparse(count(node), level)) {
            return;
        }
        int parent = finder.find(tree, key, level + 1);
        int position = Math.max(1, format.childPosition(rows.values(), rows.start(parent), key));
        long leftNumber = format.number(rows.values(), rows.start(parent), position - 1);
        long rightNumber = format.number(rows.values(), rows.start(parent), position);
        int left = finder.open(tree, leftNumber);
        int right = finder.open(tree, rightNumber);
        if (count(parent) < 2 || left == right || (node != left && node != right)) {
            throw NodeFinder.damage(tree, "a node that its parent does not lead to");
        }
        int total = count(left) + count(right);
        if (total <= (mustGo ? format.capacity : format.capacity * 3 / 4)) {
            region.reached(level == 0 ? TreeBranch.MERGED_LEAVES : TreeBranch.MERGED_INNER);
            absorb(format, left, right);
            allocator.free(tree, right, rightNumber, level);
            take(format, parent, format.item(rows.start(parent), position));
            if (isRoot(parent) && count(parent) == 1) {
                region.reached(TreeBranch.SHRANK);
                copyNode(format, left, parent);
                allocator.free(tree, left, leftNumber, level);
            } else {
                mergeIfSparse(tree, parent, key);
            }
        } else if (mustGo) {
            region.reached(TreeBranch.SHARED_CHILDREN);
            share(format, left, right, total / 2);
            rows.writeIndexRow(parent);
            Keys.copy(
                    rows.values(),
                    rows.start(right) + NodeFormat.LOW,
                    rows.values(),
                    format.item(rows.start(parent), position),
                    format.keyWords);
        }
    }

    private void absorb(NodeFormat format, int left, int right) {
        moveItems(format, left, right, count(left) + count(right));
        long[] values = rows.values();
        int to = rows.start(left);
        values[to] = (values[to] & ~NodeFormat.HAS_HIGH) | (finder.lead(right) & NodeFormat.HAS_HIGH);
        Keys.copy(values, rows.start(right) + format.high, values, to + format.high, format.keyWords);
    }

    /** Leaves that many of two neighbours' items in the left one, and puts the fence between them there. */
    private void share(NodeFormat format, int left, int right, int leftCount) {
        moveItems(format, left, right, leftCount);
        long[] values = rows.values();
        int first = format.item(rows.start(right), 0);
        Keys.copy(values, first, values, rows.start(right) + NodeFormat.LOW, format.keyWords);
        Keys.copy(values, first, values, rows.start(left) + format.high, format.keyWords);
    }

    private void moveItems(NodeFormat format, int left, int right, int leftCount) {
        int wasLeft = count(left);
        int wasRight = count(right);
        int one = rows.start(left);
        int other = rows.start(right);
        long[] values = rows.values();
        int moved = Math.abs(leftCount - wasLeft);
        if (leftCount < wasLeft) {
            System.arraycopy(
                    values, format.item(other, 0), values, format.item(other, moved), wasRight * format.itemWords);
            System.arraycopy(
                    values, format.item(one, leftCount), values, format.item(other, 0), moved * format.itemWords);
        } else {
            System.arraycopy(
                    values, format.item(other, 0), values, format.item(one, wasLeft), moved * format.itemWords);
            System.arraycopy(
                    values,
                    format.item(other, moved),
                    values,
                    format.item(other, 0),
                    (wasRight - moved) * format.itemWords);
        }
        setCount(format, left, leftCount);
        setCount(format, right, wasLeft + wasRight - leftCount);
    }

    /** @param item where the new one is to start among the transaction's values */
    private void put(NodeFormat format, int node, int item, long[] key, int keyStart, long number) {
        rows.writeHiddenRow(node);
        long[] values = rows.values();
        int start = rows.start(node);
        int end = format.item(start, NodeFormat.count(values[start]++));
        System.arraycopy(values, item, values, item + format.itemWords, end - item);
        Keys.copy(key, keyStart, values, item, format.keyWords);
        values[item + format.keyWords] = number;
    }

    /** Returns how many items are left. */
    private int take(NodeFormat format, int node, int item) {
        rows.writeHiddenRow(node);
        long[] values = rows.values();
        int start = rows.start(node);
        int count = NodeFormat.count(values[start]--);
        // The zeros after the last item move along, and clear its place.
        int end = format.item(start, Math.min(count, format.capacity - 1));
        System.arraycopy(values, item + format.itemWords, values, item, end - item);
        if (count == format.capacity) {
            Arrays.fill(values, end, end + format.itemWords, 0);
        }
        return count - 1;
    }

    /** Clears the items that fall away, so that a removed value lingers nowhere. */
    private void setCount(NodeFormat format, int node, int count) {
        rows.writeHiddenRow(node);
        long[] values = rows.values();
        int start = rows.start(node);
        Arrays.fill(values, format.item(start, count), format.item(start, Math.max(count, count(node))), 0);
        values[start] = NodeFormat.withCount(values[start], count);
    }

    /** Returns a written node of zeros. */
    private int allocate(Tree tree, int level) {
        allocated = allocator.take(tree, level);
        int node = finder.open(tree, allocated);
        clear(tree.format, node);
        return node;
    }

    private void copyNode(NodeFormat format, int from, int to) {
        rows.writeIndexRow(to);
        System.arraycopy(rows.values(), rows.start(from), rows.values(), rows.start(to), format.words);
    }

    private void clear(NodeFormat format, int node) {
        rows.writeHiddenRow(node);
        Arrays.fill(rows.values(), rows.start(node), rows.start(node) + format.words, 0);
    }

    private boolean isRoot(int node) {
        return (finder.lead(node) & NodeFormat.FENCES) == 0;
    }

    private int count(int node) {
        return NodeFormat.count(finder.lead(node));
    }
}
