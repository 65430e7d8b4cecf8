package io.manyword.engine.ordered;

import static io.manyword.engine.ordered.Evidence.isZero;
import static io.manyword.engine.ordered.Evidence.require;
import static io.manyword.engine.ordered.NodeFormat.FENCES;
import static io.manyword.engine.ordered.NodeFormat.FREE;
import static io.manyword.engine.ordered.NodeFormat.HAS_HIGH;
import static io.manyword.engine.ordered.NodeFormat.HAS_LOW;
import static io.manyword.engine.ordered.NodeFormat.LOW;
import static io.manyword.engine.ordered.NodeFormat.NEXT_FREE;

import java.util.Arrays;

/**
 * Checks a tree in constant memory, while writers run. It throws at the first finding.
 *
 * <p>Each node's children share out its range exactly, and the way from the root to each node's low fence ends at that
 * node. So the nodes in use are one tree, and their keys are in order.
 */
public final class TreeCheck {
    /** From {@link #numberOf}. */
    public static final long ABSENT = -1;

    public static final int TRIES_OF_A_STEP = 100;

    private static final int TRIES_OF_THE_FREE_LIST = 4;

    /** Is given a leaf's item, within a step of the evidence. */
    @FunctionalInterface
    public interface ItemCheck {
        void check(long[] words, int keyStart, long number, long leafOffset);
    }

    private final Tree tree;
    private final NodeFormat format;
    private final Evidence evidence;
    private final long[] allocator = new long[Tree.CONTROL_WORDS];
    private final long[] node;
    private final long[] other;
    private final long[] probe;
    private final Bound bound = new Bound();

    public TreeCheck(Tree tree, Evidence evidence) {
        this.tree = tree;
        this.evidence = evidence;
        format = tree.format;
        node = new long[format.words];
        other = new long[format.words];
        probe = new long[format.keyWords];
        bound.reserve(format.keyWords);
    }

    public void checkShape() {
        for (long next = 0, extent = tree.nodes.extent(); next < extent; next++) {
            long number = next;
            evidence.judge(TRIES_OF_A_STEP, () -> checkNode(number));
        }
        evidence.judge(TRIES_OF_THE_FREE_LIST, this::checkFreeList);
    }

    /** Only after {@link #checkShape}. Each leaf is one step, which begins with {@code first}. */
    public void checkItems(Runnable first, ItemCheck check) {
        for (long next = 0, extent = tree.nodes.extent(); next < extent; next++) {
            long offset = tree.offsetOf(next);
            if (offset != 0) {
                evidence.judge(TRIES_OF_A_STEP, () -> {
                    first.run();
                    evidence.read(offset, node);
                    for (int i = 0; NodeFormat.level(node[0]) == 0 && i < NodeFormat.count(node[0]); i++) {
                        check.check(node, format.item(0, i), format.number(node, 0, i), offset);
                    }
                });
            }
        }
    }

    /** Within a step: whether nothing was ever put into the tree, or only a leaf's worth that is gone again. */
    public boolean isUnused() {
        read(Tree.ROOT, other);
        return readAllocator() == 0 && other[0] == 0;
    }

    /** Within a step: the number that goes with the key, or {@link #ABSENT}. */
    public long numberOf(long[] key) {
        descend(key, 0);
        int position = format.search(other, 0, after(key));
        return position < 0 ? ABSENT : format.number(other, 0, position);
    }

    /** Just after {@link #numberOf} has found the key: whether the next key starts with the same words. */
    public boolean nextSharesPrefix(long[] key, int words) {
        int position = format.search(other, 0, after(key)) + 1;
        if (position == NodeFormat.count(other[0])) {
            if ((other[0] & HAS_HIGH) == 0) {
                return false;
            }
            Keys.copy(other, format.high, probe, 0, format.keyWords);
            descend(probe, 0);
            position = 0;
        }
        return Keys.compare(other, format.item(0, position), key, 0, words) == 0;
    }

    private void checkNode(long number) {
        long used = readAllocator();
        if (number > used && tree.offsetOf(number) == 0) {
            return;
        }
        long offset = read(number, node);
        if (number > used) {
            require(isZero(node, 0, node.length), "a node in use beyond the count of nodes", offset);
        } else if (number != Tree.ROOT && node[0] == FREE) {
            require(isZero(node, NEXT_FREE + 1, node.length), "keys in a free node", offset);
        } else {
            checkLead(number == Tree.ROOT, offset);
            checkOrder(offset);
            if (NodeFormat.level(node[0]) > 0) {
                checkChildren(used, offset);
            }
            for (int i = 0; i < format.keyWords; i++) {
                probe[i] = (node[0] & HAS_LOW) == 0 ? Long.MIN_VALUE : node[LOW + i];
            }
            require(descend(probe, NodeFormat.level(node[0])) == number, "a node that no parent leads to", offset);
        }
    }

