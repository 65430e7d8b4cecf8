package io.manyword.engine.rows;

import io.manyword.engine.heap.Heap;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Objects;

/** Rows that get their space as they are first needed, in segments of eight sizes to each doubling. Rows never move. */
public final class SegmentedRows implements RowArray {
    public static final long MAX_ROWS = 1L << 31;
    public static final int FIRST_SEGMENT_ROWS = 64;

    private static final int FIRST_SHIFT = Integer.numberOfTrailingZeros(FIRST_SEGMENT_ROWS);
    private static final int STEP_BITS = 3;
    private static final long BIAS = FIRST_SEGMENT_ROWS << STEP_BITS;
    private static final int SEGMENTS = 192;

    public static final int CELLS_BYTES = SEGMENTS * Long.BYTES;

    private final Region region;
    private final Heap heap;
    private final long cells;
    private final int words;
    private final long rowBytes;

    /**
     * By segment: where a row of biased index zero would lie, plus one; or zero if that is not known yet. Filled by any
     * thread, once the whole segment has been located.
     */
    private final long[] bases = new long[SEGMENTS];

    /** The same as places, for those segments that are small enough for one place to cover. */
    private final long[] places = new long[SEGMENTS];

    /** {@code firstSegment} is where the first segment lies if it always exists, or zero. */
    public SegmentedRows(Region region, Heap heap, long cells, int words, long firstSegment) {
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
        for (int segment = SEGMENTS - 1; segment >= 0; segment--) {
            if (base(segment) != 0) {
                return firstBiasedIndex(segment + 1) - BIAS;
            }
        }
        return 0;
    }

    @Override
    public long find(long index) {
        long biased = index + BIAS;
        long base = base(segmentOf(biased));
        return base == 0 ? 0 : base - 1 + biased * rowBytes;
    }

    /** The place of the row, or zero if it has no space yet. */
    public long placeOf(long index) {
        long biased = index + BIAS;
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
        int segment = segmentOf(index + BIAS);
        heap.allocateInto(cells + (long) segment * Long.BYTES, rowBytes << shiftOf(segment));
        return find(index);
    }

    /** The bytes of the segments that exist. */
    public long allocatedBytes() {
        long bytes = 0;
        for (int segment = 0; segment < SEGMENTS; segment++) {
            bytes += region.getVolatile(cells + (long) segment * Long.BYTES) == 0 ? 0 : rowBytes << shiftOf(segment);
        }
        return bytes;
    }

    private long base(int segment) {
        long base = bases[segment];
        VarHandle.acquireFence();
        return base != 0 ? base : load(segment);
    }

    private long load(int segment) {
        long cell = cells + (long) segment * Long.BYTES;
        long start = region.getVolatile(cell);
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

    private static int segmentOf(long biased) {
        int shift = Long.SIZE - 1 - STEP_BITS - Long.numberOfLeadingZeros(biased);
        return ((shift - FIRST_SHIFT - 1) << STEP_BITS) + (int) (biased >>> shift);
    }

    private static long firstBiasedIndex(int segment) {
        return (long) ((1 << STEP_BITS) + segment % (1 << STEP_BITS)) << shiftOf(segment);
    }

    private static int shiftOf(int segment) {
        return FIRST_SHIFT + (segment >>> STEP_BITS);
    }
}
