package io.manyword.engine.rows;

import io.manyword.engine.krmw.Datasets;
import io.manyword.engine.krmw.RmwBranch;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;

/**
 * Contended commits as operations of the kRMW. The items are rows, and the modification is the paper's kCAS on their
 * heads, which never recur and so serve as their own tags.
 *
 * <p>Owning a row fixes its value but not its version: a reset or a homecoming may still replace that. So the heads
 * are compared first, and marked afterwards in a second pass, which can fail too but only for that reason.
 */
final class RowDatasets implements Datasets {
    private final Slots slots;
    private final Region region;
    private final int slot;
    private final MarkRemover remover;
    private final Sighting sighting;
    private final Hazard hazard;

    RowDatasets(Slots slots, int slot, MarkRemover remover, Hazard hazard) {
        this.hazard = hazard;
        this.slots = slots;
        this.region = slots.region;
        this.slot = slot;
        this.remover = remover;
        sighting = new Sighting(slots);
    }

    @Override
    public long ownerWord(int owner, int index) {
        remover.rightOfWay.beat();
        if (owner == slot) {
            return pinOfItem(owner, index);
        }
        long status = slots.status(owner);
        holdRowsOf(owner);
        long pin = Status.state(status) == Status.IDLE ? 0 : pinOfItem(owner, index);
        // The descriptor of an operation that has ended may name rows whose space is another object's by now.
        VarHandle.acquireFence();
        return Status.sequence(slots.status(owner)) == Status.sequence(status) ? pin : 0;
    }

    /** It counts once the owner's operation is seen to be still running, since that holds them until then. */
    private void holdRowsOf(int owner) {
        if (owner != slot) {
            hazard.cover(Hazard.spanOf(slots, owner));
        }
    }

    private long pinOfItem(int owner, int index) {
        long entry = Descriptor.item(slots, owner, index);
        long row = entry == 0 ? 0 : Descriptor.row(region.getPlain(entry));
        return row == 0 ? 0 : row + RowFormat.PIN;
    }

    @Override
    public long identify(int owner) {
        return slots.status(owner);
    }

    @Override
    public void modify(int owner, long identity) {
        holdRowsOf(owner);
        long status = slots.status(owner);
        for (; Status.sequence(status) == Status.sequence(identity); status = slots.status(owner)) {
            switch (Status.state(status)) {
                case Status.ACQUIRING -> move(owner, status, allMatch(owner, status) ? Status.MARKING : Status.REFUSED);
                case Status.MARKING ->
                    move(
                            owner,
                            status,
                            markAll(owner, status) && admit(owner, status) ? Status.APPLIED : Status.ABANDONED);
                case Status.ABANDONED -> {
                    retireVersions(owner, status);
                    return;
                }
                default -> {
                    return;
                }
            }
        }
    }

    @Override
    public void evict(long foreignOwner) {
        remover.outlast(foreignOwner);
    }

    @Override
    public void note(RmwBranch branch) {
        region.reached(branch);
        switch (branch) {
            case TIE_BREAK -> slots.increment(slot, Counter.TIE_BREAKS);
            case FINISHED_RESET -> slots.increment(slot, Counter.RESETS);
            case HELPED_OPERATION -> slots.increment(slot, Counter.HELPS);
            default -> {}
        }
    }

    /** Fails, as it should, whenever the verdict came from a descriptor that has moved on. */
    private void move(int owner, long status, int state) {
        region.compareAndSet(slots.statusOffset(owner), status, Status.with(status, state));
    }

    private boolean allMatch(int owner, long status) {
        long counts = slots.get(owner, Slots.ENTRY_COUNT);
        for (int index = 0; index < Descriptor.writtenCount(counts) + Descriptor.readCount(counts); index++) {
            remover.rightOfWay.beat();
            long entry = Descriptor.item(slots, owner, index);
            if (entry == 0) {
                return false;
            }
            long row = Descriptor.row(region.getPlain(entry));
            long expected = region.getPlain(entry + Descriptor.EXPECTED);
            if (!slots.stillHas(owner, status)) {
                return false;
            }
            if (region.getVolatile(row) != expected) {
                // A solo operation that marked the row before it was acquired may not have seen the owner.
                remover.removeMark(row);
                if (sighting.look(row) != expected) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean markAll(int owner, long status) {
        long mark = Head.pending(owner, Status.sequence(status));
        long descriptor = slots.get(owner, Slots.DESCRIPTOR_CELL);
        int count = Descriptor.writtenCount(slots.get(owner, Slots.ENTRY_COUNT));
        for (int index = 0; index < count; index++) {
            long entry = Descriptor.entry(slots, owner, descriptor, index);
            long row = Descriptor.row(region.getPlain(entry));
            long expected = region.getPlain(entry + Descriptor.EXPECTED);
            while (true) {
                remover.rightOfWay.beat();
                if (!slots.stillHas(owner, status) || sighting.look(row) != expected) {
                    return false;
                }
                if (sighting.head == mark) {
                    break;
                }
                if (sighting.isMarked()) {
                    remover.removeMark(row);
                } else if (region.compareAndSet(row, expected, mark)) {
                    break;
                } else {
                    region.reached(RowBranch.STALE_MARKER);
                }
            }
        }
        return true;
    }

    /** What the owner of a solo operation does between marking and deciding. */
    private boolean admit(int owner, long status) {
        long epoch = slots.get(owner, Slots.OPERATION_EPOCH);
        long recordBytes =
                LogExtent.recordBytes(slots.get(owner, Slots.LOG_EXTENT), slots.get(owner, Slots.STAGED_EXTENT));
        if (!slots.stillHas(owner, status) || region.getVolatile(slots.epochOffset) != epoch) {
            return false;
        }
        long noTicket = LogBuffer.noTicket(Status.sequence(status));
        if (recordBytes > 0 && slots.get(owner, Slots.TICKET) == noTicket) {
            region.compareAndSet(
                    slots.offset(owner, Slots.TICKET),
                    noTicket,
                    LogBuffer.takeTicket(region, region.locate(slots.reservedOffset, Long.BYTES), recordBytes));
        }
        return true;
    }

    /**
     * Gives each written row a new version of its old value, so that a helper that paused before placing a mark can
     * never place it. This runs while the rows are still owned, so it cannot make another contended operation abandon.
     */
    private void retireVersions(int owner, long status) {
        long sequence = Status.sequence(status);
        long descriptor = slots.get(owner, Slots.DESCRIPTOR_CELL);
        int count = Descriptor.writtenCount(slots.get(owner, Slots.ENTRY_COUNT));
        for (int index = 0; index < count; index++) {
            long entry = Descriptor.entry(slots, owner, descriptor, index);
            long row = Descriptor.row(region.getPlain(entry));
            long expected = region.getPlain(entry + Descriptor.EXPECTED);
            long successor = Head.atHome(expected) ? Head.returned(owner, sequence) : slots.names.nextTag(expected);
            while (slots.stillHas(owner, status) && sighting.look(row) == expected) {
                if (sighting.isMarked() && sighting.head != Head.pending(owner, sequence)) {
                    remover.removeMark(row);
                } else if (region.compareAndSet(row, sighting.head, successor)) {
                    region.reached(RowBranch.RETIRED_VERSION);
                }
            }
        }
    }
}
