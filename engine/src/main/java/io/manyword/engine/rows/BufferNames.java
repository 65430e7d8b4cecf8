package io.manyword.engine.rows;

/**
 * How an away version names a buffer. Its number field has room for one <em>page</em> of a slot's buffers, and a slot has
 * up to 16. The page goes above the slot's number, into the bits of the slot field that the store's slots leave unused.
 * With more than 64 slots those are too few, and the rest goes into the top of the tag.
 *
 * <p>A name on the first page is thus what format version 1 wrote. A store from that version may hold any tag, so it lends
 * no bits of it, and has fewer pages instead.
 */
final class BufferNames {
    static final int PAGE_NUMBERS = 1 << Head.BUFFER_NUMBER_BITS;

    private static final int PAGE_BITS = 4;
    private static final int TAG_SHIFT = Head.SLOT_BITS + Head.BUFFER_NUMBER_BITS;

    /** How many buffers of one size a slot can name, and so how many rows a commit can write. */
    final int count;

    private final int slotBits;
    private final int tagEnd;
    private final long tagMask;

    BufferNames(Limits limits) {
        int needed = Integer.SIZE - Integer.numberOfLeadingZeros(limits.slots() - 1);
        slotBits = Math.max(needed, Head.SLOT_BITS - PAGE_BITS);
        int unused = Head.SLOT_BITS - slotBits;
        int lent = limits.fromVersion1() ? 0 : PAGE_BITS - unused;
        count = PAGE_NUMBERS << (unused + lent);
        tagEnd = Head.KIND_SHIFT - lent;
        tagMask = (1L << tagEnd) - (1L << TAG_SHIFT);
    }

    long away(int slot, int number, long tag) {
        long list = ((long) (number / PAGE_NUMBERS) << slotBits) | slot;
        return Head.AWAY
                | ((list >>> Head.SLOT_BITS) << tagEnd)
                | ((tag << TAG_SHIFT) & tagMask)
                | ((long) (number % PAGE_NUMBERS) << Head.SLOT_BITS)
                | Head.slot(list);
    }

    /** The version under which the same buffer is published next. */
    long nextTag(long away) {
        return (away & ~tagMask) | ((away + (1L << TAG_SHIFT)) & tagMask);
    }

    int slot(long away) {
        return (int) away & ((1 << slotBits) - 1);
    }

    int number(long away) {
        int list = (int) ((away & ~Head.AWAY) >>> tagEnd) << Head.SLOT_BITS | Head.slot(away);
        return (list >>> slotBits) * PAGE_NUMBERS + ((int) (away >>> Head.SLOT_BITS) & (PAGE_NUMBERS - 1));
    }
}
