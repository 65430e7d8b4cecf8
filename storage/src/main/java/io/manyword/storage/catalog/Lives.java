package io.manyword.storage.catalog;

import io.manyword.engine.heap.Eras;
import io.manyword.engine.heap.Heap;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/**
 * When each object was born and died, in {@link Eras}. The stamps lie in the header line of its catalog entry, which
 * outlives its blocks. Each is written once.
 *
 * <pre>
 *  8  birth, before the entry is published; zero for an object of format 1
 * 16  death, once it is dropped and no commit to it can succeed
 * 24  the era in which its last block was freed
 * 40  the era from which no creator may take it, as a draft that nobody was finishing
 * </pre>
 */
public final class Lives {
    private static final int BIRTH = 8 - Heap.LINE_BYTES;
    private static final int DEATH = 16 - Heap.LINE_BYTES;
    private static final int FREED = 24 - Heap.LINE_BYTES;
    private static final int DISCARDED = 40 - Heap.LINE_BYTES;

    /** Many bits above the era, so that no flipped one makes or removes a stamp. */
    private static final long STAMP = 0x4546_494CL << Integer.SIZE;

    private static final int MOST_ERA_BITS = 31;

    private final Region region;
    private final Eras eras;

    Lives(Region region, Eras eras) {
        this.region = region;
        this.eras = eras;
    }

    /** Zero for an object of format 1, whose flag lies in the header line of its data block. */
    public long birth(long entry) {
        return read(entry + BIRTH);
    }

    /** Zero while the object's blocks are certainly its own. */
    public long death(long entry) {
        return read(entry + DEATH);
    }

    public boolean isFreed(long entry) {
        return read(entry + FREED) != 0;
    }

    /** Throws unless the eras have got as far as the entry's stamps, and no further than a store can. */
    public void check(long entry) {
        if (Math.max(birth(entry), death(entry)) > eras.now() || eras.now() >>> MOST_ERA_BITS != 0) {
            throw new DamagedRegionException("a count of eras that does not fit the entry", entry);
        }
    }

    boolean isDiscarded(long draft) {
        return read(draft + DISCARDED) != 0;
    }

    void stampDiscarded(long draft) {
        region.compareAndSet(draft + DISCARDED, 0, STAMP | eras.now());
    }

    void stampBirth(long entry) {
        stampNewEra(entry + BIRTH);
    }

    public void stampDeath(long entry) {
        stampNewEra(entry + DEATH);
    }

    public void stampFreed(long entry) {
        region.compareAndSet(entry + FREED, 0, STAMP | eras.now());
    }

    private void stampNewEra(long offset) {
        if (region.getVolatile(offset) == 0) {
            region.compareAndSet(offset, 0, STAMP | eras.tick());
        }
    }

    private long read(long offset) {
        long stamp = region.getVolatile(offset);
        if (stamp != 0 && (stamp & ~Eras.LAST) != STAMP) {
            throw new DamagedRegionException("a broken stamp in the catalog", offset);
        }
        return stamp & Eras.LAST;
    }
}
