package io.manyword.engine.heap;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/**
 * A lock-free allocator of zeroed, cache-aligned blocks.
 *
 * <p>A block is always allocated <em>into a cell</em>: a word that goes once from zero to the block's offset. The
 * allocation takes effect with one CAS, which writes the block's size and its cell into the header at the top of the
 * heap. Whoever finds that header fills the cell and then moves the top past it. So a caller that dies leaks nothing,
 * and callers that race for one cell get the same block.
 */
public final class Heap {
    /** Blocks start and end on multiples of this, and each has one such line in front for its header. */
    public static final int LINE_BYTES = 64;

    /** The bytes of the heap's own state. */
    public static final int BYTES = 5 * Long.BYTES;

    /** Rare branches. */
    public enum Branch {
        FINISHED_FOREIGN_ALLOCATION
    }

    public final Eras eras;

    private final Region region;
    private final long usedBytesOffset;
    private final long reservedBytesOffset;
    private final long start;

    /** @param start where the first block's header goes; the heap takes the region from there on */
    public Heap(Region region, long offset, long start) {
        this.region = region;
        this.usedBytesOffset = offset;
        this.reservedBytesOffset = offset + Long.BYTES;
        this.start = start;
        eras = new Eras(region, offset + 4 * Long.BYTES);
    }

    /**
     * Returns the block of {@code cell}, allocating it if there is none. A block that someone else allocated has the
     * size that they asked for.
     *
     * @throws io.manyword.memory.OutOfSpaceException if the region cannot grow; nothing is allocated then
     */
    public long allocateInto(long cell, long bytes) {
        long mine = BlockHeader.of(cell, bytes);
        while (true) {
            // The top is read first: had it passed this cell's block, the cell would be filled by now.
            long top = top();
            long block = blockOf(cell);
            if (block != 0) {
                return block;
            }
            long header = region.getVolatile(top);
            if (header == 0) {
                reserve(top + footprint(bytes) + LINE_BYTES);
                if (region.compareAndSet(top, 0, mine)) {
                    finish(top, mine);
                }
            } else {
                region.reached(Branch.FINISHED_FOREIGN_ALLOCATION);
                checkUnfinished(top, header);
                finish(top, header);
            }
        }
    }

    /** The block that was allocated into {@code cell}, or zero if there is none yet. */
    public long blockOf(long cell) {
        long block = region.getVolatile(cell);
        if (block != 0 && !belongsTo(block, cell)) {
            throw new DamagedRegionException("a broken link to a block", cell);
        }
        return block;
    }

    /** Grows the region so that blocks whose footprints total {@code bytes} fit, unless {@code cell} has its block. */
    public void makeRoomUnlessFilled(long cell, long bytes) {
        // The top is read first, so that the room is not made a second time, beyond a rival's blocks.
        long top = top();
        if (region.getVolatile(cell) == 0) {
            reserve(top + bytes + LINE_BYTES);
        }
    }

    /** The heap space that a block of {@code bytes} takes. */
    public static long footprint(long bytes) {
        return LINE_BYTES + BlockHeader.bytes(BlockHeader.of(0, bytes));
    }

    /** A word in the block's header line that is its user's, and starts as zero. */
    public static long tagOf(long block) {
        return block - Long.BYTES;
    }

    /** The usable size of a block: at least what was asked for. */
    public long sizeOf(long block) {
        return BlockHeader.bytes(region.getVolatile(block - LINE_BYTES));
    }

    /** Whether a block could start at {@code offset}. */
    public boolean contains(long offset) {
        return offset > start && offset % LINE_BYTES == 0 && offset < reservedBytes();
    }

    /** Whether {@code block} is a block that was allocated into {@code cell}. */
    public boolean belongsTo(long block, long cell) {
        return contains(block) && BlockHeader.cell(region.getVolatile(block - LINE_BYTES)) == cell;
    }

    /** The end of the last finished block. */
    public long top() {
        return start + region.getVolatile(usedBytesOffset);
    }

    /** The size that the region is known to have had. A smaller region has been cut short. */
    public long reservedBytes() {
        return region.getVolatile(reservedBytesOffset);
    }

    /** Walks the blocks, and throws {@link DamagedRegionException} at the first that its cell does not lead to. */
    public void checkBlocks() {
        long end = top();
        for (long at = start; at != end; ) {
            long header = region.getVolatile(at);
            long cell = BlockHeader.cell(header);
            long next = at + LINE_BYTES + BlockHeader.bytes(header);
            if (next > end || cell == 0 || cell >= at || region.getVolatile(cell) != at + LINE_BYTES) {
                throw new DamagedRegionException("a block that its cell does not lead to", at);
            }
            at = next;
        }
    }

    /** Throws {@link DamagedRegionException} unless the room for new blocks is zeros, which they rely on. */
    public void checkFreeSpace() {
        long top = top();
        long end = Math.min(reservedBytes(), region.size());
        long header = region.getVolatile(top);
        for (long at = header == 0 ? top : checkUnfinished(top, header); at < end; at += Long.BYTES) {
            if (region.getVolatile(at) != 0) {
                if (region.getVolatile(top) == header && top() == top) {
                    throw new DamagedRegionException("data beyond its last block", at);
                }
                return;
            }
        }
    }

    /** Returns the end of a block that the top has not passed yet. Its room was made before its header was written. */
    private long checkUnfinished(long top, long header) {
        long cell = BlockHeader.cell(header);
        long end = top + LINE_BYTES + BlockHeader.bytes(header);
        if (cell == 0 || cell >= top || BlockHeader.bytes(header) == 0 || end >= reservedBytes()) {
            throw new DamagedRegionException("a broken block header", top);
        }
        return end;
    }

    private void reserve(long size) {
        for (long reserved = reservedBytes(); reserved < size; reserved = reservedBytes()) {
            region.reserve(size);
            region.compareAndSet(reservedBytesOffset, reserved, region.size());
        }
    }

    private void finish(long top, long header) {
        region.compareAndSet(BlockHeader.cell(header), 0, top + LINE_BYTES);
        region.compareAndSet(usedBytesOffset, top - start, top - start + LINE_BYTES + BlockHeader.bytes(header));
    }
}
