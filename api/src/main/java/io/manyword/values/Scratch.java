package io.manyword.values;

/** Working arrays that are reused, so that copies allocate nothing, unless one outsize value would keep them large. */
public final class Scratch {
    private static final int KEPT_BYTES = 1 << 20;

    static final byte[] NONE = new byte[0];

    private byte[] kept = NONE;

    /** At least that long. Its content is lost at the next call. */
    public byte[] of(int length) {
        if (length > KEPT_BYTES) {
            return new byte[length];
        }
        kept = fitted(kept, length);
        return kept;
    }

    boolean keeps(byte[] array) {
        return array == kept;
    }

    /** The array itself, unless it is too short or wastefully long. */
    static byte[] fitted(byte[] array, int length) {
        if (array.length >= length && (array.length <= KEPT_BYTES || array.length / 2 <= length)) {
            return array;
        }
        return new byte[length > KEPT_BYTES ? length : Math.max(length, Math.min(KEPT_BYTES, 2 * array.length))];
    }
}
