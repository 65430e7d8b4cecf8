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

    private static final int CELLS = CONTROL_ROWS * RowFormat.bytes(CONTROL_WORDS);
    private static final int FIRST_NODES = CELLS + SegmentedRows.CELLS_BYTES;

    public final NodeFormat format;

    final SegmentedRows nodes;

    private final Region region;
    private final int objectId;
    private final FlatRowArray control;

    public Tree(Region region, Heap heap, int objectId, long offset, NodeFormat format) {
        this.region = region;
        this.objectId = objectId;
        this.format = format;
        control = new FlatRowArray(offset, CONTROL_WORDS, CONTROL_ROWS);
        nodes = new SegmentedRows(region, heap, offset + CELLS, format.words, offset + FIRST_NODES);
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

    /** The node of that level that probably covers the key. Whatever it reads may be torn, so it trusts no word. */
    long guess(long[] key, int level) {
        long node = ROOT;
        for (int above = Integer.MAX_VALUE; ; ) {
            long offset = offsetOf(node);
            if (offset == 0) {
                return NO_GUESS;
            }
            if (above == level + 1) {
                return node;
            }
            long home = region.relocate(offset) + RowFormat.HOME;
            long lead = region.getPlainAt(home);
            int found = NodeFormat.level(lead);
            if (found <= level || found >= above) {
                return found == level ? node : NO_GUESS;
            }
            above = found;
            node = childAt(home, Math.min(NodeFormat.count(lead), format.capacity), key);
        }
    }

    /** Only a guess, like the descent. It keeps a wrong leaf from joining the transaction. */
    boolean looksLikeLeafOf(long offset, long[] key) {
        long home = region.relocate(offset) + RowFormat.HOME;
        long lead = region.getPlainAt(home);
        return NodeFormat.level(lead) == 0
                && (lead & NodeFormat.FREE) == 0
                && ((lead & NodeFormat.HAS_LOW) == 0 || !isAfter(home + NodeFormat.LOW * Long.BYTES, key))
                && ((lead & NodeFormat.HAS_HIGH) == 0 || isAfter(home + (long) format.high * Long.BYTES, key));
    }

    private long childAt(long home, int count, long[] key) {
        int child = 0;
        for (int last = count - 1; child < last; ) {
            int middle = (child + last + 1) >>> 1;
            if (isAfter(home + (long) format.item(0, middle) * Long.BYTES, key)) {
                last = middle - 1;
            } else {
                child = middle;
            }
        }
        return region.getPlainAt(home + (long) (format.item(0, child) + format.keyWords) * Long.BYTES);
    }

    private boolean isAfter(long place, long[] key) {
        for (int i = 0; i < format.keyWords; i++) {
            long word = region.getPlainAt(place + (long) i * Long.BYTES);
            if (word != key[i]) {
                return word > key[i];
            }
        }
        return false;
    }
}
