package io.manyword.engine.rows;

import io.manyword.engine.krmw.OwnerWord;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;

/** The commit for when nobody is in the way. Only the owner places marks, and anyone may abort it. */
final class SoloCommit {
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
        return (set.size == 2 && set.writtenCount == 2 && !set.metUnfamiliar && !logged)
                ? runOnPair(epoch)
                : runOnAny(epoch, logged);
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
            return false;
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

    /**
     * The same steps for just two rows, both written and familiar, and no journal. With no loop, and no field to load again after a
     * CAS, it takes half the instructions.
     */
    boolean runOnPair(long epoch) {
        Region memory = region;
        OpenRow first = firstRow;
        OpenRow second = secondRow;
        int firstWords = first.words;
        int secondWords = second.words;
        DescriptorWriter.Entry entry = firstEntry;
        if (!entry.isReadyFor(firstWords) || !entry.next.isReadyFor(secondWords)) {
            return runOnAny(epoch, false);
        }
        memory.reached(RowBranch.RAN_ON_PAIR);
        long firstPlace = first.place;
        long secondPlace = second.place;
        operation.beginDescription(2, 0);
        entry.describeAtHome(memory, first, firstWords);
        entry.next.describeAtHome(memory, second, secondWords);
        long sequence = operation.sequence;
        long mark = Head.inPlace(operation.slot, sequence);
        long secondVersion = second.version;
        memory.setReleaseAt(statusPlace, Status.of(sequence, Status.SOLO));
        if (!mark(memory, first, firstPlace, first.version, mark)
                || !mark(memory, second, secondPlace, secondVersion, mark)
                || !holdsEpoch(memory, epoch)) {
            return false;
        }
        VarHandle.storeStoreFence();
        long[] values = set.values;
        memory.writePlainAt(firstPlace + RowFormat.HOME, values, first.start, firstWords);
        memory.writePlainAt(secondPlace + RowFormat.HOME, values, second.start, secondWords);
        return decideAndEnd(memory, sequence);
    }

    /** With all rows in hand: checks that no snapshot has begun and nothing was dropped, or else withdraws. */
    private boolean holdsEpoch(Region memory, long epoch) {
        if (memory.getVolatileAt(epochPlace) == epoch) {
            return true;
        }
        memory.reached(RowBranch.MISSED_EPOCH);
        return withdraw(set.end());
    }

    /** With nothing to clean up, the decision also ends the operation. */
    private boolean decideAndEnd(Region memory, long sequence) {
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
        operation.descriptor.prepare(entry, row);
        if (Head.atHome(row.version)) {
            entry.describeAtHome(memory, row, row.words);
        } else {
            entry.describe(memory, row);
            memory.writePlainAt(entry.spare, set.values, row.start, row.words);
        }
    }

    /** A reader pins and then reads the head; a writer marks and then reads the pin. One of them sees the other. */
    private boolean pinReadRows() {
        // A pin lapses when its operation is decided, so nobody has to remove it.
        long mine = OwnerWord.foreign(Head.inPlace(operation.slot, operation.sequence));
        for (OpenRow row = set.first, end = set.end(); row != end; row = set.after(row)) {
            if (!row.isWritten()) {
                long pin = region.getVolatileAt(row.place + RowFormat.PIN);
                if ((OwnerWord.isHeld(pin) && !outlasts(pin))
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
        long version = row.version;
        return mark(memory, row, row.place, version, Head.atHome(version) ? inPlaceMark : operation.markFor(version));
    }

    private boolean mark(Region memory, OpenRow row, long place, long version, long mark) {
        if (!memory.compareAndSetAt(place, version, mark)) {
            return withdrawFrom(row, row);
        }
        long pin = memory.getVolatileAt(place + RowFormat.PIN);
        return !OwnerWord.isHeld(pin) || clearPin(row, pin);
    }

    private boolean clearPin(OpenRow marked, long pin) {
        if (!outlasts(pin)) {
            return withdraw(marked.next);
        }
        region.compareAndSetAt(marked.place + RowFormat.PIN, pin, OwnerWord.released(pin));
        return true;
    }

    /** False if a contended operation owns the row, or another client has the right of way. A solo operation gives way to both. */
    private boolean outlasts(long pin) {
        if (!OwnerWord.isForeign(pin)) {
            region.reached(RowBranch.SOLO_MET_CONTENDED);
            return false;
        }
        if (helper.remover.rightOfWay.protects(pin)) {
            return false;
        }
        helper.remover.outlast(pin);
        return true;
    }

    private void writeHome(Region memory, OpenRow row) {
        memory.writePlainAt(row.place + RowFormat.HOME, set.values, row.start, row.words);
    }

    /** Waits for the obstacle only once it holds nothing itself. */
    private boolean withdrawFrom(OpenRow firstUnmarked, OpenRow obstacle) {
        withdraw(firstUnmarked);
        helper.removeMark(obstacle.offset);
        return false;
    }

    /** Gives up before any home is written, so the old versions can go back. */
    private boolean withdraw(OpenRow firstUnmarked) {
        for (OpenRow row = set.first; row != firstUnmarked; row = row.next) {
            if (row.isWritten()) {
                region.compareAndSetAt(row.place, operation.markFor(row.version), row.version);
            }
        }
        operation.abort();
        return false;
    }
}
