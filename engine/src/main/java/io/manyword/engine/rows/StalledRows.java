package io.manyword.engine.rows;

import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The rows of other clients' unfinished commits, for one large transaction. A marked or away row is never familiar, so each
 * would make the attempt check all its rows again, and reading the rows of a stopped large commit would take quadratic time.
 *
 * <p>So the attempt notes the versions of all of that commit's rows before one such check. A row that still has its noted
 * version later had it during that check too, since versions never come back.
 */
final class StalledRows {
    /** A mark, which no version is. */
    private static final long UNKNOWN = -1;

    /** For each row: four places in the map, of two words each, and its smaller self while it grows. */
    private static final int BYTES_PER_ROW = 96;

    private final Slots slots;
    private final Sighting sighting;
    private final HeapShare heap;
    private @Nullable Long2LongHashMap versions;
    private long checkedRows;

    StalledRows(Slots slots, Sighting sighting, HeapShare heap) {
        this.slots = slots;
        this.sighting = sighting;
        this.heap = heap;
    }

    /** Gives the row the version that it had before the attempt's last check, if that was noted. */
    boolean recall(OpenRow row) {
        row.version = versions == null ? UNKNOWN : versions.get(row.offset);
        return row.version != UNKNOWN;
    }

    /** Comes before a check of that many rows. It takes notes once the checks have cost as much as that does. */
    void beforeCheck(OpenRow cause, int rows) {
        sighting.look(cause.offset);
        long slot = sighting.isMarked() ? Head.slot(sighting.head) : holderOf(sighting.head, cause.words);
        if (slot < 0 || slot >= slots.limits.slots()) {
            return;
        }
        checkedRows += rows;
        int count = Descriptor.writtenCount(slots, (int) slot);
        if (count > RowSet.MANY_ROWS && checkedRows >= count) {
            checkedRows = 0;
            note((int) slot);
        }
    }

    void forget() {
        versions = null;
        checkedRows = 0;
    }

    /** Only a hint, since the buffer may have moved on. */
    private long holderOf(long head, int words) {
        return Head.isAway(head) ? Buffers.holder(slots, head, Buffers.sizeClass(words)) : Slots.NO_SLOT;
    }

    private void note(int slot) {
        long status = slots.status(slot);
        long descriptor = slots.get(slot, Slots.DESCRIPTOR_CELL);
        int count = Descriptor.writtenCount(slots, slot);
        for (int index = 0; index < count && Status.state(status) != Status.IDLE; index++) {
            long row = Descriptor.row(slots.region.getPlain(Descriptor.entry(slots, slot, descriptor, index)));
            if (!slots.stillHas(slot, status)) {
                return;
            }
            if (versions == null) {
                heap.take((long) HeapShare.STEP_ROWS * BYTES_PER_ROW);
                versions = new Long2LongHashMap(UNKNOWN);
            }
            long version = versionOf(row, slot, status);
            if (version == UNKNOWN) {
                return;
            }
            if (versions.put(row, version) == UNKNOWN && versions.size() % HeapShare.STEP_ROWS == 0) {
                heap.take((long) HeapShare.STEP_ROWS * BYTES_PER_ROW);
            }
        }
    }

    /** Unknown once that commit is over. It may have been the last to hold the row's object, whose space can then hold anything. */
    private long versionOf(long row, int slot, long status) {
        try {
            long version = sighting.look(row);
            return slots.stillHas(slot, status) ? version : UNKNOWN;
        } catch (RuntimeException e) {
            if (slots.stillHas(slot, status)) {
                throw e;
            }
            return UNKNOWN;
        }
    }
}
