package io.manyword.kinds.shape;

import io.manyword.layout.Cell;
import io.manyword.layout.FieldType;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.RowShape;
import io.manyword.storage.errors.StorageException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads and writes one field of any type in a row's words. */
final class FieldSlot {
    final RowShape.Place place;
    final boolean hasLength;
    final int capacity;
    final @Nullable Cell cell;

    final int word;
    private final int endWord;
    private final int shift;

    /** The bits of a word that the number, or the length, leaves to others. */
    private final int spareBits;

    private final int presenceBit;

    FieldSlot(RowShape.Place place) {
        this.place = place;
        FieldType type = place.type();
        hasLength = type.hasLength();
        cell = place.cell();
        capacity = cell != null ? Cell.MAX_BYTES : type.size();
        word = place.offset() / Long.BYTES;
        shift = place.offset() % Long.BYTES * Byte.SIZE;
        spareBits = Long.SIZE - Byte.SIZE * (hasLength ? FieldType.LENGTH_BYTES : type.valueBytes());
        endWord = 1 + (cell != null ? cell.referenceWord(0) : (firstByte(0) + capacity - 1) / Long.BYTES);
        presenceBit = place.presenceBit();
    }

    boolean isNull(long[] words, int start) {
        return RowShape.isNull(presenceBit, words, start);
    }

    void setPresent(RowAt row, boolean present) {
        if (presenceBit != RowShape.NEVER_NULL) {
            RowShape.setPresent(presenceBit, row.copies().values, row.start(), present);
        }
    }

    long number(long[] words, int start) {
        return words[start + word] << (spareBits - shift) >> spareBits;
    }

    void setNumber(long[] words, int start, long number) {
        long mask = -1L >>> spareBits << shift;
        words[start + word] = (words[start + word] & ~mask) | (number << shift & mask);
    }

    int length(long[] words, int start) {
        long length = number(words, start);
        if (length < 0 || length > capacity) {
            throw StorageException.invalid(
                    "The store is damaged: " + place + " claims " + length + " bytes. Restore it from a copy.");
        }
        return (int) length;
    }

    /** True only if two rows of the same object certainly have the same text or bytes here. */
    boolean isEqual(long[] one, int oneStart, long[] other, int otherStart) {
        return Arrays.equals(one, oneStart + word, oneStart + endWord, other, otherStart + word, otherStart + endWord);
    }

    void read(RowAt row, byte[] target, int length) {
        if (cell != null) {
            row.values().read(cell, 0, target, 0, length);
        } else {
            PackedBytes.copyOut(row.copies().values, firstByte(row.start()), target, 0, length);
        }
    }

    void write(RowAt row, byte[] source, int length) {
        if (cell != null) {
            row.values().set(cell, source, 0, length);
            return;
        }
        long[] words = row.copies().values;
        int first = firstByte(row.start());
        for (int at = first + length, end = first + length(words, row.start()); at < end; at++) {
            PackedBytes.put(words, at, 0);
        }
        setNumber(words, row.start(), length);
        PackedBytes.copyIn(source, 0, words, first, length);
    }

    private int firstByte(int start) {
        return start * Long.BYTES + place.offset() + FieldType.LENGTH_BYTES;
    }
}
