package io.manyword.engine.heap;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A lock-free allocator of zeroed, cache-aligned blocks.
 *
 * <p>A block is always allocated <em>into a cell</em>: a word that goes once from zero to the block's offset, so callers
 * that race for one cell get the same block. It is made of freed blocks if they have room, by the {@link Recycler}.
 * Otherwise one CAS writes its size and its cell into the header at the top of the heap. Whoever finds that header fills
 * the cell and then moves the top past it. So a caller that dies leaks nothing.
 *
 * <pre>
 * state   0  bytes up to the top       16  count of changes to blocks below the top      32  the era
 *         8  bytes reserved            24  cell of the stakes
 * </pre>
 */
public final class Heap {
    /** Blocks start and end on multiples of this, and each has one such line in front for its header. */
    public static final int LINE_BYTES = 64;

    /** The bytes of the heap's own state. */
    public static final int BYTES = 5 * Long.BYTES;

    /** For a block that is free from the start. */
    static final long NO_CELL = 0;

    /** A word of the header line. Surveys remember the blocks that have the mark, and do not read them again. */
    private static final int PERMANENCE = 32;

    private static final long PERMANENT = 0x5450_454B_5450_454BL;

    /** Rare branches. */
    public enum Branch {
        FINISHED_FOREIGN_ALLOCATION,
        REUSED_BLOCK,
        LOST_CELL,
        EXTENDED_FREE_RUN,
        PASSED_OVER_STAKE,
        KEPT_FOR_STAKE,
        TIDIED_CHANGE
    }

    public final Eras eras;

    final Region region;
    final long start;
    final long stakesCell;

    private final long usedBytesOffset;
    private final long reservedBytesOffset;
    private final long changesOffset;
    private final Recycler recycler;
    private volatile @Nullable LongFunction<StakeLocks> locks;
    private volatile Runnable reclaim = () -> {};

    /** @param start where the first block's header goes; the heap takes the region from there on */
    public Heap(Region region, long offset, long start) {
        this.region = region;
        this.usedBytesOffset = offset;
        this.reservedBytesOffset = offset + Long.BYTES;
        this.changesOffset = offset + 2 * Long.BYTES;
        this.stakesCell = offset + 3 * Long.BYTES;
        this.eras = new Eras(region, offset + 4 * Long.BYTES);
        this.start = start;
        recycler = new Recycler(this);
    }

    /**
     * Lets this heap free and reuse blocks. Where anyone does that, everyone who writes must call this first.
     *
     * @param locksAt makes the locks, given the offset of their table
     */
    public void useStakes(LongFunction<StakeLocks> locksAt) {
        locks = locksAt;
    }

    /** Sets what frees the blocks of dead objects, before an object gets a new one. */
    public void reclaimWith(Runnable reclaimer) {
        reclaim = reclaimer;
    }

    /**
     * Returns the block of {@code cell}, allocating it if there is none. A block that someone else allocated has the size
     * that they asked for. A cell in an object's block must be kept from reuse meanwhile.
     *
     * @throws io.manyword.memory.OutOfSpaceException if the region cannot grow; nothing is allocated then
     */
    public long allocateInto(long cell, long bytes) {
        if (cell < start) {
            return allocateForGood(cell, bytes);
        }
        allocateForObject(cell, bytes);
        return blockOf(cell);
    }

    /** As {@link #allocateInto}, for a cell that no {@link #free} will ever reach. Such blocks are kept out of the way. */
    public long allocateForGood(long cell, long bytes) {
        long block = blockOf(cell);
        if (block == 0) {
            fill(cell, bytes, true);
            block = markPermanent(cell);
        }
        return block;
    }

    /** As {@link #allocateInto}, for a caller that does not keep the block from being freed, and so cannot use it. */
    public void allocateForObject(long cell, long bytes) {
        if (region.getVolatile(cell) == 0) {
            reclaim.run();
            fill(cell, bytes, false);
        }
    }

    /**
     * Frees the block of {@code cell}, and every block whose cell lies in one that it frees. Nobody but allocators may write
     * to those any more. It can be repeated after any step.
     *
     * @param keepsHeader whether the first block's header line stays, with no bytes after it
     * @return false if another thread is in the way, so that it must be tried again later
     */
    public boolean free(long cell, boolean keepsHeader) {
        try (Stake stake = takeStake()) {
            return stake != null && recycler.free(stake, cell, keepsHeader);
        }
    }

