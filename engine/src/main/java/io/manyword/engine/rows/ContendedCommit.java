package io.manyword.engine.rows;

import io.manyword.engine.krmw.Contexts;
import io.manyword.engine.krmw.LocalRmw;
import io.manyword.memory.Region;

/** The commit that others help instead of aborting. New values go into spares, since no helper may write a home. */
final class ContendedCommit {
    private final Slots slots;
    private final Region region;
    private final OwnOperation operation;
    private final RowSet set;
    private final LocalRmw rmw;

    ContendedCommit(Slots slots, OwnOperation operation, Helper helper, RowSet set) {
        this.slots = slots;
        this.region = slots.region;
        this.operation = operation;
        this.set = set;
        int slotCount = slots.limits.slots();
        long contexts = slots.heap.allocateInto(slots.contextsCell, Contexts.bytes(slotCount));
        rmw = new LocalRmw(region, contexts, slotCount, operation.slot, helper.datasets);
    }

    /** Commits the row set, or changes no value and returns false. The slot is idle before and after. */
    boolean run(long epoch) {
        if (operation.skipsVersionOf(set)) {
            return false;
        }
        describe();
        region.setPlain(slots.offset(operation.slot, Slots.OPERATION_EPOCH), epoch);
        region.setPlain(slots.offset(operation.slot, Slots.TICKET), LogBuffer.noTicket(operation.sequence));
        region.setRelease(operation.statusOffset, Status.of(operation.sequence, Status.ACQUIRING));
        rmw.run(set.size);
        long outcome = region.getVolatile(operation.statusOffset);
        operation.cleanUp(outcome);
        return Status.isCommitted(outcome);
    }

    /** Runs to its end an operation that the slot's last client had started. */
    void finishInherited() {
        rmw.finish();
    }

    private void describe() {
        int readCount = set.size - set.writtenCount;
        operation.beginDescription(set.writtenCount, readCount);
        DescriptorWriter.Entry written = operation.descriptor.first;
        int read = 0;
        for (OpenRow row = set.first, end = set.end(); row != end; row = set.after(row)) {
            if (row.isWritten()) {
                operation.descriptor.write(region, written, row);
                region.writePlainAt(written.spare, set.values, row.start, row.words);
                written = written.next;
            } else {
                long at = slots.readLists.allocate(operation.slot, read++);
                region.setPlain(at, Descriptor.target(row.offset, 0));
                region.setPlain(at + Descriptor.EXPECTED, row.version);
            }
        }
    }
}
