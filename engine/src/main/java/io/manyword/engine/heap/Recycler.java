package io.manyword.engine.heap;

import io.manyword.memory.Region;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.agrona.collections.IntArrayList;

/**
 * Frees blocks, and makes new blocks of free ones. The headers are the only record, and they lead from block to block
 * after every single store, so a kill leaves nothing to rebuild. Free blocks hold garbage: whoever takes one zeroes it.
 */
final class Recycler {
    private static final long[] ZEROS = new long[512];

    private static final int MOST_PADDED_BYTES = 4096;

    private final Heap heap;
    private final Region region;
    private volatile Survey lastSurvey = Survey.EMPTY;
    private volatile FreeBlocks known = FreeBlocks.NONE;

    Recycler(Heap heap) {
        this.heap = heap;
        region = heap.region;
    }

    FreeBlocks freeBlocks() {
        FreeBlocks blocks = known;
        if (blocks.changes != heap.changes()) {
            blocks = FreeBlocks.of(survey());
            known = blocks;
        }
        return blocks;
    }

    /** Returns true once the cell has a block, or false if that must come from the top. */
    boolean fill(Stake stake, long cell, long bytes, boolean permanent) {
        long footprint = Heap.footprint(bytes);
        long floor = 0;
        for (boolean extended = false; region.getVolatile(cell) == 0; ) {
            FreeBlocks blocks = freeBlocks();
            if (blocks == FreeBlocks.NONE) {
                return false;
            }
            long top = heap.top();
            int first = blocks.firstFit(floor, footprint, permanent ? blocks.runToSpare(top) : FreeBlocks.NO_FIT);
            if (first != FreeBlocks.NO_FIT) {
                // Slivers between permanent blocks would pile up, and slow every survey.
                long rest = blocks.runBytes(first) - footprint;
                long sliver = permanent && rest < footprint && footprint <= MOST_PADDED_BYTES ? rest : 0;
                floor = Math.max(floor, tryToTake(stake, blocks, first, cell, bytes + sliver));
                continue;
            }
            long tail = extended ? 0 : blocks.tailFor(floor, footprint, top);
            if (tail == 0) {
                return false;
            }
            region.reached(Heap.Branch.EXTENDED_FREE_RUN);
            heap.append(stake, Heap.NO_CELL, footprint - tail - Heap.LINE_BYTES);
            extended = true;
        }
        return true;
    }

    /** As {@link Heap#free}. */
    boolean free(Stake stake, long cell, boolean keepsHeader) {
        // A dead allocator may have left a block of this family unfinished.
        heap.append(stake, cell, 0);
        stake.table.setCell(stake.number, 0);
        stake.table.setRange(stake.number, cell, cell + Long.BYTES);
        if (stake.liveRival(cell, cell + Long.BYTES) != Stakes.NONE) {
            return false;
        }
        Survey survey = survey();
        IntArrayList family = familyOf(survey, cell);
        for (int i = 0; i < family.size(); i++) {
            long at = survey.usedAt.getLong(family.getInt(i));
            if (stake.liveRival(at, at + BlockHeader.footprint(survey.usedHeaders.getLong(family.getInt(i))))
                    != Stakes.NONE) {
                region.reached(Heap.Branch.KEPT_FOR_STAKE);
                return false;
            }
        }
        // A stake that ended meanwhile may have freed a block that the survey still lists.
        if (heap.changes() != survey.changes) {
            return free(stake, cell, keepsHeader);
        }
        stake.table.setChanging(stake.number);
        // Children go first, so that whoever comes after a kill still finds the rest.
        for (int i = family.size() - 1; i >= 0; i--) {
            long at = survey.usedAt.getLong(family.getInt(i));
            long header = survey.usedHeaders.getLong(family.getInt(i));
            if (i == 0 && keepsHeader) {
                writeFreeHeaders(at + Heap.LINE_BYTES, at + BlockHeader.footprint(header));
                region.setVolatile(at, BlockHeader.emptied(header));
            } else {
                region.setVolatile(at, BlockHeader.freed(header, at));
            }
        }
        heap.countChange();
        stake.table.clear(stake.number);
        return true;
    }

    /** The used blocks that hang from the cell, each after the one that holds its own cell. */
    private static IntArrayList familyOf(Survey survey, long cell) {
        IntArrayList family = new IntArrayList();
        // One pass for each generation. Its blocks are found in order, so the pairs of their starts and ends can be
        // searched.
        for (long[] parents = {cell, cell + Long.BYTES - 1}; parents.length > 0; ) {
            LongStream.Builder children = LongStream.builder();
            for (int block = 0; block < survey.usedAt.size(); block++) {
                long header = survey.usedHeaders.getLong(block);
                int found = Arrays.binarySearch(parents, BlockHeader.cell(header));
                if (found >= 0 || ~found % 2 == 1) {
                    family.addInt(block);
                    long at = survey.usedAt.getLong(block);
                    children.add(at).add(at + BlockHeader.footprint(header) - 1);
                }
            }
            parents = children.build().toArray();
        }
        return family;
    }

    /** Returns an offset below which a rival is in the way, or zero. */
    private long tryToTake(Stake stake, FreeBlocks blocks, int first, long cell, long bytes) {
        long from = blocks.start(first);
        long to = from + Heap.footprint(bytes);
        stake.table.setCell(stake.number, cell);
        stake.table.setRange(stake.number, from, to);
        int rival = stake.liveRival(from, to);
        if (rival != Stakes.NONE) {
            region.reached(Heap.Branch.PASSED_OVER_STAKE);
            return Math.max(from + 1, Math.min(to, stake.table.to(rival)));
        }
        if (heap.changes() != blocks.changes) {
            return 0;
        }
        long mine = BlockHeader.of(cell, bytes);
        stake.table.setChanging(stake.number);
        int pieces = writeFreeHeaders(to, blocks.endOfBlockWith(first, to));
        region.setVolatile(from, BlockHeader.freed(mine, from));
        // Walkers must know before the headers in between are gone.
        heap.countChange();
        zero(from + Long.BYTES, to);
        region.setVolatile(from, mine);
        boolean won = region.compareAndSet(cell, 0, from + Heap.LINE_BYTES);
        region.reached(won ? Heap.Branch.REUSED_BLOCK : Heap.Branch.LOST_CELL);
        if (!won) {
            heap.freeUnlessLinked(from, cell);
        }
        if (heap.countChange() == blocks.changes + 2 && won && pieces <= 1) {
            known = blocks.without(first, to, blocks.changes + 2);
        }
        stake.table.clear(stake.number);
        return 0;
    }

    /** Divides bytes that no header leads to yet into free blocks. One size cannot say every large number of lines. */
    private int writeFreeHeaders(long from, long to) {
        int pieces = 0;
        for (long at = from; at < to; pieces++) {
            long header = BlockHeader.freeWithin(at, to - at);
            region.setVolatile(at, header);
            at += BlockHeader.footprint(header);
        }
        return pieces;
    }

    private void zero(long from, long to) {
        for (long at = from; at < to; at += (long) ZEROS.length * Long.BYTES) {
            region.writePlain(at, ZEROS, 0, (int) Math.min(ZEROS.length, (to - at) / Long.BYTES));
        }
    }

    private Survey survey() {
        Survey survey = Survey.of(heap, lastSurvey);
        lastSurvey = survey;
        return survey;
    }
}
