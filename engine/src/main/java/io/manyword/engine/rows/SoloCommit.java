package io.manyword.engine.rows;

import io.manyword.engine.krmw.OwnerWord;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;

/** The commit for when nobody is in the way. Only the owner places marks, and anyone may abort it. */
final class SoloCommit {
    private static final OutOfLine.Test<SoloCommit> ON_PAIR = (commit, epoch) -> commit.runOnPair(epoch, false);

    private final Region region;
    private final long epochPlace;
    private final long statusPlace;
    private final OwnOperation operation;
    private final Helper helper;
    private final LogBuffer log;
    private final RowSet set;
    private final OpenRow firstRow;
    private final OpenRow secondRow;
    private final DescriptorWriter.Entry firstEntry;

    SoloCommit(Slots slots, OwnOperation operation, Helper helper, LogBuffer log, RowSet set) {
        this.region = slots.region;
        this.epochPlace = region.locate(slots.epochOffset, Long.BYTES);
        this.statusPlace = region.locate(operation.statusOffset, Long.BYTES);
        this.operation = operation;
        this.helper = helper;
        this.log = log;
        this.set = set;
        firstRow = set.first;
        secondRow = firstRow.next;
        firstEntry = operation.descriptor.first;
    }

    /**
     * Commits the row set, or changes no value and returns false. The slot is idle before and after.
     *
     * @param logged whether a journal record is staged
     */
    boolean run(long epoch, boolean logged) {
        if (set.size != 2 || set.writtenCount != 2 || set.metUnfamiliar) {
            return runOnAny(epoch, logged);
        }
        // A journaled commit is out of line already.
        return logged ? runOnPair(epoch, true) : OutOfLine.test(ON_PAIR, this, epoch);
    }

    private boolean runOnAny(long epoch, boolean logged) {
        if (set.metUnfamiliar && operation.skipsVersionOf(set)) {
            return false;
        }
        boolean allAtHome = !set.metUnfamiliar || areWrittenRowsAtHome();
        // Held in locals, since every field would have to be loaded again after each CAS.
        Region memory = region;
        OpenRow end = set.end();
        operation.beginDescription(set.writtenCount, 0);
        DescriptorWriter.Entry entry = firstEntry;
        for (OpenRow row = firstRow; row != end; row = set.after(row)) {
            if (row.isWritten()) {
                describe(memory, row, entry);
                entry = entry.next;
            }
        }
        long sequence = operation.sequence;
        long mark = Head.inPlace(operation.slot, sequence);
        memory.setReleaseAt(statusPlace, Status.of(sequence, Status.SOLO));
        if (set.writtenCount < set.size && !pinReadRows()) {
            return false;
        }
        for (OpenRow row = firstRow; row != end; row = set.after(row)) {
            if (row.isWritten() && !mark(memory, row, mark)) {
                return false;
            }
        }
        if (firstRow == end) {
            // No CAS has ordered the status before the read of the epoch.
            VarHandle.fullFence();
        }
        if (!holdsEpoch(memory, epoch)) {
            return withdraw(end);
        }
        if (logged) {
            log.takeTicket();
        }
        // A reader that sees any word of a home must also see the mark.
        VarHandle.storeStoreFence();
        for (OpenRow row = firstRow; row != end; row = set.after(row)) {
            if (row.isWritten() && Head.atHome(row.version)) {
                writeHome(memory, row);
            }
        }
        if (allAtHome && !logged) {
            return decideAndEnd(memory, sequence);
        }
        return decideAndCleanUp(Status.of(sequence, Status.SOLO), allAtHome);
    }

    /** The same steps for just two rows, both written and familiar. It has no loop. */
    private boolean runOnPair(long epoch, boolean logged) {
        // Held in locals, since every field would have to be loaded again after each CAS.
        Region memory = region;
        OpenRow first = firstRow;
        OpenRow second = secondRow;
        operation.beginDescription(2, 0);
        memory.reached(RowBranch.RAN_ON_PAIR);
        describeAtHome(memory, first, firstEntry);
        describeAtHome(memory, second, firstEntry.next);
        long sequence = operation.sequence;
        long mark = Head.inPlace(operation.slot, sequence);
        memory.setReleaseAt(statusPlace, Status.of(sequence, Status.SOLO));
        if (!memory.compareAndSetAt(first.place, first.version, mark)) {
            return withdrawFrom(first, first);
        }
        if (!isUnpinned(memory, first.place)) {
            return withdraw(second);
        }
        if (!memory.compareAndSetAt(second.place, second.version, mark)) {
            return withdrawFrom(second, second);
        }
        if (!isUnpinned(memory, second.place) || !holdsEpoch(memory, epoch)) {
            return withdraw(second.next);
        }
        if (logged) {
            log.takeTicket();
        }
        VarHandle.storeStoreFence();
        writeHome(memory, first);
        writeHome(memory, second);
        return logged ? decideAndCleanUp(Status.of(sequence, Status.SOLO), true) : decideAndEnd(memory, sequence);
    }

