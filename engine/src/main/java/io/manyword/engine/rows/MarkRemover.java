package io.manyword.engine.rows;

import io.manyword.engine.krmw.OwnerWord;
import io.manyword.memory.Region;

/** Resets solo operations and takes away the marks of decided ones, in a bounded number of steps. */
final class MarkRemover {
    final RightOfWay rightOfWay;
    private final Slots slots;
    private final Region region;
    private final int slot;
    private final int patience;
    private final Sighting sighting;

    MarkRemover(Slots slots, int slot, int patience) {
        this.slots = slots;
        this.region = slots.region;
        this.slot = slot;
        this.patience = patience;
        this.sighting = new Sighting(slots);
        rightOfWay = new RightOfWay(slots, slot, patience);
    }

    void shrink() {
        sighting.shrink();
    }

    /** Removes the mark that is on the row now, if any, unless it is that of an undecided contended operation. */
    void removeMark(long row) {
        sighting.look(row);
        if (!sighting.isMarked()) {
            return;
        }
        long mark = sighting.head;
        if (decide(Head.slot(mark), Head.sequence(mark))) {
            region.reached(RowBranch.RESET);
        }
        sighting.look(row);
        if (sighting.head != mark || !sighting.isMarked() || Status.state(sighting.status) == Status.MARKING) {
            return;
        }
        // The owner of an aborted in-place mark may yet write the home, so the row moves to the saved value.
        if (region.compareAndSet(row, mark, Head.isInPlace(mark) ? sighting.spare : sighting.version)) {
            slots.increment(slot, Counter.HELPS);
            region.reached(RowBranch.HELPED);
        } else {
            region.reached(RowBranch.STALE_HELPER);
        }
    }

    /** Frees a failed attempt's rows of decided operations. Otherwise each of a stopped client's marks would cost an attempt. */
    void removeDecidedMarks(RowSet set) {
        for (OpenRow row = set.first, end = set.end(); row != end; row = row.next) {
            long head = region.getVolatileAt(row.place);
            if (head != row.version && !Head.isAway(head)) {
                long status = slots.status(Head.slot(head));
                if (Status.sequence(status) == Head.sequence(head)
                        && (Status.state(status) == Status.ABORTED || Status.isCommitted(status))) {
                    removeMark(row.offset);
                }
            }
        }
    }

    /** For a solo commit that has marked the row at that place: whether it has no pin, or one that could be cleared. */
    boolean tryToUnpin(long place) {
        long pin = region.getVolatileAt(place + RowFormat.PIN);
        if (!OwnerWord.isHeld(pin)) {
            return true;
        }
        if (!outlasts(pin)) {
            return false;
        }
        region.compareAndSetAt(place + RowFormat.PIN, pin, OwnerWord.released(pin));
        return true;
    }

    /** False if a contended operation owns the row, or another client has the right of way. A solo operation gives way to both. */
    boolean outlasts(long pin) {
        if (!OwnerWord.isForeign(pin)) {
            region.reached(RowBranch.SOLO_MET_CONTENDED);
            return false;
        }
        if (Head.slot(pin) == slot) {
            // One of this slot's earlier operations left it.
            return true;
        }
        if (rightOfWay.protects(pin)) {
            return false;
        }
        outlast(pin);
        return true;
    }

    /** Returns once a solo operation's pin no longer protects anything. */
    void outlast(long pin) {
        if (decide(Head.slot(pin), Head.sequence(pin))) {
            region.reached(RowBranch.RESET_OF_READER);
        }
    }

    /** Gives a solo operation a moment to decide itself, or longer if it has the right of way, then aborts it. True if this call aborted it. */
    boolean decide(int owner, long sequence) {
        long undecided = Status.of(sequence, Status.SOLO);
        for (int spins = 0; slots.status(owner) == undecided; spins++) {
            if (spins < patience) {
                Thread.onSpinWait();
                continue;
            }
            rightOfWay.giveWayTo(owner);
            if (region.compareAndSet(slots.statusOffset(owner), undecided, Status.with(undecided, Status.ABORTED))) {
                slots.increment(slot, Counter.RESETS);
                return true;
            }
        }
        return false;
    }
}