    /** A pin that keeps nothing yet. */
    public Pin pin() {
        return new Pin(takeStake());
    }

    /** Whether the span of some {@link Pin} passes the test. */
    public boolean anyPin(LongPredicate test) {
        Stakes stakes = stakesIfAny();
        return stakes != null && stakes.anySpan(test);
    }

    /** Whether some thread, dead or alive, is filling that cell or has pinned it. */
    public boolean isKept(long cell) {
        Stakes stakes = stakesIfAny();
        return stakes != null && stakes.rivalOf(Stakes.NONE, cell, cell + Long.BYTES) != Stakes.NONE;
    }

    /** Gives back what dead threads had pinned or were allocating. */
    public void clearStakesOfTheDead() {
        LongFunction<StakeLocks> source = locks;
        long block = blockOf(stakesCell);
        if (source != null && block != 0) {
            Stake.reapAll(this, new Stakes(region, block), source.apply(block + Stakes.LOCKS));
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

    /** Grows the region so that a permanent block and an object's block of those sizes fit, unless {@code cell} has its block. */
    public void makeRoomUnlessFilled(long cell, long permanentBytes, long objectBytes) {
        if (region.getVolatile(cell) != 0) {
            return;
        }
        reclaim.run();
        // The top is read first, so that the room is not made a second time, beyond a rival's blocks.
        long top = top();
        long room = footprint(objectBytes);
        FreeBlocks free = locks == null ? FreeBlocks.NONE : recycler.freeBlocks();
        long missing = free.firstFit(0, room, FreeBlocks.NO_FIT) != FreeBlocks.NO_FIT
                ? 0
                : footprint(permanentBytes) + room - free.tailFor(0, room, top);
        if (region.getVolatile(cell) == 0) {
            reserve(top + missing + LINE_BYTES);
        }
    }

    /** Walks the blocks, and throws {@link DamagedRegionException} at the first that is neither free nor its cell's. */
    public void checkBlocks() {
        new HeapCheck(this).checkBlocks();
    }

    /** Throws {@link DamagedRegionException} unless the room beyond the top is zeros, which new blocks rely on. */
    public void checkFreeSpace() {
        new HeapCheck(this).checkRoomAtTop();
    }

    /** The heap space that a block of {@code bytes} takes. */
    public static long footprint(long bytes) {
        return BlockHeader.footprint(BlockHeader.of(0, bytes));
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

    /** The end of the last finished block. It never falls. */
    public long top() {
        return start + region.getVolatile(usedBytesOffset);
    }

    /** The bytes below the top that new blocks can take. */
    public long freeBytes() {
        return recycler.freeBlocks().totalBytes();
    }

    /** The size that the region is known to have had. A smaller region has been cut short. */
    public long reservedBytes() {
        return region.getVolatile(reservedBytesOffset);
    }

    /** Zero until a block is freed. It rises before any header is destroyed, and before the changer's stake ends. */
    long changes() {
        return region.getVolatile(changesOffset);
    }

    long countChange() {
        while (true) {
            long before = changes();
            if (region.compareAndSet(changesOffset, before, before + 1)) {
                return before + 1;
            }
        }
    }

    boolean isPermanent(long header) {
        return region.getVolatile(header + PERMANENCE) == PERMANENT;
    }

    @Nullable
    Stakes stakesIfAny() {
        long block = blockOf(stakesCell);
        return block == 0 ? null : new Stakes(region, block);
    }

    /** Frees the block whose header lies at {@code at}, if it was meant for a cell that does not lead to it. */
    boolean freeUnlessLinked(long at, long cell) {
        long header = region.getVolatile(at);
        return BlockHeader.cell(header) == cell
                && region.getVolatile(cell) != at + LINE_BYTES
                && region.compareAndSet(at, header, BlockHeader.freed(header, at));
    }

    /**
     * Finishes the allocation at the top, if there is one, and then adds a block there unless the cell has one.
     *
     * @param stake keeps the header at the top and its cell from reuse; null for the table of stakes, and where nothing is freed
     */
    void append(@Nullable Stake stake, long cell, long bytes) {
        while (true) {
            // The top is read first: had it passed this cell's block, the cell would be filled by now.
            long top = top();
            long header = region.getVolatile(top);
            // Once the table of stakes exists, nobody may finish an allocation without one.
            if ((header == 0 || cell == stakesCell) && cell != NO_CELL && region.getVolatile(cell) != 0) {
                return;
            }
            long mine =
                    cell == NO_CELL ? BlockHeader.freed(BlockHeader.of(0, bytes), top) : BlockHeader.of(cell, bytes);
            if (!protects(stake, top, header == 0 ? mine : header)) {
                continue;
            }
            if (header != 0) {
                region.reached(Branch.FINISHED_FOREIGN_ALLOCATION);
                checkUnfinished(top, header);
                if (cell == stakesCell) {
                    keepForGood(BlockHeader.cell(header));
                }
                finish(top, header);
                continue;
            }
            reserve(top + footprint(bytes) + LINE_BYTES);
            if (region.compareAndSet(top, 0, mine)) {
                finish(top, mine);
                return;
            }
        }
    }

    /** Returns the end of a block that the top has not passed yet. Its room was made before its header was written. */
    long checkUnfinished(long top, long header) {
        long cell = BlockHeader.cell(header);
        long end = top + BlockHeader.footprint(header);
        boolean hasCell = (cell != 0 && cell < top) || BlockHeader.isFree(header, top);
        if (!hasCell || BlockHeader.bytes(header) == 0 || end >= reservedBytes()) {
            throw new DamagedRegionException("a broken block header", top);
        }
        return end;
    }

    private void fill(long cell, long bytes, boolean permanent) {
        try (Stake stake = takeStake()) {
            if (stake != null && recycler.fill(stake, cell, bytes, permanent)) {
                return;
            }
            append(stake, cell, bytes);
            if (!permanent && changes() != 0) {
                // The choice among free blocks depends on the sizes of the used ones.
                countChange();
            }
        }
    }

    /**
     * For an allocation that the first release left unfinished. No stake can cover its cell, which a paused finisher may yet fill,
     * so the block in which that lies is never freed.
     */
    private void keepForGood(long cell) {
        long owner = start;
        for (long at = start; at <= cell; at += BlockHeader.footprint(region.getVolatile(at))) {
            owner = at;
        }
        // Nothing is freed before the table exists. If it does, the allocation's first finisher has been here.
        if (cell > start && region.getVolatile(stakesCell) == 0) {
            region.setVolatile(owner + PERMANENCE, PERMANENT);
        }
    }

    private @Nullable Stake takeStake() {
        LongFunction<StakeLocks> source = locks;
        if (source == null) {
            return null;
        }
        long block = blockOf(stakesCell);
        if (block == 0) {
            append(null, stakesCell, Stakes.BYTES);
            block = markPermanent(stakesCell);
        }
        return Stake.take(this, new Stakes(region, block), source.apply(block + Stakes.LOCKS));
    }

    long markPermanent(long cell) {
        long block = blockOf(cell);
        region.setRelease(block - LINE_BYTES + PERMANENCE, PERMANENT);
        return block;
    }

    /** False if the top has moved on, so that what was read there may be anything. */
    private boolean protects(@Nullable Stake stake, long top, long header) {
        if (stake != null) {
            stake.table.setCell(stake.number, BlockHeader.cell(header));
            stake.table.setRange(stake.number, top, top + Long.BYTES);
        }
        return top() == top;
    }

    private void reserve(long size) {
        for (long reserved = reservedBytes(); reserved < size; reserved = reservedBytes()) {
            region.reserve(size);
            region.compareAndSet(reservedBytesOffset, reserved, region.size());
        }
    }

    private void finish(long top, long header) {
        long cell = BlockHeader.cell(header);
        boolean free = BlockHeader.isFree(header, top);
        if (!free && !region.compareAndSet(cell, 0, top + LINE_BYTES)) {
            // The cell may have got a block of freed space meanwhile.
            free = freeUnlessLinked(top, cell);
        }
        region.compareAndSet(usedBytesOffset, top - start, top - start + BlockHeader.footprint(header));
        if (free) {
            countChange();
        }
    }
}
