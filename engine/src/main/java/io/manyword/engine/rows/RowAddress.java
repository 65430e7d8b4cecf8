package io.manyword.engine.rows;

/**
 * Names a row wherever it lies, so that it means the same in a rebuilt store: the low 16 bits of the object's id, 4 bits
 * for which of its {@link RowArray}s, the id's high 8 bits, and 36 bits of index. The address of row i is that of row 0, plus i.
 */
public final class RowAddress {
    public static final int MAX_OBJECTS = 1 << 24;

    private static final int INDEX_BITS = 36;
    private static final int ARRAY_SHIFT = 44;
    private static final int LOW_ID_BITS = 16;
    private static final int HIGH_ID_MASK = (MAX_OBJECTS >> LOW_ID_BITS) - 1;
    private static final int ARRAY_BITS = 4;

    private RowAddress() {}

    public static long of(int objectId, int array, long index) {
        return ((long) objectId << (ARRAY_BITS + ARRAY_SHIFT))
                | ((long) array << ARRAY_SHIFT)
                | ((long) (objectId >>> LOW_ID_BITS) << INDEX_BITS)
                | index;
    }

    public static int objectId(long address) {
        return (int) (address >>> (ARRAY_BITS + ARRAY_SHIFT))
                | (((int) (address >>> INDEX_BITS) & HIGH_ID_MASK) << LOW_ID_BITS);
    }

    public static int array(long address) {
        return (int) (address >>> ARRAY_SHIFT) & ((1 << ARRAY_BITS) - 1);
    }

    public static long index(long address) {
        return address & ((1L << INDEX_BITS) - 1);
    }
}
