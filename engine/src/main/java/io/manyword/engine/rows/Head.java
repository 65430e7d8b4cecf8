package io.manyword.engine.rows;

/**
 * Packs a row's head word.
 *
 * <pre>
 * 00 sequence:52 slot:10            in place: a mark until its operation commits, then the version; value at home
 * 01 sequence:52 slot:10            returned: a version; value at home
 * 10 tag:38 number:14 slot:10       away: a version; value in the buffer that {@link BufferNames} finds
 * 11 sequence:52 slot:10            pending: a mark that gives way to an away version, or to the old one
 * </pre>
 */
final class Head {
    static final int SLOT_BITS = 10;
    static final int BUFFER_NUMBER_BITS = 14;
    static final long SEQUENCE_MASK = (1L << 52) - 1;

    static final int KIND_SHIFT = 62;
    private static final long KIND_MASK = 3L << KIND_SHIFT;
    private static final long RETURNED = 1L << KIND_SHIFT;
    static final long AWAY = 2L << KIND_SHIFT;
    private static final long PENDING = 3L << KIND_SHIFT;

    private Head() {}

    static long inPlace(int slot, long sequence) {
        return (sequence << SLOT_BITS) | slot;
    }

    static long returned(int slot, long sequence) {
        return RETURNED | inPlace(slot, sequence);
    }

    static long pending(int slot, long sequence) {
        return PENDING | inPlace(slot, sequence);
    }

    /** Whether the operation with that in-place mark made this at-home version. */
    static boolean isFrom(long head, long mark) {
        return (head & ~RETURNED) == mark;
    }

    static boolean atHome(long head) {
        return head >= 0;
    }

    static boolean isInPlace(long head) {
        return (head & KIND_MASK) == 0;
    }

    static boolean isAway(long head) {
        return (head & KIND_MASK) == AWAY;
    }

    static boolean isPending(long head) {
        return (head & KIND_MASK) == PENDING;
    }

    static int slot(long head) {
        return (int) head & ((1 << SLOT_BITS) - 1);
    }

    static long sequence(long head) {
        return (head >>> SLOT_BITS) & SEQUENCE_MASK;
    }
}
