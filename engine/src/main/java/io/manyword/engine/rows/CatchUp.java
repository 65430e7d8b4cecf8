package io.manyword.engine.rows;

import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.function.BooleanSupplier;

/**
 * Opens a row whose head is unfamiliar only because the client has not looked at that slot lately. That is common beside any other
 * writer, so the attempt goes on as if the head had been familiar, and keeps its quick ways to open and to commit.
 */
final class CatchUp {
    private static final OutOfLine.Test<CatchUp> READ = (catchUp, unused) -> catchUp.read(catchUp.set.end());

    /** Whether the attempt may see commits that are newer than it. */
    BooleanSupplier mayAdvance = () -> true;

    private final Slots slots;
    private final Region region;
    private final RowReader reader;
    private final RowSet set;
    private final long eraPlace;

    CatchUp(Slots slots, RowReader reader, RowSet set) {
        this.slots = slots;
        this.reader = reader;
        this.set = set;
        region = slots.region;
        eraPlace = slots.heap.eras.locate();
    }

    /** Fills in the version and the copy of the entry after the last, if its head is committed and all open rows are as they were. */
    boolean tryToRead() {
        return OutOfLine.test(READ, this, 0);
    }

    private boolean read(OpenRow next) {
        Region memory = region;
        long head = memory.getVolatileAt(next.place);
        int slot = Head.slot(head);
        if (slot >= slots.limits.slots() || set.size > RowSet.MANY_ROWS) {
            return false;
        }
        long sequence = Status.sequence(slots.status(slot));
        next.version = head;
        memory.readPlainAt(next.place + RowFormat.HOME, set.values, next.start, next.words);
        VarHandle.acquireFence();
        // One test for all that is rare, since each would have the method compiled again when it first fails.
        long doubts = RowReader.unfamiliarity(RowReader.lastFamiliarAt(sequence), head);
        // An operation that has ended without committing has taken its mark away.
        doubts |= memory.getVolatileAt(next.place) ^ head;
        for (OpenRow row = set.first; row != next; row = row.next) {
            doubts |= memory.getVolatileAt(row.place) ^ row.version;
        }
        if ((doubts | (memory.getVolatileAt(eraPlace) ^ set.era)) != 0 || !mayAdvance.getAsBoolean()) {
            return false;
        }
        // Only now, since no familiar head is checked against the open rows.
        reader.learn(slot, sequence);
        memory.reached(RowBranch.CAUGHT_UP);
        return true;
    }
}
