package io.manyword.engine.ordered;

import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.SegmentedRows;

/** How much room a tree has to spare. It is only an estimate while writers run. */
public final class TreeUsage {
    private TreeUsage() {}

    /** The bytes of the nodes that are free or have never been used. */
    public static long freeBytes(Tree tree, RowReader reader) {
        long allocator = tree.controlRow(Tree.ALLOCATOR);
        long used = Math.min(reader.readWord(allocator, Tree.CONTROL_WORDS, Tree.USED), tree.nodes.extent());
        long free = 0;
        for (int list = Tree.FIRST_FREE; list <= Tree.FIRST_FREE_INNER; list++) {
            long node = tree.offsetOf(reader.readWord(allocator, Tree.CONTROL_WORDS, list));
            // The list ends with the root's number, and the root is never free.
            for (; node != 0 && free < used && reader.readWord(node, tree.format.words, 0) == NodeFormat.FREE; free++) {
                node = tree.offsetOf(reader.readWord(node, tree.format.words, NodeFormat.NEXT_FREE));
            }
        }
        long spareNodes = SegmentedRows.FIRST_SEGMENT_ROWS - 1 - used + free;
        return Math.max(0, tree.grownBytes() + spareNodes * RowFormat.bytes(tree.format.words));
    }
}
