package io.manyword.engine.rows;

/**
 * Names a row wherever it lies, so that it means the same in a rebuilt store: 16 bits of object id, 4 bits for which
 * of the object's {@link RowArray}s, and 44 bits of index. The address of row i is that of row 0, plus i.
 */
public final class RowAddress {
    private static final int INDEX_BITS = 44;
    private static final int ARRAY_BITS = 4;

    private RowAddress() {}

    public static long of(int objectId, int array, long index) {
        return ((long) objectId << (ARRAY_BITS + INDEX_BITS)) | ((long) array << INDEX_BITS) | index;
    }

    public static int objectId(long address) {
        return (int) (address >>> (ARRAY_BITS + INDEX_BITS));
    }

    public static int array(long address) {
        return (int) (address >>> INDEX_BITS) & ((1 << ARRAY_BITS) - 1);
    }

    public static long index(long address) {
        return address & ((1L << INDEX_BITS) - 1);
    }
}
