package io.manyword.engine.ordered;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.SegmentedRows;
import io.manyword.engine.values.WarmUp;
import io.manyword.memory.Region;
import java.util.List;

/**
 * Where one tree's rows lie, and the descent that needs no transaction. Any thread may use it.
 *
 * <p>Reading a row pins it at the commit, so a root that every transaction read would be a hot spot. Instead the descent
 * reads homes without checking them, and its result is only a guess, which the node's own fences then prove.
 */
public final class Tree {
    /** The tree's arrays. */
    public static final int CONTROL_ARRAY = 0;

    public static final int NODE_ARRAY = 1;

    public static final int CONTROL_ROWS = 4;

    /** A cache line for each control row. */
    public static final int CONTROL_WORDS = 6;

    /** Control rows from this one on are for the tree's owner. */
    public static final int FIRST_FREE_CONTROL = 1;

    static final int ROOT = 0;
    static final long NO_GUESS = -1;

    /** The control row of the allocator: nodes ever used beside the root, and for each free list the number of its first or zero. */
    static final int ALLOCATOR = 0;

    static final int USED = 0;
    static final int FIRST_FREE = 1;
    static final int FIRST_FREE_INNER = 2;

    /** Below a root of this level there are too many inner nodes for the cache. */
    private static final int DEEP_LEVEL = 3;

    private static final int CELLS = CONTROL_ROWS * RowFormat.bytes(CONTROL_WORDS);
    private static final int FIRST_NODES = CELLS + SegmentedRows.CELLS_BYTES;

    public final NodeFormat format;

    final SegmentedRows nodes;
    final int objectId;

    private final Region region;
    private final FlatRowArray control;
    private final long rootHome;
    private final LeafGuide guide;

    public Tree(Region region, Heap heap, int objectId, long offset, NodeFormat format) {
        this.region = region;
        this.objectId = objectId;
        this.format = format;
        control = new FlatRowArray(offset, CONTROL_WORDS, CONTROL_ROWS);
        nodes = new SegmentedRows(region, heap, offset + CELLS, format.words, offset + FIRST_NODES);
        rootHome = homeOf(offsetOf(ROOT));
        guide = new LeafGuide(this, region);
    }

    /** The size of a tree's own block. */
    public static long bytes(NodeFormat format) {
        return FIRST_NODES + (long) SegmentedRows.FIRST_SEGMENT_ROWS * RowFormat.bytes(format.words);
    }

    public List<RowArray> arrays() {
        return List.of(control, nodes);
    }

    /** Beyond the tree's own block. */
    public long grownBytes() {
        return nodes.allocatedBytes();
    }

    public long controlRow(int row) {
        return control.find(row);
    }

    public int openControl(IndexRows rows, int row) {
        return rows.openIndexRow(control.find(row), RowAddress.of(objectId, CONTROL_ARRAY, row), CONTROL_WORDS);
    }

    long address(long node) {
        return RowAddress.of(objectId, NODE_ARRAY, node);
    }

    /** Zero for a number that no node has. */
    long offsetOf(long node) {
        return node < 0 || node >= SegmentedRows.MAX_ROWS ? 0 : nodes.find(node);
    }

    /** The node of that level that probably covers the bound. Whatever it reads may be torn, so it trusts no word. */
    long guess(Bound bound, int level) {
        long node = ROOT;
        long home = rootHome;
        for (int above = Integer.MAX_VALUE; ; ) {
            long lead = region.getPlainAt(home);
            int found = NodeFormat.level(lead);
            if (found <= level || found >= above) {
                return found == level ? node : NO_GUESS;
            }
            above = found;
            node = childAt(home, childPosition(home, bound));
            long offset = offsetOf(node);
            if (offset == 0 || found == level + 1) {
                return offset == 0 ? NO_GUESS : node;
            }
            home = homeOf(offset);
            if (found == 2 && isDeep()) {
                fetch(home);
            }
        }
    }

    /** As {@link #guess}, and quicker. In a deep tree it is wrong after each split, until {@link #guessLeafAgain} is called. */
    long guessLeaf(Bound bound) {
        return isDeep() ? guide.leafOf(bound, false) : guess(bound, 0);
    }

    long guessLeafAgain(Bound bound) {
        return isDeep() ? guide.leafOf(bound, true) : guess(bound, 0);
    }

    boolean isDeep() {
        return NodeFormat.level(region.getPlainAt(rootHome)) >= DEEP_LEVEL;
    }

    /** In an inner node. The first child takes whatever comes before the second. */
    int childPosition(long home, Bound bound) {
        return rank(home, 1, Math.min(NodeFormat.count(region.getPlainAt(home)), format.capacity), bound) - 1;
    }

    long childAt(long home, int position) {
        return region.getPlainAt(home + (long) (format.item(0, position) + format.keyWords) * Long.BYTES);
    }

    long homeOf(long offset) {
        return region.relocate(offset) + RowFormat.HOME;
    }

    /** Only a guess, like the descent. It keeps a wrong leaf from joining the transaction. */
    boolean looksLikeLeafOf(long home, Bound bound) {
        long lead = region.getPlainAt(home);
        return (lead & NodeFormat.NOT_A_LEAF) == 0
                && ((lead & NodeFormat.HAS_LOW) == 0 || bound.follows(region, home + NodeFormat.LOW * Long.BYTES))
                && ((lead & NodeFormat.HAS_HIGH) == 0
                        || !bound.follows(region, home + (long) format.high * Long.BYTES));
    }

    /** Roughly where the bound lies among the items of a node, in words from the first. */
    int guessDistance(long home, Bound bound) {
        int count = Math.min(NodeFormat.count(region.getPlainAt(home)), format.capacity);
        return bound.guessRank(
                        region, home + (long) format.item(0, 0) * Long.BYTES, count, format.itemWords * Long.BYTES)
                * format.itemWords;
    }

    /** How many items of a node lie before the bound, taking those before position {@code from} to do so. */
    int rank(long home, int from, int count, Bound bound) {
        int itemBytes = format.itemWords * Long.BYTES;
        long first = home + (long) format.item(0, 0) * Long.BYTES;
        int rank =
                from + bound.guessRank(region, first + (long) from * itemBytes, Math.max(0, count - from), itemBytes);
        while (rank < count && bound.follows(region, first + (long) rank * itemBytes)) {
            rank++;
        }
        return rank;
    }

    /** Loads a node's cache lines, so that a search does not wait for one miss after another. */
    void fetch(long home) {
        WarmUp.fetchRow(region, home - RowFormat.HOME, format.words);
    }
}
