package io.manyword.engine.keyed;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;

/**
 * Where one client last found some long keys. For a key that it uses often, that saves the way through the shard, the bucket and two
 * tables of segments, each step of which waits for the last. What it finds is only a guess, as with {@link HashIndex#guess}.
 */
public final class RecentKeys {
    /** 128 KiB, which stay in the processor's second cache. */
    private static final int SLOTS = 1 << 13;

    /** An offset has 40 bits, whose lowest 5 are zero. That leaves room below for an object's id plus one. */
    private static final int OFFSET_SHIFT = 24;

    private static final long OWNER_MASK = 2L * RowAddress.MAX_OBJECTS - 1;

    /** The address of the entry that {@link #guess} found last. */
    public long address;

    private final Region region;

    /** Two words for each slot: the entry's offset and its table; its number, and the low half of its key's hash. */
    private long[] slots = new long[2];

    public RecentKeys(Region region) {
        this.region = region;
    }

    /** The offset of the entry that probably has the key, or zero. The caller has seen the table alive. */
    public long guess(HashIndex index, long key, long seed) {
        long hash = Key.hashOf(key, seed);
        long[] known = slots;
        int at = slotOf(hash, known);
        long site = known[at & ~1];
        long name = known[at];
        if ((site & OWNER_MASK) == index.owner && (int) name == (int) hash) {
            long offset = (site & ~OWNER_MASK) >>> OFFSET_SHIFT;
            long home = region.relocate(offset) + RowFormat.HOME;
            // The key may have been removed since. Another key's entry would join the transaction, and count towards
            // its limits.
            if (region.getPlainAt(home + IndexFormat.KEY * Long.BYTES) == key
                    && IndexFormat.isLive(region.getPlainAt(home))) {
                address = index.firstEntryAddress + (name >>> Integer.SIZE);
                return offset;
            }
        }
        return lookUp(index, hash);
    }

    private long lookUp(HashIndex index, long hash) {
        long number = index.guess(hash);
        long offset = index.entryOffset(number);
        if (offset != 0) {
            if (slots.length < SLOTS) {
                slots = new long[2 * SLOTS];
            }
            int at = slotOf(hash, slots);
            slots[at & ~1] = (offset << OFFSET_SHIFT) | index.owner;
            slots[at] = (number << Integer.SIZE) | Integer.toUnsignedLong((int) hash);
            address = index.firstEntryAddress + number;
        }
        return offset;
    }

    /** The slot's second word. */
    private static int slotOf(long hash, long[] slots) {
        return ((int) (hash >>> Integer.SIZE) | 1) & (slots.length - 1);
    }
}
