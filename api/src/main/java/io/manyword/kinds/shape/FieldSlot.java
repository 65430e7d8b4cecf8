package io.manyword.kinds.shape;

import io.manyword.layout.Cell;
import io.manyword.layout.FieldType;
import io.manyword.layout.Member;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.storage.errors.StorageException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads and writes one field of any type in a row's words. */
final class FieldSlot {
    final RowShape.Place place;
    final boolean hasLength;
    final int capacity;
    final @Nullable ValueSite site;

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
        site = place.site();
        capacity = site != null ? ValueSite.MAX_BYTES : type.size();
        word = place.offset() / Long.BYTES;
        shift = place.offset() % Long.BYTES * Byte.SIZE;
        spareBits = Long.SIZE - Byte.SIZE * (hasLength ? FieldType.LENGTH_BYTES : type.valueBytes());
        endWord = 1 + (site instanceof Cell cell ? cell.referenceWord(0) : (firstByte(0) + capacity - 1) / Long.BYTES);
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

    int length(RowAt row) {
        if (site instanceof Member member) {
            return row.values().length(member);
        }
        long length = number(row.copies().values, row.start());
        if (length < 0 || length > capacity) {
            throw StorageException.invalid(
                    "The store is damaged: " + place + " claims " + length + " bytes. Restore it from a copy.");
        }
        return (int) length;
    }

    /** True only if the row certainly has the same text or bytes here as in its earlier words. */
    boolean isUnchanged(RowAt row, long[] earlier, int earlierStart) {
        long[] now = row.copies().values;
        int start = row.start();
        if (site instanceof Member member) {
            int rest = member.restLength(now, start, row.values());
            return rest > 0
                    && rest == member.restLength(earlier, earlierStart, row.values())
                    && member.reference(now, start, row.values())
                            == member.reference(earlier, earlierStart, row.values());
        }
        return Arrays.equals(now, start + word, start + endWord, earlier, earlierStart + word, earlierStart + endWord);
    }

    void read(RowAt row, byte[] target, int length) {
        if (site != null) {
            row.values().read(site, 0, target, 0, length);
        } else {
            PackedBytes.copyOut(row.copies().values, firstByte(row.start()), target, 0, length);
        }
    }

    void write(RowAt row, byte[] source, int length) {
        if (site != null) {
            row.values().set(site, source, 0, length);
            return;
        }
        long[] words = row.copies().values;
        int first = firstByte(row.start());
        for (int at = first + length, end = first + length(row); at < end; at++) {
            PackedBytes.put(words, at, 0);
        }
        setNumber(words, row.start(), length);
        PackedBytes.copyIn(source, 0, words, first, length);
    }

    private int firstByte(int start) {
        return start * Long.BYTES + place.offset() + FieldType.LENGTH_BYTES;
    }
}
