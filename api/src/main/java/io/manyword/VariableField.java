package io.manyword;

import io.manyword.layout.FieldType;
import io.manyword.layout.Member;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.ValueSite;
import org.jspecify.annotations.Nullable;

/**
 * A field of text or bytes. With a capacity, every row has room for that many bytes. Without one it holds up to 64 MiB, and
 * takes room by its present length.
 */
public abstract sealed class VariableField extends Field permits TextField, BytesField {

    /** Null if it has a capacity. */
    final @Nullable ValueSite site;

    private final int capacity;

    VariableField(Place place, String kind, int capacity, @Nullable ValueSite site) {
        super(place, site == null ? kind + "(" + capacity + ")" : kind);
        this.capacity = site == null ? capacity : ValueSite.MAX_BYTES;
        this.site = site;
    }

    /** The most bytes that it holds, which is 67,108,864 (64 MiB) if its type names no capacity. */
    public final int capacity() {
        return capacity;
    }

    /** The position of the first byte, for a row that starts at word {@code start}. */
    final int firstByte(int start) {
        return (start + word) * Long.BYTES + shift / Byte.SIZE + FieldType.LENGTH_BYTES;
    }

    /** The row's copy has the field. */
    final int lengthIn(Row row) {
        return site instanceof Member member ? row.values().length(member) : length(row.copies.values, row.start);
    }

    private int length(long[] words, int start) {
        int length = (int) (words[start + word] >>> shift);
        if (length < 0 || length > capacity) {
            throw new InvalidStoreException(
                    "The store is damaged: " + this + " claims " + length + " bytes. Restore it from a copy.", null);
        }
        return length;
    }

    @Override
    final boolean reachIn(Row row, boolean changes) {
        return super.reachIn(row, changes) && reachBytes(row, length(row.copies.values, row.start), changes);
    }

    /** As {@link Row#reach}, for the words that a value of that length takes. */
    final boolean reachBytes(Row row, int length, boolean changes) {
        return row.reach(word, (firstByte(0) + length - 1) / Long.BYTES, changes);
    }

    /** As {@link ValueSite#wholeAt}. */
    final int wholeAt(long[] words, int start) {
        return site == null ? firstByte(start) : site.wholeAt(words, start);
    }

    /** How many of the wanted bytes a value of that length has from byte {@code from} on. */
    final int countFrom(int from, int length, int wanted) {
        if (from < 0 || wanted < 0) {
            throw new IndexOutOfBoundsException("Cannot read " + wanted + " bytes from byte " + from + " of " + this
                    + ". Neither may be negative.");
        }
        return Math.max(0, Math.min(wanted, length - from));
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
            throw new IllegalArgumentException(
                    "A value of " + length + " bytes is too long for " + this + ", which holds " + capacity
                            + (site == null
                                    ? ". Shorten it, or use a layout with a longer field."
                                    : " (64 MiB). Split it over several rows."));
        }
    }
}
