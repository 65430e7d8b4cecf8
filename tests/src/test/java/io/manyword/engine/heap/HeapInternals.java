package io.manyword.engine.heap;

import java.util.ArrayList;
import java.util.List;

/** Looks into a heap for tests. */
public final class HeapInternals {
    private HeapInternals() {}

    /** The cells of the blocks that are neither free nor marked as permanent. */
    public static List<Long> cellsOfUsedBlocks(Heap heap) {
        return Survey.of(heap, Survey.EMPTY).usedHeaders.stream()
                .map(BlockHeader::cell)
                .toList();
    }

    public static boolean isInFreeBlock(Heap heap, long offset) {
        List<Long> free = Survey.of(heap, Survey.EMPTY).free;
        return free.stream().filter(bound -> bound <= offset).count() % 2 == 1;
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

    /** Takes the first free blocks that fit, as an object would, but is not counted as one. */
    public static long takeForGood(Heap heap, long cell, long bytes) {
        heap.allocateForObject(cell, bytes);
        return heap.markPermanent(cell);
    }

    /** The words that only allocators use, apart from the headers. */
    public static long stakesBytes() {
        return Heap.footprint(Stakes.BYTES);
    }
}
