package io.manyword.storage.space;

import io.manyword.engine.heap.StakeLocks;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import java.util.BitSet;
import java.util.function.IntConsumer;

/** Reuses space in a store that one thread is building, where nobody can hold an object. */
public final class PrivateSpace implements StakeLocks {
    private final StoreContents store;
    private final BitSet taken = new BitSet();

    public PrivateSpace(StoreContents store) {
        this.store = store;
    }

    /** Frees every dropped object at once, and tells the caller its id. */
    public void reclaim(IntConsumer freed) {
        Catalog catalog = store.catalog;
        store.heap.useStakes(table -> this);
        for (Catalog.Entry entry : catalog.unfreedEntries()) {
            if (catalog.mayBeFreed(entry)) {
                catalog.lives.stampDeath(entry.place());
                store.heap.free(Catalog.dataCell(entry), false);
                catalog.lives.stampFreed(entry.place());
                freed.accept(entry.id());
            }
        }
    }

    @Override
    public boolean tryToClaim(int stake) {
        boolean isFree = !taken.get(stake);
        taken.set(stake);
        return isFree;
    }

    @Override
    public void release(int stake) {
        taken.clear(stake);
    }
}
