package io.manyword;

import io.manyword.layout.FieldType;
import io.manyword.layout.PackedBytes;

/** A field of up to so many bytes: a 32-bit length, the bytes, then zeros. */
public abstract sealed class VariableField extends Field permits TextField, BytesField {

    private final int capacity;

    VariableField(Place place, String kind, int capacity) {
        super(place, kind + "(" + capacity + ")");
        this.capacity = capacity;
    }

    /** The most bytes that it holds. */
    public final int capacity() {
        return capacity;
    }

    /** The position of the first byte, for a row that starts at word {@code start}. */
    final int firstByte(int start) {
        return (start + word) * Long.BYTES + shift / Byte.SIZE + FieldType.LENGTH_BYTES;
    }

    final int length(long[] words, int start) {
        int length = (int) (words[start + word] >>> shift);
        if (length < 0 || length > capacity) {
            throw new InvalidStoreException(
                    "The store is damaged: " + this + " claims " + length + " bytes. Restore it from a copy.", null);
        }
        return length;
    }

    /** Zeroes what lies beyond the new length, so that equal values are equal words. */
    final void setLength(long[] words, int start, int length) {
        int first = firstByte(start);
        for (int at = first + length, end = first + length(words, start); at < end; at++) {
            PackedBytes.put(words, at, 0);
        }
        words[start + word] = (words[start + word] & ~(0xFFFF_FFFFL << shift)) | ((long) length << shift);
    }

    final void checkFits(long length) {
        if (length > capacity) {
            throw new IllegalArgumentException("A value of " + length + " bytes is too long for " + this
                    + ", which holds " + capacity + ". Shorten it, or use a layout with a longer field.");
        }
    }
}
