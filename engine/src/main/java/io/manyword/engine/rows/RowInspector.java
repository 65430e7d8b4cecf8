package io.manyword.engine.rows;

import io.manyword.engine.krmw.OwnerWord;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;

/** Reads rows for a check, and checks their heads and pins. It writes nothing, and gives up on a row that never rests. */
public final class RowInspector {
    /** From {@link #read}, for a row that changed during every try. It is a mark, which no version is. */
    public static final long BUSY = -1;

    private static final int TRIES = 1000;

    /** Further ahead is far behind, once sequence numbers have wrapped. */
    private static final long MAX_AHEAD = 1L << 40;

    private final Slots slots;
    private final Region region;
    private final Sighting sighting;
    private final EntryFinder entries;

    public RowInspector(Slots slots) {
        this.slots = slots;
        region = slots.region;
        sighting = new Sighting(slots);
        entries = new EntryFinder(slots);
    }

    /** Changes with every commit to the row, and never comes back. */
    public long version(long row) {
        return sighting.look(row);
    }

    /** Copies as much of a value of {@code words} words as the target holds, and returns its version or {@link #BUSY}. */
    public long read(long row, int words, long[] target) {
        for (int tries = 0; tries < TRIES; tries++) {
            long version = sighting.look(row);
            sighting.copyValue(words, 0, Math.min(words, target.length), target, 0);
            if (sighting.stillHolds()) {
                return version;
            }
        }
        return BUSY;
    }

    /** Throws if the row's head or pin does not fit the slot that it names, as in a copy that was taken during use. */
    public void checkHeadAndPin(long row, int words) {
        long version = sighting.look(row);
        if (Head.isAway(version)) {
            checkHolder(row, words, version);
        } else if (version != 0) {
            checkMaker(row, version);
        }
        long pin = region.getVolatile(row + RowFormat.PIN);
        if (pin != 0) {
            long status = slots.status(Head.slot(pin));
            if (OwnerWord.isForeign(pin) && isYetToBegin(Head.sequence(pin), status)) {
                throw new DamagedRegionException("a pin from the future", row + RowFormat.PIN);
            }
        }
    }

    private void checkMaker(long row, long version) {
        int slot = Head.slot(version);
        long status = slots.status(slot);
        if (isYetToBegin(Head.sequence(version), status)) {
            throw new DamagedRegionException("a version from the future", row);
        }
        if (Status.sequence(status) == Head.sequence(version)
                && entries.find(slot, row) == 0
                && slots.stillHas(slot, status)) {
            throw new DamagedRegionException("a version from an operation that does not write it", row);
        }
    }

    /** A row is away only while the operation that holds its home is unfinished. */
    private void checkHolder(long row, int words, long away) {
        long holder = Buffers.holder(slots, away, Buffers.sizeClass(words));
        boolean held = holder >= 0 && holder < slots.limits.slots();
        if (held) {
            long status = slots.status((int) holder);
            held = (Status.state(status) != Status.IDLE && entries.find((int) holder, row) != 0)
                    || !slots.stillHas((int) holder, status);
        }
        if (!held && sighting.stillHolds()) {
            throw new DamagedRegionException("a value in a spare buffer that no client will bring home", row);
        }
    }

    private static boolean isYetToBegin(long sequence, long status) {
        long ahead = (sequence - Status.sequence(status)) & Head.SEQUENCE_MASK;
        return ahead == 0 ? Status.state(status) == Status.IDLE : ahead < MAX_AHEAD;
    }
}
