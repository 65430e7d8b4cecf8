package io.manyword.engine.rows;

import io.manyword.engine.krmw.Contexts;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import org.agrona.collections.Long2LongHashMap;

/** Checks the transaction slots and the blocks that hang from them. It writes nothing, and clients may be running. */
public final class SlotsCheck {
    private static final long NOBODY = -1;

    private final Slots slots;
    private final Region region;
    private final Limits limits;

    /** Each slot's status before its spares were read. */
    private final long[] statuses;

    /** By a buffer's offset, the idle slot that was last seen with it as a spare. */
    private final Long2LongHashMap spareHolders = new Long2LongHashMap(NOBODY);

    public SlotsCheck(Slots slots) {
        this.slots = slots;
        region = slots.region;
        limits = slots.limits;
        statuses = new long[limits.slots()];
    }

    /** Throws {@link DamagedRegionException} at the first fault in the words that all slots share. */
    public void checkCommonWords() {
        long contexts = block(slots.contextsCell, Contexts.bytes(limits.slots()));
        if (contexts != 0) {
            Contexts.check(region, contexts, limits.slots());
        }
        slots.rowLimits.current();
        long written = LogCollector.written(slots);
        long reserved = LogCollector.reserved(slots);
        if (!LogBuffer.isPossibleBacklog(slots, written, reserved) && LogCollector.written(slots) == written) {
            throw new DamagedRegionException("an impossible journal position", slots.reservedOffset);
        }
    }

    /** Throws {@link DamagedRegionException} at the slot's first fault. */
    public void checkSlot(int slot) {
        long status = slots.status(slot);
        statuses[slot] = status;
        if (Status.state(status) > Status.ABANDONED || Status.sequence(status) > Head.SEQUENCE_MASK) {
            throw new DamagedRegionException("an impossible status", slots.statusOffset(slot));
        }
        checkDescriptor(slot, status);
        for (int sizeClass = 0; sizeClass < Buffers.SIZE_CLASSES; sizeClass++) {
            checkSpares(slot, sizeClass);
        }
        for (int sizeClass = 0; sizeClass < LogExtent.SIZE_CLASSES; sizeClass++) {
            block(
                    slots.offset(slot, Slots.LOG_BUFFER_CELLS + sizeClass * Long.BYTES),
                    (long) LogExtent.capacity(sizeClass) * Long.BYTES);
        }
        LogBuffer.bufferOf(slots, slot, slots.get(slot, Slots.LOG_EXTENT));
        LogBuffer.bufferOf(slots, slot, slots.get(slot, Slots.STAGED_EXTENT));
    }

    private void checkDescriptor(int slot, long status) {
        long counts = slots.get(slot, Slots.ENTRY_COUNT);
        int written = Descriptor.writtenCount(counts);
        int read = Descriptor.readCount(counts);
        slots.descriptors.check(slot);
        slots.readLists.check(slot);
        long descriptor = slots.get(slot, Slots.DESCRIPTOR_CELL);
        if (written < 0
                || written > (descriptor == 0 ? 0 : slots.names.count)
                || read < 0
                || read > Limits.MAX_OPEN_ROWS) {
            throw new DamagedRegionException("an impossible count of rows", slots.offset(slot, Slots.ENTRY_COUNT));
        }
        for (int index = 0; index < written && Status.state(status) != Status.IDLE; index++) {
            long entry = Descriptor.entry(slots, slot, descriptor, index);
            long target = region.getPlain(entry);
            boolean sound = Descriptor.row(target) > slots.statusOffset(slot)
                    && Descriptor.row(target) < slots.heap.reservedBytes()
                    && Descriptor.words(target) >= 1
                    && Descriptor.words(target) <= RowFormat.MAX_WORDS
                    && Head.isAway(region.getPlain(entry + Descriptor.SPARE));
            if (!sound && slots.stillHas(slot, status)) {
                throw new DamagedRegionException("an unfinished commit with a broken description", entry);
            }
        }
    }

    private void checkSpares(int slot, int sizeClass) {
        int lines = slots.spareLists[sizeClass].check(slot);
        for (int position = 0; position < lines; position++) {
            checkSpare(slot, sizeClass, position);
        }
    }

    private void checkSpare(int slot, int sizeClass, int position) {
        long line = Buffers.line(slots, slot, sizeClass, position);
        long at = line + Buffers.SPARE;
        long exchanged = region.getAcquire(at);
        long own = Buffers.allocatedBy(slots, slot, sizeClass, position);
        block(line, Buffers.groupSize(slots, sizeClass, position) * Buffers.bytes(sizeClass));
        if (exchanged != 0 && (own == 0 || !Head.isAway(exchanged))) {
            throw new DamagedRegionException("a broken spare list", at);
        }
        long spare = exchanged == 0 ? own : Buffers.offsetOf(slots, exchanged, sizeClass);
        // A slot exchanges buffers only during an operation.
        if (spare != 0 && hasStayedIdle(slot)) {
            long other = spareHolders.put(spare, slot);
            if (other != NOBODY && hasStayedIdle((int) other)) {
                throw new DamagedRegionException("a spare buffer that slot " + other + " has too", at);
            }
        }
    }

    private boolean hasStayedIdle(int slot) {
        return Status.state(statuses[slot]) == Status.IDLE && slots.stillHas(slot, statuses[slot]);
    }

    private long block(long cell, long bytes) {
        return SlotList.checkedBlock(slots, cell, bytes);
    }
}
