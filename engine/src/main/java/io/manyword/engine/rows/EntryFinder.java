package io.manyword.engine.rows;

import org.agrona.collections.Hashing;
import org.jspecify.annotations.Nullable;

/**
 * One client's searches of descriptors. A client that keeps searching a long one makes a hash table of it, so that going
 * through all rows of a large commit takes linear time. That is only a hint, which the entry itself must confirm.
 */
final class EntryFinder {
    /** A table is made once the searches have cost as much as this many passes through the descriptor. */
    private static final int PASSES_BEFORE_TABLE = 4;

    /** A descriptor that changes while it is read may show one row many times. */
    private static final int MOST_PROBES = 64;

    private final Slots slots;

    /** By slot: open addressing over an entry's index + 1. */
    private int @Nullable [] @Nullable [] tables;

    private long searched;

    EntryFinder(Slots slots) {
        this.slots = slots;
    }

    /** The entry for {@code row} in the slot's descriptor, or zero. */
    long find(int slot, long row) {
        long descriptor = slots.get(slot, Slots.DESCRIPTOR_CELL);
        int count = Descriptor.writtenCount(slots, slot);
        long entry = tables == null ? 0 : lookUp(tables, slot, descriptor, count, row);
        int index = 0;
        for (; entry == 0 && index < count; index++) {
            entry = entryOf(row, slot, descriptor, index);
        }
        if (index > RowSet.MANY_ROWS) {
            searched += index;
            if (searched > (long) PASSES_BEFORE_TABLE * count) {
                makeTable(slot, descriptor, count);
            }
        }
        return entry;
    }

    void shrink() {
        tables = null;
    }

    /** Drops a table that has no answer, since it is probably of an earlier operation. */
    private long lookUp(int[] @Nullable [] bySlot, int slot, long descriptor, int count, long row) {
        int[] table = bySlot[slot];
        for (int probe = 0; table != null && probe < MOST_PROBES; probe++) {
            int index = table[placeOf(row, probe, table)] - 1;
            long entry = index >= 0 && index < count ? entryOf(row, slot, descriptor, index) : 0;
            if (entry != 0) {
                return entry;
            }
        }
        bySlot[slot] = null;
        return 0;
    }

    private void makeTable(int slot, long descriptor, int count) {
        int[] table = new int[4 * Integer.highestOneBit(count)];
        for (int index = 0; index < count; index++) {
            long row = Descriptor.row(slots.region.getPlain(Descriptor.entry(slots, slot, descriptor, index)));
            int probe = 0;
            while (probe < MOST_PROBES && table[placeOf(row, probe, table)] != 0) {
                probe++;
            }
            table[placeOf(row, probe, table)] = index + 1;
        }
        if (tables == null) {
            tables = new int[slots.limits.slots()][];
        }
        tables[slot] = table;
        searched = 0;
    }

    private static int placeOf(long row, int probe, int[] table) {
        return (Hashing.hash(row) + probe) & (table.length - 1);
    }

    /** Zero if the entry of that index is another row's. */
    private long entryOf(long row, int slot, long descriptor, int index) {
        long entry = Descriptor.entry(slots, slot, descriptor, index);
        return Descriptor.row(slots.region.getPlain(entry)) == row ? entry : 0;
    }
}
