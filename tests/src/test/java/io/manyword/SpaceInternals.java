package io.manyword;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.heap.HeapInternals;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.journal.Records;
import io.manyword.storage.snapshots.StoreCopier;
import java.util.HashSet;
import java.util.Set;

/** What tests of space need of a store. It sits in the API's package to reach that. */
public final class SpaceInternals {
    private SpaceInternals() {}

    public static StoreContents contentsOf(Store store) {
        return store.contents;
    }

    /** How many blocks hang from the catalog's drafts, published or not, or from a block that is free. */
    public static long blocksOfObjects(Store store) {
        Heap heap = store.contents.heap;
        Set<Long> dataCells = new HashSet<>();
        for (long draft = heap.blockOf(Geometry.CATALOG); draft != 0; draft = heap.blockOf(draft)) {
            dataCells.add(draft + 16);
        }
        return HeapInternals.cellsOfUsedBlocks(heap).stream()
                .filter(cell -> dataCells.contains(cell) || HeapInternals.isInFreeBlock(heap, cell))
                .count();
    }

    public static boolean isFree(StoreContents contents, long offset) {
        return contents.heap.contains(offset & -Heap.LINE_BYTES) && HeapInternals.isInFreeBlock(contents.heap, offset);
    }

    public static void copyAsCheckpoint(Store store, Records.Sink sink) {
        StoreCopier.journalSubject(store.contents, store.storage.views)
                .contents()
                .accept(sink);
    }

    /** What the next drop or creation would do first. */
    public static void reclaim(Store store) {
        store.storage.space.reclaim();
    }
}
