package io.manyword.engine.rows;

import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A client's side of its descriptor: describing an operation, and cleaning up after it.
 *
 * <p>The clean-up reads only the region and can be repeated from any point, so it is also how a slot is recovered
 * from a client that died, even from one that died recovering it.
 */
final class OwnOperation {
    private static final OutOfLine.Action<OwnOperation> CLEAN_UP = OwnOperation::cleanUpAfter;

    final int slot;
    final long statusOffset;
    final DescriptorWriter descriptor;

    /** The number of the operation being described or run. */
    long sequence;

    /** The last that has set up the descriptor ahead of a commit. */
    @Nullable
    PairCommit prepared;

    private final Slots slots;
    private final Region region;
    private final Helper helper;
    private final LogBuffer log;
    private final Sighting sighting;
    private final long statusPlace;
    private long describedCounts = -1;

    /** By size class: how many entries a pass through the descriptor has met. */
    private final int[] sparesMet = new int[Buffers.SIZE_CLASSES];

    OwnOperation(Slots slots, int slot, Helper helper, LogBuffer log) {
        this.log = log;
        this.slots = slots;
        this.region = slots.region;
        this.slot = slot;
        this.helper = helper;
        sighting = new Sighting(slots);
        statusOffset = slots.statusOffset(slot);
        statusPlace = region.locate(statusOffset, Slots.ENTRY_COUNT + Long.BYTES);
        descriptor = new DescriptorWriter(slots, slot);
    }

    /** Starts a new description. The slot must be idle. */
    void beginDescription(int written, int read) {
        // Readers of the last operation's entries and spares must see its status change before they change.
        VarHandle.storeStoreFence();
        long counts = Descriptor.counts(written, read);
        if (counts != describedCounts) {
            describedCounts = -1;
            region.setReleaseAt(statusPlace + Slots.ENTRY_COUNT, counts);
            describedCounts = counts;
        }
    }

    /** The mark that a solo operation puts in place of {@code expected}. */
    long markFor(long expected) {
        return Head.atHome(expected) ? Head.inPlace(slot, sequence) : Head.pending(slot, sequence);
    }

    /**
     * Skips the sequence number if it has come round to a version still in use, since its mark would not show. The commit must
     * then fail, because {@link Moment#isSaved} relies on each commit's running under the number at which it began.
     */
    boolean skipsVersionOf(RowSet set) {
        for (OpenRow row = set.first, end = set.end(); row != end; row = set.after(row)) {
            if (Head.isFrom(row.version, Head.inPlace(slot, sequence))) {
                region.reached(RowBranch.SKIPPED_RECURRING_VERSION);
                log.settle(false);
                advance();
                return true;
            }
        }
        return false;
    }

    /** Moves an idle slot on to its next sequence number. */
    void advance() {
        sequence = Status.next(sequence);
        region.setReleaseAt(statusPlace, Status.of(sequence, Status.IDLE));
    }

    /** Brings the slot from any state to idle. A contended operation must have been run to its end, if it began. */
    void recover() {
        long status = region.getVolatile(statusOffset);
        sequence = Status.sequence(status);
        if (Status.state(status) == Status.IDLE) {
            log.settle(false);
            if (sequence == 0) {
                advance();
            }
            return;
        }
        region.reached(RowBranch.TOOK_OVER_OPERATION);
        if (Status.state(status) == Status.SOLO) {
            abort();
        } else {
            cleanUp(status);
        }
    }

    /** Ends an undecided solo operation. Only its owner could commit it, so no CAS is needed. */
    void abort() {
        long aborted = Status.of(sequence, Status.ABORTED);
        region.setVolatile(statusOffset, aborted);
        cleanUp(aborted);
    }

    /** Removes a decided operation's marks, settles its record and its buffers, and leaves the slot idle. */
    void cleanUp(long status) {
        OutOfLine.run(CLEAN_UP, this, status);
    }

    private void cleanUpAfter(long status) {
        boolean committed = Status.isCommitted(status);
        boolean contended = Status.isContended(status);
        descriptor.forgetSpares();
        log.settle(committed);
        // A contended operation that failed has no marks left.
        int entries = contended && !committed
                ? 0
                : Descriptor.writtenCount(region.getPlainAt(statusPlace + Slots.ENTRY_COUNT));
        Arrays.fill(sparesMet, 0);
        for (int i = 0; i < entries; i++) {
            removeMark(Descriptor.entry(slots, slot, descriptor.offset, i), committed, contended);
        }
        boolean mayHoldHomes = contended || !committed;
        Arrays.fill(sparesMet, 0);
        for (int i = 0; i < entries && mayHoldHomes; i++) {
            long entry = Descriptor.entry(slots, slot, descriptor.offset, i);
            long target = region.getPlain(entry);
            int position = nextPosition(target);
            if (Head.atHome(region.getPlain(entry + Descriptor.EXPECTED))) {
                bringHome(target, position);
            }
        }
        advance();
    }

    /** Where the spare of a pass's next entry lies in its list. */
    private int nextPosition(long target) {
        int words = Descriptor.words(target);
        if (words < 1 || words > RowFormat.MAX_WORDS) {
            throw new DamagedRegionException("an unfinished commit with a broken description", statusOffset);
        }
        return sparesMet[Buffers.sizeClass(words)]++;
    }

    private void removeMark(long entry, boolean committed, boolean contended) {
        long target = region.getPlain(entry);
        long expected = region.getPlain(entry + Descriptor.EXPECTED);
        long spare = region.getPlain(entry + Descriptor.SPARE);
        long row = Descriptor.row(target);
        int position = nextPosition(target);
        if (contended || !Head.atHome(expected)) {
            replaceMark(row, Head.pending(slot, sequence), committed ? spare : expected);
        } else if (!committed) {
            replaceMark(row, Head.inPlace(slot, sequence), spare);
        }
        if (committed && !Head.atHome(expected)) {
            region.reached(RowBranch.COMMITTED_AWAY);
            descriptor.adopt(Descriptor.words(target), position, expected);
        }
    }

    private void replaceMark(long row, long mark, long version) {
        if (region.getVolatile(row) == mark) {
            region.compareAndSet(row, mark, version);
        }
    }

    /** If this slot holds the row's home, moves the value there and takes its buffer. */
    private void bringHome(long target, int position) {
        long row = Descriptor.row(target);
        int words = Descriptor.words(target);
        while (Head.isAway(sighting.look(row))) {
            long away = sighting.version;
            long buffer = Buffers.offsetOf(slots, away, Buffers.sizeClass(words));
            long holder = Buffers.holder(slots, away, Buffers.sizeClass(words));
            if (!sighting.stillHolds()) {
                continue;
            }
            if (holder != slot) {
                return;
            }
            if (sighting.isMarked()) {
                helper.removeMark(row);
                continue;
            }
            // Recorded before the CAS: if this client dies and the row is still held, the next one overwrites it.
            descriptor.adopt(words, position, away);
            VarHandle.storeStoreFence();
            Patch.copyHome(region, buffer, row, words);
            if (region.compareAndSet(row, away, Head.returned(slot, sequence))) {
                region.reached(RowBranch.BROUGHT_HOME);
                return;
            }
        }
    }
}
