package io.manyword.engine.keyed;

import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;

/**
 * Where one client last found some long keys. For a key that it uses often, that saves the way through the shard, the bucket and two
 * tables of segments, each step of which waits for the last. What it finds is only a guess, as with {@link HashIndex#guess}.
 */
public final class RecentKeys {
    /** The slots take 128 KiB, and so stay in the processor's second cache. */
    private static final int SLOT_BITS = 12;

    private static final int SLOT_WORDS = 4;
    private static final int KEY = 0;
    private static final int ADDRESS = 1;
    private static final int OFFSET = 2;
    private static final int PLACE = 3;

    /** Spreads neighbouring keys evenly. Keys that collide are merely looked up the long way. */
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    /** Once misses lead by so many, which is more than filling the slots takes, most keys are not recent ones. */
    private static final int MOST_LEAD = 2 << SLOT_BITS;

    /** The slots would then only crowd the cache, so they are left alone for so many guesses. */
    private static final int REST = 64 * MOST_LEAD;

    // Of the entry that the last guess found.
    public long address;
    public long place;

    private final Region region;

    /** Empty until a key is found. */
    private long[] slots = new long[0];

    /** How far hits lead misses. */
    private long score;

    private int resting;

    public RecentKeys(Region region) {
        this.region = region;
    }

    /** The offset of the entry that probably has the key, or zero. The caller has seen the table alive. */
    public long guess(HashIndex index, long key, long seed) {
        if (resting > 0) {
            resting--;
            return lookUp(index, key, seed);
        }
        int at = (int) (((key + seed) * GOLDEN_RATIO) >>> (Long.SIZE - SLOT_BITS)) * SLOT_WORDS;
        long[] known = slots;
        if (at + PLACE < known.length && known[at + KEY] == key && index.isAddressOfEntry(known[at + ADDRESS])) {
            long home = known[at + PLACE] + RowFormat.HOME;
            // The key may have been removed since. Another key's entry would join the transaction, and count towards
            // its limits.
            if (region.getPlainAt(home + IndexFormat.KEY * Long.BYTES) == key
                    && IndexFormat.isLive(region.getPlainAt(home + IndexFormat.STATE * Long.BYTES))) {
                score++;
                address = known[at + ADDRESS];
                place = known[at + PLACE];
                return known[at + OFFSET];
            }
        }
        long offset = lookUp(index, key, seed);
        if (offset != 0) {
            remember(at, key, offset);
        }
        return offset;
    }

    private long lookUp(HashIndex index, long key, long seed) {
        long number = index.guess(Key.hashOf(key, seed));
        long offset = index.entryOffset(number);
        if (offset != 0) {
            place = index.placeOfEntry(offset);
            address = index.firstEntryAddress + number;
        }
        return offset;
    }

    private void remember(int at, long key, long offset) {
        if (slots.length == 0) {
            slots = new long[SLOT_WORDS << SLOT_BITS];
        }
        slots[at + PLACE] = place;
        slots[at + OFFSET] = offset;
        slots[at + ADDRESS] = address;
        slots[at + KEY] = key;
        score = Math.min(score, MOST_LEAD) - 1;
        if (score < -MOST_LEAD) {
            score = 0;
            resting = REST;
        }
    }
}
