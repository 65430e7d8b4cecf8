package io.manyword.engine.ordered;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.SegmentedRows;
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

    /** The control row of the allocator: nodes ever used beside the root, and the number of a free one or zero. */
    static final int ALLOCATOR = 0;

    static final int USED = 0;
    static final int FIRST_FREE = 1;

    /** Below a root of this level there are too many inner nodes for the cache. */
    private static final int DEEP_LEVEL = 3;

    /** In a longer node a search needs too few of the lines. */
    private static final int FETCHED_WORDS = 192;

    private static final int CELLS = CONTROL_ROWS * RowFormat.bytes(CONTROL_WORDS);
    private static final int FIRST_NODES = CELLS + SegmentedRows.CELLS_BYTES;

    public final NodeFormat format;

    final SegmentedRows nodes;
    final int objectId;

    private final Region region;
    private final FlatRowArray control;
    private final long rootHome;

    public Tree(Region region, Heap heap, int objectId, long offset, NodeFormat format) {
        this.region = region;
        this.objectId = objectId;
        this.format = format;
        control = new FlatRowArray(offset, CONTROL_WORDS, CONTROL_ROWS);
        nodes = new SegmentedRows(region, heap, offset + CELLS, format.words, offset + FIRST_NODES);
        rootHome = homeOf(offsetOf(ROOT));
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
        boolean isDeep = false;
        for (int above = Integer.MAX_VALUE; ; ) {
            long lead = region.getPlainAt(home);
            int found = NodeFormat.level(lead);
            if (found <= level || found >= above) {
                return found == level ? node : NO_GUESS;
            }
            above = found;
            isDeep |= found >= DEEP_LEVEL;
            node = childAt(home, Math.min(NodeFormat.count(lead), format.capacity), bound);
            long offset = offsetOf(node);
            if (offset == 0 || found == level + 1) {
                return offset == 0 ? NO_GUESS : node;
            }
            home = homeOf(offset);
            if (isDeep && found == 2) {
                fetch(home);
            }
        }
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

    private long childAt(long home, int count, Bound bound) {
        int itemBytes = format.itemWords * Long.BYTES;
        // The first child takes whatever comes before the second.
        long second = home + (long) format.item(0, 1) * Long.BYTES;
        int others = Math.max(0, count - 1);
        long next = second + (long) bound.guessRank(region, second, others, itemBytes) * itemBytes;
        for (long end = second + (long) others * itemBytes; next != end && bound.follows(region, next); ) {
            next += itemBytes;
        }
        return region.getPlainAt(next - Long.BYTES);
    }

    /** Loads a word of each cache line of a node, so that a search does not wait for one miss after another. */
    private void fetch(long home) {
        long sum = 0;
        for (int at = Math.min(format.words, FETCHED_WORDS) - 1; at > 0; at -= Heap.LINE_BYTES / Long.BYTES) {
            sum += region.getPlainAt(home + (long) at * Long.BYTES);
        }
        // Keeps the JIT from dropping the loads.
        if (sum == NO_GUESS) {
            Thread.onSpinWait();
        }
    }
}