    /** With all rows in hand: checks that no snapshot has begun and nothing was dropped. */
    private boolean holdsEpoch(Region memory, long epoch) {
        if (memory.getVolatileAt(epochPlace) == epoch) {
            return true;
        }
        memory.reached(RowBranch.MISSED_EPOCH);
        return false;
    }

    /** With nothing to clean up, the decision also ends the operation. */
    boolean decideAndEnd(Region memory, long sequence) {
        long next = Status.next(sequence);
        if (!memory.compareAndSetAt(statusPlace, Status.of(sequence, Status.SOLO), Status.of(next, Status.IDLE))) {
            operation.abort();
            return false;
        }
        operation.sequence = next;
        return true;
    }

    private boolean decideAndCleanUp(long undecided, boolean allAtHome) {
        long committed = Status.with(undecided, Status.COMMITTED);
        if (!region.compareAndSetAt(statusPlace, undecided, committed)) {
            operation.abort();
            return false;
        }
        if (allAtHome) {
            log.settle(true);
            operation.advance();
        } else {
            operation.cleanUp(committed);
        }
        return true;
    }

    private boolean areWrittenRowsAtHome() {
        for (OpenRow row = set.first, end = set.end(); row != end; row = set.after(row)) {
            if (row.isWritten() && !Head.atHome(row.version)) {
                return false;
            }
        }
        return true;
    }

    private void describe(Region memory, OpenRow row, DescriptorWriter.Entry entry) {
        if (Head.atHome(row.version)) {
            describeAtHome(memory, row, entry);
        } else {
            operation.descriptor.write(memory, entry, row);
            memory.writePlainAt(entry.spare, set.values, row.start, row.words);
        }
    }

    private void describeAtHome(Region memory, OpenRow row, DescriptorWriter.Entry entry) {
        if (row.inParts) {
            operation.descriptor.describeInParts(memory, entry, row, set.values);
            return;
        }
        if (!entry.isReadyFor(row.words)) {
            operation.descriptor.prepare(entry, row);
        }
        entry.describeAtHome(memory, row.offset, row.place, row.version, row.words);
    }

    /** A reader pins and then reads the head; a writer marks and then reads the pin. One of them sees the other. */
    private boolean pinReadRows() {
        // A pin lapses when its operation is decided, so nobody has to remove it.
        long mine = OwnerWord.foreign(Head.inPlace(operation.slot, operation.sequence));
        for (OpenRow row = set.first, end = set.end(); row != end; row = set.after(row)) {
            if (!row.isWritten()) {
                long pin = region.getVolatileAt(row.place + RowFormat.PIN);
                if ((OwnerWord.isHeld(pin) && !helper.remover.outlasts(pin))
                        || !region.compareAndSetAt(row.place + RowFormat.PIN, pin, mine)
                        || region.getVolatileAt(row.place) != row.version) {
                    return withdrawFrom(set.first, row);
                }
            }
        }
        return true;
    }

    /** Marks a written row, or else withdraws. */
    private boolean mark(Region memory, OpenRow row, long inPlaceMark) {
        long place = row.place;
        long version = row.version;
        if (!memory.compareAndSetAt(place, version, Head.atHome(version) ? inPlaceMark : operation.markFor(version))) {
            return withdrawFrom(row, row);
        }
        return isUnpinned(memory, place) || withdraw(row.next);
    }

    /** Whether a marked row has no pin, or one that could be cleared. */
    private boolean isUnpinned(Region memory, long place) {
        return !OwnerWord.isHeld(memory.getVolatileAt(place + RowFormat.PIN)) || helper.remover.tryToUnpin(place);
    }

    private void writeHome(Region memory, OpenRow row) {
        if (row.inParts) {
            PartialRows.write(memory, row, set.values, row.place + RowFormat.HOME);
        } else {
            memory.writePlainAt(row.place + RowFormat.HOME, set.values, row.start, row.words);
        }
    }

    private boolean withdrawFrom(OpenRow firstUnmarked, OpenRow obstacle) {
        unmarkBefore(firstUnmarked);
        return giveUpFor(obstacle.offset);
    }

    private boolean withdraw(OpenRow firstUnmarked) {
        unmarkBefore(firstUnmarked);
        return giveUp();
    }

    private void unmarkBefore(OpenRow firstUnmarked) {
        for (OpenRow row = set.first; row != firstUnmarked; row = row.next) {
            if (row.isWritten()) {
                unmark(row.place, row.version);
            }
        }
    }

    /** Only before any home is written can the old version go back. */
    private void unmark(long place, long version) {
        region.compareAndSetAt(place, operation.markFor(version), version);
    }

    /** Waits for the obstacle only once it holds nothing itself. */
    private boolean giveUpFor(long obstacle) {
        giveUp();
        helper.removeMark(obstacle);
        return false;
    }

    private boolean giveUp() {
        operation.abort();
        return false;
    }
}
