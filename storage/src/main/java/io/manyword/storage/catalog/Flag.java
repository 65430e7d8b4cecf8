package io.manyword.storage.catalog;

/**
 * The word of a catalog entry that its handles read before each use.
 *
 * <pre>
 * in use     the id of the last succession that has marked it, or zero:32  zero:32
 * replaced   the successor's id:32                                         REPLACED:32
 * dropped    DROPPED:64
 * </pre>
 *
 * <p>The id only grows. So a drop whose CAS succeeds knows that no rename has come since it read the word.
 */
public final class Flag {
    /** Many bits, so that no flipped one drops an object. */
    static final long DROPPED = 0x4445_5050_4F52_4444L;

    private static final int REPLACED = 0x5458_454E;

    private Flag() {}

    /** Whether the entry is neither dropped nor about to be replaced. */
    public static boolean isInUse(long flag) {
        return (int) flag == 0;
    }

    static boolean isReplaced(long flag) {
        return (int) flag == REPLACED;
    }

    static long idIn(long flag) {
        return flag >>> Integer.SIZE;
    }

    /** What the subject's flag must be before the succession is decided. */
    static long markOf(Catalog.Entry succession) {
        return inUseAfter(succession) | (succession.role().replaces() ? REPLACED : 0);
    }

    static long inUseAfter(Catalog.Entry succession) {
        return (long) succession.id() << Integer.SIZE;
    }
}
