package io.manyword.storage.clients;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.heap.StakeLocks;
import io.manyword.memory.Liveness;
import io.manyword.memory.Region;

/** Proves the holders of a heap's stakes dead as clients are: by their kernel locks. */
public final class StakeHolders implements StakeLocks {
    private static final int FIRST_LOCK = 4 << 16;

    private final ClientTable holders;

    private StakeHolders(ClientTable holders) {
        this.holders = holders;
    }

    /** Must come before an opener's first write to the heap. */
    public static void serve(Heap heap, Region region, int session, Liveness locks) {
        heap.useStakes(table -> new StakeHolders(new ClientTable(region, table, COUNT, session, locks, FIRST_LOCK)));
    }

    @Override
    public boolean tryToClaim(int stake) {
        return holders.tryToBorrow(stake);
    }

    @Override
    public void release(int stake) {
        holders.release(stake);
    }
}
