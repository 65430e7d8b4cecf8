package io.manyword.engine.rows;

import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One client's searches of descriptors. An attempt looks at each marked row again for every further one that it opens, so
 * this remembers where rows lay in long descriptors. That is only a hint, which the entry itself must confirm.
 */
final class EntryFinder {
    private static final int SHORT_DESCRIPTOR = 32;
    private static final long UNKNOWN = Long.MAX_VALUE;

    private final Slots slots;
    private @Nullable Long2LongHashMap indexes;

    EntryFinder(Slots slots) {
        this.slots = slots;
    }

    /** The entry for {@code row} in the slot's descriptor, or zero. */
    long find(int slot, long row) {
        long descriptor = slots.get(slot, Slots.DESCRIPTOR_CELL);
        int count = Math.min(Descriptor.writtenCount(slots.get(slot, Slots.ENTRY_COUNT)), Limits.MAX_WRITTEN_ROWS);
        long hint = count <= SHORT_DESCRIPTOR || indexes == null ? UNKNOWN : indexes.get(row);
        long entry = hint < count ? entryOf(row, slot, descriptor, (int) hint) : 0;
        for (int index = 0; entry == 0 && index < count; index++) {
            entry = entryOf(row, slot, descriptor, index);
            if (entry != 0 && index >= SHORT_DESCRIPTOR) {
                remember(row, index);
            }
        }
        return entry;
    }

    /** Zero if the entry of that index is another row's. */
    private long entryOf(long row, int slot, long descriptor, int index) {
        long entry = Descriptor.entry(slots, slot, descriptor, index);
        return Descriptor.row(slots.region.getPlain(entry)) == row ? entry : 0;
    }

    private void remember(long row, int index) {
        if (indexes == null) {
            indexes = new Long2LongHashMap(UNKNOWN);
        } else if (indexes.size() == Limits.MAX_WRITTEN_ROWS) {
            indexes.clear();
        }
        indexes.put(row, index);
    }
}
