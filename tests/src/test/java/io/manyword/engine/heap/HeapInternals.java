package io.manyword.engine.heap;

import java.util.ArrayList;
import java.util.List;

/** Looks into a heap for tests. */
public final class HeapInternals {
    private HeapInternals() {}

    /** The blocks that are neither free nor permanent. */
    public static int objectBlocks(Heap heap) {
        return Survey.of(heap, Survey.EMPTY).usedAt.size();
    }

    /** The usable size of each free block that has any. */
    public static List<Long> freeSizes(Heap heap) {
        Survey survey = Survey.of(heap, Survey.EMPTY);
        List<Long> sizes = new ArrayList<>();
        for (int i = 0; i < survey.free.size(); i += 2) {
            sizes.add(survey.free.getLong(i + 1) - survey.free.getLong(i) - Heap.LINE_BYTES);
        }
        sizes.removeIf(size -> size == 0);
        return sizes;
    }

    /** The words that only allocators use, apart from the headers. */
    public static long stakesBytes() {
        return Heap.footprint(Stakes.BYTES);
    }
}
