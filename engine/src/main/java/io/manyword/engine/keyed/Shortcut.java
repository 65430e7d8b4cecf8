package io.manyword.engine.keyed;

import static io.manyword.engine.keyed.Shortcuts.LEAD;
import static io.manyword.engine.keyed.Shortcuts.WAYS;

import io.manyword.engine.values.ValueSpace;

/** One thread's use of a table's {@link Shortcuts} for one key at a time. Each look-up begins with {@link #aim}. */
public final class Shortcut {
    /** Rare branches. */
    public enum Branch {
        TOOK_SHORTCUT,
        COPIED_GUESSED_VALUE,
        OUTDATED_SHORTCUT
    }

    private static final int ENTRY_BITS = 21;
    private static final int LENGTH_BITS = 11;
    private static final int UNIT_BITS = 25;
    private static final int HINT_BITS = LENGTH_BITS + UNIT_BITS;

    /** The {@link #length} of a value that is at least so long. */
    public static final int LONG_VALUE = (1 << LENGTH_BITS) - 1;

    private static final int TAG_SHIFT = ENTRY_BITS + HINT_BITS;
    private static final long TAG_MASK = -1L << TAG_SHIFT;
    private static final long HINT_MASK = (1L << HINT_BITS) - 1;

    /** One miss in so many asks whether the table has outgrown its slots. */
    private static final int MISSES_BETWEEN_LOOKS = 256;

    /** The key's code. The upper half chooses the set, and the next bits are the tag. */
    private long mixed;

    /** The key's slot, and what that had. Zero if it has none. */
    private int at;

    private long word;

    /** A key that is absent would wait for its slot in vain, and such keys tend to come together. */
    private boolean lastWasAbsent;

    private int misses;

    /**
     * Begins to load the key's slot. The caller can encode the key while that takes.
     *
     * @param code a well mixed number that is the same for equal keys
     */
    public void aim(Shortcuts all, long code) {
        mixed = code;
        long[] slots = all.slots;
        if (slots.length == 0 || lastWasAbsent) {
            word = 0;
            return;
        }
        int set = setIn(slots, code);
        long tag = tagOf(code);
        // A branch on the slot would be mispredicted three times in four.
        int way = (int) ((hasTag(slots[set + 3], tag) & 3)
                | (hasTag(slots[set + 2], tag) & 2)
                | (hasTag(slots[set + 1], tag) & 1));
        long found = slots[set + way];
        at = set + way;
        word = found & hasTag(found, tag);
    }

    /** The index of the entry that probably has the key, or {@link HashIndex#NONE}. */
    public long entry() {
        return word == 0 ? HashIndex.NONE : (word >>> HINT_BITS) & ((1L << ENTRY_BITS) - 1);
    }

    /** The probable length of the key's value without a capacity, or zero. */
    public int length() {
        return (int) (word >>> UNIT_BITS) & LONG_VALUE;
    }

    /** Where that value's rest probably starts, as {@link ValueSpace#firstUnitOf} gives it. */
    public long firstUnit() {
        return word & ((1L << UNIT_BITS) - 1);
    }

    /** The key that was found, or added, has such a value now. */
    public void noteValue(Shortcuts all, int length, long firstUnit) {
        long hint = firstUnit >>> UNIT_BITS != 0 ? 0 : ((long) Math.min(length, LONG_VALUE) << UNIT_BITS) | firstUnit;
        long now = (word & ~HINT_MASK) | hint;
        if (now != word && word != 0) {
            store(all.slots, now);
        }
    }

    /** The key that was found is gone. */
    public void noteRemoval(Shortcuts all) {
        if (word != 0) {
            store(all.slots, 0);
        }
    }

    void noteAbsent() {
        lastWasAbsent = true;
        word = 0;
    }

    /** The key is in that entry, though its slot did not say so. */
    void noteEntry(Shortcuts all, long entry) {
        lastWasAbsent = false;
        word = 0;
        if (++misses % MISSES_BETWEEN_LOOKS == 0) {
            all.fitToTable();
        }
        long[] slots = all.slots;
        if (slots.length != 0 && entry >>> ENTRY_BITS == 0) {
            at = slotToTake(slots);
            word = tagOf(mixed) | (entry << HINT_BITS);
            slots[at] = word;
        }
    }

    /** The one with the key's tag, or an empty one, or any. */
    private int slotToTake(long[] slots) {
        int set = setIn(slots, mixed);
        int chosen = set + (misses & (WAYS - 1));
        for (int slot = set; slot < set + WAYS; slot++) {
            if (slots[slot] == 0) {
                chosen = slot;
            } else if (hasTag(slots[slot], tagOf(mixed)) != 0) {
                return slot;
            }
        }
        return chosen;
    }

    /** Another thread may have replaced the array. */
    private void store(long[] slots, long now) {
        if (at < slots.length) {
            slots[at] = now;
        }
    }

    private static int setIn(long[] slots, long mixed) {
        return LEAD + WAYS * (int) (((mixed >>> Integer.SIZE) * (slots.length >>> 2)) >>> Integer.SIZE);
    }

    private static long tagOf(long mixed) {
        return (mixed << Integer.SIZE) & TAG_MASK;
    }

    /** All ones or zero. */
    private static long hasTag(long slot, long tag) {
        return (((slot ^ tag) >>> TAG_SHIFT) - 1) >> (Long.SIZE - 1);
    }
}
