package io.manyword.engine.rows;

import io.manyword.engine.heap.Heap;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/**
 * Rows that get their space as they are first needed, in segments of eight sizes to each doubling. Rows never move.
 *
 * <p>An array that <em>grows finely</em> has 64 segments to each doubling, and so leaves less room unused. Only its first 128 segments have
 * their cells at hand. Each further cell leads to a block with the cells of 64 more.
 */
public final class SegmentedRows implements RowArray {
    public static final long MAX_ROWS = 1L << 31;
    public static final int FIRST_SEGMENT_ROWS = 64;

    private static final int FIRST_SHIFT = Integer.numberOfTrailingZeros(FIRST_SEGMENT_ROWS);
    private static final int USUAL_STEP_BITS = 3;
    private static final int FINE_STEP_BITS = 6;
    private static final int FINE_STEPS = 1 << FINE_STEP_BITS;
    private static final int CELLS = 192;
    private static final int FINE_CELLS_AT_HAND = 2 * FINE_STEPS;
    public static final int CELLS_BYTES = CELLS * Long.BYTES;

    private final Region region;
    private final Heap heap;
    private final long cells;
    private final int words;
    private final long rowBytes;
    private final int stepBits;
    private final long bias;

    /**
     * By segment: where a row of biased index zero would lie, plus one; or zero if that is not known yet. Filled by any
     * thread, once the whole segment has been located.
     */
    private final long[] bases;

    /** The same as places, for those segments that are small enough for one place to cover. */
    private final long[] places;

    /** {@code firstSegment} is where the first segment lies if it always exists, or zero. */
    public SegmentedRows(Region region, Heap heap, long cells, int words, long firstSegment) {
        this(region, heap, cells, words, firstSegment, false);
    }

    public SegmentedRows(Region region, Heap heap, long cells, int words, long firstSegment, boolean growsFinely) {
        stepBits = growsFinely ? FINE_STEP_BITS : USUAL_STEP_BITS;
        bias = (long) FIRST_SEGMENT_ROWS << stepBits;
        bases = new long[growsFinely ? segmentOf(MAX_ROWS + bias) + FINE_STEPS : CELLS];
        places = new long[bases.length];
        this.region = region;
        this.heap = heap;
        this.cells = cells;
        this.words = words;
        rowBytes = RowFormat.bytes(words);
        if (firstSegment != 0) {
            remember(0, firstSegment);
        }
    }

    @Override
    public int words() {
        return words;
    }

    @Override
    public long extent() {
        for (int segment = withCellBefore(bases.length); segment >= 0; segment = withCellBefore(segment)) {
            if (base(segment) != 0) {
                return firstBiasedIndex(segment + 1) - bias;
            }
        }
        return 0;
    }

    @Override
    public long find(long index) {
        long biased = index + bias;
        long base = base(segmentOf(biased));
        return base == 0 ? 0 : base - 1 + biased * rowBytes;
    }

    /** The place of the row, or zero if it has no space yet. */
    public long placeOf(long index) {
        long biased = index + bias;
        long base = places[segmentOf(biased)];
        if (base != 0) {
            return base - 1 + biased * rowBytes;
        }
        long offset = find(index);
        return offset == 0 ? 0 : region.relocate(offset);
    }

    @Override
    public long allocate(long index) {
        long found = find(Objects.checkIndex(index, MAX_ROWS));
        if (found != 0) {
            return found;
        }
        int segment = segmentOf(index + bias);
        if (!hasCellAtHand(segment)) {
            heap.allocateInto(cellOfGroup(segment), FINE_STEPS * Long.BYTES);
        }
        heap.allocateInto(cellOf(segment), rowBytes << shiftOf(segment));
        return find(index);
    }

    /** The bytes of the segments that exist. */
    public long allocatedBytes() {
        long bytes = 0;
        for (int segment = withCellBefore(bases.length); segment >= 0; segment = withCellBefore(segment)) {
            bytes += region.getVolatile(cellOf(segment)) == 0 ? 0 : rowBytes << shiftOf(segment);
        }
        return bytes;
    }

    private long base(int segment) {
        long base = bases[segment];
        VarHandle.acquireFence();
        return base != 0 ? base : load(segment);
    }

    /** The nearest earlier segment whose cell exists, or -1. */
    private int withCellBefore(int end) {
        int segment = end - 1;
        while (segment >= 0 && cellOf(segment) == 0) {
            segment = (segment & -FINE_STEPS) - 1;
        }
        return segment;
    }

    /** Zero while the block that holds it does not exist. */
    private long cellOf(int segment) {
        if (hasCellAtHand(segment)) {
            return cells + (long) segment * Long.BYTES;
        }
        long group = heap.blockOf(cellOfGroup(segment));
        return group == 0 ? 0 : group + (long) (segment % FINE_STEPS) * Long.BYTES;
    }

    private boolean hasCellAtHand(int segment) {
        return stepBits == USUAL_STEP_BITS || segment < FINE_CELLS_AT_HAND;
    }

    private long cellOfGroup(int segment) {
        return cells + (long) (FINE_CELLS_AT_HAND + (segment - FINE_CELLS_AT_HAND) / FINE_STEPS) * Long.BYTES;
    }

    private long load(int segment) {
        long cell = cellOf(segment);
        long start = cell == 0 ? 0 : region.getVolatile(cell);
        if (start != 0 && !heap.belongsTo(start, cell)) {
            throw new DamagedRegionException("a broken link to a segment of rows", cell);
        }
        return start == 0 ? 0 : remember(segment, start);
    }

    private long remember(int segment, long start) {
        region.locate(start + (rowBytes << shiftOf(segment)) - Long.BYTES, Long.BYTES);
        long base = start - firstBiasedIndex(segment) * rowBytes + 1;
        long bytes = rowBytes << shiftOf(segment);
        if (bytes <= Region.MAX_LOCATED_BYTES) {
            places[segment] = region.locate(start, (int) bytes) - start + base;
        }
        VarHandle.releaseFence();
        bases[segment] = base;
        return base;
    }

    private int segmentOf(long biased) {
        int shift = Long.SIZE - 1 - stepBits - Long.numberOfLeadingZeros(biased);
        return ((shift - FIRST_SHIFT - 1) << stepBits) + (int) (biased >>> shift);
    }

    private long firstBiasedIndex(int segment) {
        return (long) ((1 << stepBits) + segment % (1 << stepBits)) << shiftOf(segment);
    }

    private int shiftOf(int segment) {
        return FIRST_SHIFT + (segment >>> stepBits);
    }
}
