package io.manyword.engine.heap;

import java.util.Arrays;

/**
 * The free blocks at one count of the heap's changes, and the choice among them. Neighbours count as one <em>run</em>, but
 * stay apart in the file until a block needs several, so that a paused allocator holds little more than it asked for.
 */
final class FreeBlocks {
    static final int NO_FIT = -1;
    static final FreeBlocks NONE = new FreeBlocks(0, new long[0], 0);

    /** A shorter run at the top is not worth zeroing the rest of a new block for. */
    private static final int LEAST_TAIL_SHARE = 8;

    final long changes;

    /** Pairs of a start and an end. A block is known by the index of its start. */
    private final long[] bounds;

    private final long largestUsed;

    private FreeBlocks(long changes, long[] bounds, long largestUsed) {
        this.changes = changes;
        this.bounds = bounds;
        this.largestUsed = largestUsed;
    }

    static FreeBlocks of(Survey survey) {
        long[] bounds = new long[survey.free.size()];
        Arrays.setAll(bounds, survey.free::getLong);
        return new FreeBlocks(survey.changes, bounds, survey.largestUsed());
    }

    long start(int block) {
        return bounds[block];
    }

    long totalBytes() {
        long total = 0;
        for (int block = 0; block < bounds.length; block += 2) {
            total += bounds[block + 1] - bounds[block];
        }
        return total;
    }

    /** The first block of the lowest run from {@code floor} on that has so many bytes, other than {@code spared}. */
    int firstFit(long floor, long bytes, int spared) {
        for (int block = firstFrom(floor); block < bounds.length; block = afterRun(block)) {
            if (block != spared && runBytes(block) >= bytes) {
                return block;
            }
        }
        return NO_FIT;
    }

    /**
     * The run that permanent blocks should leave alone, or {@link #NO_FIT}. The largest may be just what the next object
     * needs, unless it can grow at the top, or a larger block has passed it over.
     */
    int runToSpare(long top) {
        int largest = NO_FIT;
        for (int block = 0; block < bounds.length; block = afterRun(block)) {
            if (largest == NO_FIT || runBytes(block) >= runBytes(largest)) {
                largest = block;
            }
        }
        return largest != NO_FIT && runBytes(largest) > largestUsed && bounds[afterRun(largest) - 1] != top
                ? largest
                : NO_FIT;
    }

    /** How much of a block of so many bytes a run at the top would hold. Zero if that is too little to bother. */
    long tailFor(long floor, long bytes, long top) {
        long tail = 0;
        for (int block = firstFrom(floor); block < bounds.length; block = afterRun(block)) {
            tail = bounds[afterRun(block) - 1] == top ? runBytes(block) : 0;
        }
        return tail >= bytes / LEAST_TAIL_SHARE ? tail : 0;
    }

    /** The end of the block in which {@code offset} lies, or which ends there. */
    long endOfBlockWith(int first, long offset) {
        return bounds[lastUpTo(first, offset) + 1];
    }

    /** Once the bytes from {@code first} up to {@code offset} are taken, and the rest of their last block is one block. */
    FreeBlocks without(int first, long offset, long laterChanges) {
        int last = lastUpTo(first, offset);
        int kept = bounds[last + 1] == offset ? last + 2 : last;
        long[] rest = new long[first + bounds.length - kept];
        System.arraycopy(bounds, 0, rest, 0, first);
        System.arraycopy(bounds, kept, rest, first, bounds.length - kept);
        if (kept == last) {
            rest[first] = offset;
        }
        return new FreeBlocks(laterChanges, rest, largestUsed);
    }

    private int lastUpTo(int first, long offset) {
        int last = first;
        while (bounds[last + 1] < offset) {
            last += 2;
        }
        return last;
    }

    private int firstFrom(long floor) {
        int block = 0;
        while (block < bounds.length && bounds[block] < floor) {
            block += 2;
        }
        return block;
    }

    private int afterRun(int first) {
        int next = first + 2;
        while (next < bounds.length && bounds[next] == bounds[next - 1]) {
            next += 2;
        }
        return next;
    }

    long runBytes(int first) {
        return bounds[afterRun(first) - 1] - bounds[first];
    }
}
