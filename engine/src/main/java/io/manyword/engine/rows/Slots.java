package io.manyword.engine.rows;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.views.ViewTable;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;

/**
 * The shared state of all clients' transactions: a few common words, then one slot each, with the way to the blocks
 * that hang from it.
 *
 * <pre>
 * common    0  epoch word                 slot    0  status
 *           8  cell of the kRMW contexts          8  number of entries in the descriptor
 *          32  raised limits                     16  cell of the descriptor
 *          40  claim to the right of way         24  cell of the list of rows only read
 *          96  cell of the view table            32  journal: ticket of the operation
 *         104  plea to views to wait             40  journal: extent of the buffer
 *         128  journal: reserved up to           48  journal: the same with the operation's record
 *         256  journal: written up to            56  epoch word of a contended operation
 *                                                64  counters
 *                                               128  cells of the spare lists, by size class
 *                                               256  cells of the journal buffers, by size class
 *                                               400  cell of the directory of further blocks
 *                                               408  beat, while it has the right of way
 * </pre>
 */
public final class Slots {
    /** For a helper that holds no slot. */
    static final int NO_SLOT = -1;

    /** The low bits of the epoch word, which views count in. */
    static final int TICK_BITS = 16;

    static final int ENTRY_COUNT = 8;
    static final int DESCRIPTOR_CELL = 16;
    static final int READ_LIST_CELL = 24;
    static final int TICKET = 32;
    static final int LOG_EXTENT = 40;
    static final int STAGED_EXTENT = 48;
    static final int OPERATION_EPOCH = 56;
    static final int LOG_BUFFER_CELLS = 256;
    static final int DIRECTORY_CELL = 400;
    static final int BEAT = 408;

    private static final int COMMON_BYTES = 384;
    private static final int SLOT_BYTES = 512;
    private static final int COUNTERS = 64;
    private static final int SPARE_LIST_CELLS = 128;

    public final RowLimits rowLimits;
    public final ViewTable views;

    final Region region;
    final Heap heap;
    final Limits limits;
    final long epochOffset;
    final long pleaOffset;
    final long contextsCell;
    final long reservedOffset;
    final long writtenOffset;
    final long claimOffset;
    final BufferNames names;
    final SlotList descriptors;
    final SlotList readLists;
    final SlotList[] spareLists = new SlotList[Buffers.SIZE_CLASSES];
    private final long firstSlot;

    public Slots(Region region, long offset, Heap heap, Limits limits) {
        this.region = region;
        this.heap = heap;
        this.limits = limits;
        epochOffset = offset;
        contextsCell = offset + 8;
        views = new ViewTable(region, heap, offset + 96, limits.slots());
        pleaOffset = offset + 104;
        reservedOffset = offset + 128;
        writtenOffset = offset + 256;
        rowLimits = new RowLimits(region, offset + 32, limits);
        claimOffset = offset + 40;
        firstSlot = offset + COMMON_BYTES;
        names = new BufferNames(limits);
        int capacity = limits.writeCapacity();
        descriptors = new SlotList(this, DESCRIPTOR_CELL, 0, capacity, Descriptor.ENTRY_BYTES);
        readLists = new SlotList(this, READ_LIST_CELL, 1, limits.readCapacity(), Descriptor.READ_ENTRY_BYTES);
        for (int sizeClass = 0; sizeClass < spareLists.length; sizeClass++) {
            int cell = SPARE_LIST_CELLS + sizeClass * Long.BYTES;
            spareLists[sizeClass] = new SlotList(this, cell, 2 + sizeClass, capacity, Buffers.LIST_LINE_BYTES);
        }
    }

    public static long bytes(int slots) {
        return COMMON_BYTES + (long) slots * SLOT_BYTES;
    }

    /** The most rows that a commit writes, those of indexes included. */
    public int mostCommittedRows() {
        return names.count;
    }

    /** The total over every client that has held the slot. */
    public long count(int slot, Counter counter) {
        return region.getAcquire(counterOffset(slot, counter));
    }

    /** Changes when an object is dropped or gets an index, and so whenever an attempt must look at its objects again. */
    public long epoch() {
        return epochOf(region.getVolatile(epochOffset));
    }

    static long epochOf(long word) {
        return word >>> TICK_BITS;
    }

    public boolean isCommitting(int slot) {
        return Status.state(status(slot)) != Status.IDLE;
    }

    /** Only for the slot's own client. */
    void increment(int slot, Counter counter) {
        if (slot != NO_SLOT) {
            long at = counterOffset(slot, counter);
            region.setRelease(at, region.getPlain(at) + 1);
        }
    }

    long status(int slot) {
        return region.getVolatile(statusOffset(slot));
    }

    /** Whether what was just read from the slot's descriptor belongs to that status. */
    boolean stillHas(int slot, long status) {
        VarHandle.acquireFence();
        return status(slot) == status;
    }

    long statusOffset(int slot) {
        if (slot >= limits.slots()) {
            throw new DamagedRegionException("a reference to slot " + slot + ", beyond the slots", firstSlot);
        }
        return firstSlot + (long) slot * SLOT_BYTES;
    }

    long offset(int slot, int word) {
        return statusOffset(slot) + word;
    }

    long get(int slot, int word) {
        return region.getAcquire(offset(slot, word));
    }

    long counterOffset(int slot, Counter counter) {
        return offset(slot, COUNTERS + counter.offset);
    }

    long spareListCell(int slot, int sizeClass) {
        return offset(slot, SPARE_LIST_CELLS + sizeClass * Long.BYTES);
    }
}
