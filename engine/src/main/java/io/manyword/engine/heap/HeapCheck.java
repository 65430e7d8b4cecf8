package io.manyword.engine.heap;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/** Checks a heap's blocks, and throws {@link DamagedRegionException} at the first fault. Others may be using the heap. */
final class HeapCheck {
    /** A heap that others keep reshaping is passed over. */
    private static final int TRIES = 8;

    private final Heap heap;
    private final Region region;

    HeapCheck(Heap heap) {
        this.heap = heap;
        region = heap.region;
    }

    /** Every block must be free, or its cell must lead to it. */
    void checkBlocks() {
        Stakes stakes = heap.stakesIfAny();
        if (stakes != null && (stakes.used() < 0 || heap.sizeOf(heap.blockOf(heap.stakesCell)) < Stakes.BYTES)) {
            throw new DamagedRegionException("a broken table of stakes", heap.stakesCell);
        }
        for (int tries = 0; tries < TRIES; tries++) {
            long changes = heap.changes();
            long stray = firstStray();
            if (stray == 0) {
                return;
            }
            if (heap.changes() == changes) {
                throw new DamagedRegionException("a block that its cell does not lead to", stray);
            }
        }
    }

    /** The room beyond the top must be zeros, which new blocks rely on. */
    void checkRoomAtTop() {
        long top = heap.top();
        long end = Math.min(heap.reservedBytes(), region.size());
        long header = region.getVolatile(top);
        try {
            for (long at = header == 0 ? top : heap.checkUnfinished(top, header); at < end; at += Long.BYTES) {
                if (region.getVolatile(at) != 0) {
                    throw new DamagedRegionException("data beyond its last block", at);
                }
            }
        } catch (DamagedRegionException e) {
            if (region.getVolatile(top) == header && heap.top() == top) {
                throw e;
            }
        }
    }

    private long firstStray() {
        for (long at = heap.start, end = heap.top(); at < end; ) {
            long header = region.getVolatile(at);
            long next = at + BlockHeader.footprint(header);
            if (next > end && next > heap.top()) {
                return at;
            }
            if (BlockHeader.isFree(header, at) || isLinked(at, header) || isBeingLinked(at) || isLinked(at, header)) {
                at = next;
            } else if (region.getVolatile(at) == header) {
                return at;
            }
        }
        return 0;
    }

    private boolean isLinked(long at, long header) {
        long cell = BlockHeader.cell(header);
        // A block can be in use, and so hold cells, before the top has passed it.
        return cell != 0 && cell < heap.reservedBytes() && region.getVolatile(cell) == at + Heap.LINE_BYTES;
    }

    private boolean isBeingLinked(long at) {
        Stakes stakes = heap.stakesIfAny();
        for (int stake = 0; stakes != null && stake < stakes.used(); stake++) {
            if (stakes.isChanging(stake) && stakes.from(stake) == at) {
                return true;
            }
        }
        return false;
    }
}