    private void checkLead(boolean isRoot, long offset) {
        long lead = node[0];
        int count = NodeFormat.count(lead);
        require(lead >= 0 && lead < FREE, "a node with a broken first word", offset);
        require(isRoot == ((lead & FENCES) == 0), "a root with a fence, or another node with none", offset);
        require(count >= (NodeFormat.level(lead) > 0 ? 2 : isRoot ? 0 : 1), "a node with too few items", offset);
        require(
                ((lead & HAS_LOW) != 0 || isZero(node, LOW, format.high))
                        && ((lead & HAS_HIGH) != 0 || isZero(node, format.high, format.item(0, 0)))
                        && isZero(node, format.item(0, count), node.length),
                "a node whose unused words are not zero",
                offset);
    }

    private void checkOrder(long offset) {
        // The first key of an inner node only repeats its low fence.
        int first = Math.min(NodeFormat.level(node[0]), 1);
        for (int i = first; i < NodeFormat.count(node[0]); i++) {
            Keys.copy(node, format.item(0, i), probe, 0, format.keyWords);
            require(format.covers(node, 0, after(probe)), "a key outside its node's fences", offset);
            require(
                    i == first || Keys.compare(node, format.item(0, i - 1), probe, 0, format.keyWords) < 0,
                    "keys out of order",
                    offset);
        }
    }

    private void checkChildren(long used, long offset) {
        int count = NodeFormat.count(node[0]);
        require(isSame(node, LOW, node, format.item(0, 0)), "a first child that does not start at the fence", offset);
        for (int i = 0; i < count; i++) {
            long child = format.number(node, 0, i);
            require(child > Tree.ROOT && child <= used, "a link to a node that is not in use", offset);
            read(child, other);
            boolean isLast = i == count - 1;
            long fences = (i == 0 ? node[0] & HAS_LOW : HAS_LOW) | (isLast ? node[0] & HAS_HIGH : HAS_HIGH);
            long level = NodeFormat.level(node[0]) - 1L;
            require(
                    NodeFormat.withCount(other[0], 0) == (fences | (level << NodeFormat.LEVEL_SHIFT))
                            && isSame(other, LOW, node, format.item(0, i))
                            && isSame(other, format.high, node, isLast ? format.high : format.item(0, i + 1)),
                    "a child that does not fit its place, in the node",
                    offset);
            evidence.forgetLastRow();
        }
    }

    /** Every commit that frees a node or takes one writes the allocator, so that alone is the evidence. */
    private void checkFreeList() {
        long used = readAllocator();
        long offset = tree.controlRow(Tree.ALLOCATOR);
        long free = 0;
        for (long number = 1; number <= used; number++) {
            free += isFree(number) ? 1 : 0;
        }
        long[] lasts = new long[2];
        for (int list = 0; list < lasts.length; list++) {
            for (long link = allocator[Tree.FIRST_FREE + list]; link != 0; link = node[NEXT_FREE]) {
                require(link <= used && isFree(link), "a node on the free list that is not free", offset);
                require(free-- > 0, "a list of free nodes that does not end", offset);
                lasts[list] = link;
            }
        }
        require(lasts[0] == 0 || lasts[0] != lasts[1], "a node on both free lists", offset);
        require(free == 0, "free nodes that are lost", offset);
    }

    private boolean isFree(long number) {
        read(number, node);
        evidence.forgetLastRow();
        return node[0] == FREE;
    }

    /** Returns the count of nodes that were ever used beside the root. */
    private long readAllocator() {
        long offset = tree.controlRow(Tree.ALLOCATOR);
        evidence.read(offset, allocator);
        require(
                tree.offsetOf(allocator[Tree.USED]) != 0
                        && isZero(allocator, Tree.FIRST_FREE_INNER + 1, allocator.length),
                "a count of nodes that do not exist",
                offset);
        return allocator[Tree.USED];
    }

    /** Leaves the node of that level on the way to the key in {@link #other}, and returns its number. */
    private long descend(long[] key, int level) {
        long number = Tree.ROOT;
        read(number, other);
        for (int above = NodeFormat.level(other[0]); above > level; above--) {
            number = format.number(other, 0, format.childPosition(other, 0, after(key)));
            long offset = read(number, other);
            require(NodeFormat.level(other[0]) == above - 1, "a node that does not fit its parent", offset);
        }
        return number;
    }

    private Bound after(long[] key) {
        return bound.placeAt(key, 0, format.keyWords, true);
    }

    private long read(long number, long[] target) {
        long offset = tree.offsetOf(number);
        require(offset != 0, "a link to a node that does not exist", tree.controlRow(Tree.ALLOCATOR));
        evidence.read(offset, target);
        require(NodeFormat.count(target[0]) <= format.capacity, "a node with more items than it holds", offset);
        return offset;
    }

    private boolean isSame(long[] one, int oneStart, long[] two, int twoStart) {
        return Arrays.equals(one, oneStart, oneStart + format.keyWords, two, twoStart, twoStart + format.keyWords);
    }
}
