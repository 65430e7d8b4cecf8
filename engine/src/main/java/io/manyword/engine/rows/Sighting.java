package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;

/** One client's reusable look at a row, which sees through a mark without writing anything. */
final class Sighting {
    private static final OutOfLine.Action<Sighting> LOOK = Sighting::lookUntilStill;

    private final Slots slots;
    private final Region region;
    private final EntryFinder entries;
    private long row;

    /** The head as it was read. */
    long head;

    /** The status of the slot that the head names; not read for an away head. */
    long status;

    /** The row's version: the head, or what the head hides or promises if it is a mark. */
    long version;

    /** The spare of the operation whose mark this is. */
    long spare;

    Sighting(Slots slots) {
        this.slots = slots;
        this.region = slots.region;
        entries = new EntryFinder(slots);
    }

    /** Returns a version that the row had during the call. It retries only if another client takes a step. */
    long look(long row) {
        OutOfLine.run(LOOK, this, row);
        return version;
    }

    void shrink() {
        entries.shrink();
    }

    boolean isMarked() {
        return version != head;
    }

    /** Copies {@code count} words of the value of {@link #version}, from word {@code first} on. They count only if {@link #stillHolds}. */
    void copyValue(int words, int first, int count, long[] target, int start) {
        long place = isMarked() && Head.isInPlace(head) ? spare : version;
        long value = row + RowFormat.HOME;
        if (!Head.atHome(place)) {
            long buffer = Buffers.offsetOf(slots, place, Buffers.sizeClass(words));
            long parts = Patch.partsIn(region, buffer, words);
            if (parts != 0) {
                Patch.read(region, buffer, parts, row, words, first, count, target, start);
                return;
            }
            value = buffer + Buffers.VALUE;
        }
        region.readPlain(value + (long) first * Long.BYTES, target, start, count);
    }

    boolean stillHolds() {
        VarHandle.acquireFence();
        // An in-place mark stays after its commit, when the spare is reused, so the head alone is not enough.
        return region.getVolatile(row) == head && (!isMarked() || slots.status(Head.slot(head)) == status);
    }

    private void lookUntilStill(long offset) {
        row = offset;
        while (!tryToLook()) {
            Thread.onSpinWait();
        }
    }

    private boolean tryToLook() {
        head = region.getVolatile(row);
        version = head;
        if (Head.isAway(head)) {
            return true;
        }
        int slot = Head.slot(head);
        status = slots.status(slot);
        boolean running = Status.sequence(status) == Head.sequence(head) && Status.state(status) != Status.IDLE;
        boolean committed = Status.isCommitted(status);
        if (running && (Head.isPending(head) || (Head.isInPlace(head) && !committed))) {
            // With no entry, the head is a version so old that the slot's sequence numbers have come round to it.
            long entry = entries.find(slot, row);
            if (entry != 0) {
                spare = region.getPlain(entry + Descriptor.SPARE);
                version = committed ? spare : region.getPlain(entry + Descriptor.EXPECTED);
            }
            if (!slots.stillHas(slot, status)) {
                return false;
            }
        }
        // An operation that ended between the two reads may have aborted; then it took its mark away.
        if (region.getVolatile(row) != head) {
            return false;
        }
        if (Head.isPending(version)) {
            throw new DamagedRegionException("a row marked by an operation that does not exist", row);
        }
        return true;
    }
}
