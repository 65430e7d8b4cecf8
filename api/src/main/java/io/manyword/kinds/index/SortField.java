package io.manyword.kinds.index;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.layout.FieldType;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.storage.errors.StorageException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One field of an index, or one part of the table's key, as words that sort as its values do. A field that may be null starts
 * with one more word, which is 0 for null and 1 for a value.
 *
 * @param type for text or bytes without a capacity, it has the capacity that the index gives them
 * @param offset the byte of an entry row at which its value starts; for text and bytes, the first of those
 * @param lengthOffset the byte at which the field starts, which for text and bytes is their length, or {@link #KEY_LENGTH}
 * @param presenceBit its bit in an entry row, or {@link RowShape#NEVER_NULL}
 * @param firstWord where it starts in a sort key
 * @param site within an entry row, if it has no capacity there
 */
record SortField(
        String name,
        FieldType type,
        int offset,
        int lengthOffset,
        int presenceBit,
        boolean descending,
        int firstWord,
        @Nullable ValueSite site) {
    /** A key that is just text or bytes has its length in the entry's state. */
    static final int KEY_LENGTH = -1;

    /** The longest value without a capacity that an index takes, unless its definition says otherwise. */
    static final int USUAL_BYTES = 256;

    /** After the bytes and their padding of zeros comes the length, which puts "a" before "a\0". */
    private static final int LENGTH_BYTES = 2;

    private static final int LENGTH_MASK = 0xFFFF;

    int words() {
        return valueWord() - firstWord + (type.hasLength() ? Key.wordsFor(type.size() + LENGTH_BYTES) : 1);
    }

    /** Where its value starts in a sort key. */
    private int valueWord() {
        return presenceBit == RowShape.NEVER_NULL ? firstWord : firstWord + 1;
    }

    /** Whether it is a whole word that sorts as it is. */
    boolean isPlain() {
        return (type.form() == FieldType.Form.LONG || type.form() == FieldType.Form.DECIMAL) && !type.nullable();
    }

    int endWord() {
        return firstWord + words();
    }

    SortField at(int word, boolean isDescending) {
        return new SortField(name, type, offset, lengthOffset, presenceBit, isDescending, word, site);
    }

    /** Only if it has a site. */
    SortField holding(int bytes) {
        FieldType sized = new FieldType(type.form(), bytes, type.nullable());
        return new SortField(name, sized, offset, lengthOffset, presenceBit, descending, firstWord, site);
    }

    /** The length of its value in an entry row, if the index has no room for that. Otherwise zero. */
    int excessiveLength(long[] entry, int start, WholeValues values) {
        int length = site == null ? 0 : values.lengthOf(site, entry, start);
        return length > type.size() ? length : 0;
    }

    /** The words of an entry row that it is made from. */
    IntStream sourceWords() {
        int first = type.hasLength() && lengthOffset != KEY_LENGTH ? lengthOffset : offset;
        IntStream value = site != null
                ? site.sourceWords()
                : IntStream.rangeClosed(first / Long.BYTES, (offset + type.valueBytes() - 1) / Long.BYTES);
        return type.nullable() ? IntStream.concat(value, IntStream.of(presenceBit / Long.SIZE)) : value;
    }

    /** Fills in its words of a sort key, from the entry row that starts at {@code start}. */
    void encode(long[] entry, int start, long[] key, WholeValues values) {
        encodePresence(!RowShape.isNull(presenceBit, entry, start), key);
        if (site != null) {
            int length = Math.max(0, Math.min(values.lengthOf(site, entry, start), type.size()));
            int at = site.wholeAt(entry, start);
            if (at != ValueSite.OUTSIDE) {
                encodeBytes(entry, at, length, key);
            } else {
                encodeBytes(values.firstBytes(site, entry, start, length), 0, length, key);
            }
            return;
        }
        if (type.hasLength()) {
            int length = lengthOffset == KEY_LENGTH
                    ? IndexFormat.keyLength(entry[start + IndexFormat.STATE])
                    : (int) bitsAt(entry, start, lengthOffset);
            if (length < 0 || length > type.size()) {
                throw StorageException.invalid("The store is damaged: " + name + ":" + type + " claims " + length
                        + " bytes. Restore it from a copy.");
            }
            encodeBytes(entry, start * Long.BYTES + offset, length, key);
            return;
        }
        long bits = bitsAt(entry, start, offset);
        encodeNumber(
                switch (type.form()) {
                    case INT -> (int) bits;
                    case BOOLEAN -> bits & 1;
                    case DOUBLE -> sortable(Double.longBitsToDouble(bits));
                    default -> bits;
                },
                key);
    }

    void encodePresence(boolean present, long[] key) {
        if (presenceBit != RowShape.NEVER_NULL) {
            long flag = present ? 1 : 0;
            key[firstWord] = descending ? ~flag : flag;
        }
    }

    boolean isNull(long[] key) {
        return presenceBit != RowShape.NEVER_NULL && key[firstWord] == (descending ? ~0 : 0);
    }

    void encodeNumber(long number, long[] key) {
        key[valueWord()] = descending ? ~number : number;
    }

    /** The bytes start at byte {@code first} of {@code source}. */
    void encodeBytes(long[] source, int first, int length, long[] key) {
        long flip = descending ? Long.MAX_VALUE : Long.MIN_VALUE;
        int end = endWord();
        for (int word = valueWord(), done = 0; word < end; word++, done += Long.BYTES) {
            key[word] = Long.reverseBytes(eightBytes(source, first + done, length - done)) ^ flip;
        }
        key[end - 1] ^= length;
    }

    /** Only for a part of the table's key, which is never a double. */
    Object decode(long[] key) {
        if (!type.hasLength()) {
            return KeyFormat.valueOf(type, decodeNumber(key));
        }
        return KeyFormat.valueOf(type, decodeBytes(key));
    }

    byte[] decodeBytes(long[] key) {
        long flip = descending ? Long.MAX_VALUE : Long.MIN_VALUE;
        byte[] bytes = new byte[Math.min(type.size(), (int) (key[endWord() - 1] ^ flip) & LENGTH_MASK)];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte)
                    (Long.reverseBytes(key[valueWord() + i / Long.BYTES] ^ flip) >>> (i % Long.BYTES * Byte.SIZE));
        }
        return bytes;
    }

    long decodeNumber(long[] key) {
        return descending ? ~key[valueWord()] : key[valueWord()];
    }

    /** The two zeros tie, and every NaN comes after infinity. */
    static long sortable(double value) {
        long bits = Double.doubleToLongBits(value + 0.0);
        return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
    }

    /** As an index's definition spells it. */
    @Override
    public String toString() {
        return name
                + (site != null && type.size() != USUAL_BYTES ? "(" + type.size() + ")" : "")
                + (descending ? " desc" : "");
    }

    private static long bitsAt(long[] entry, int start, int offset) {
        return entry[start + offset / Long.BYTES] >>> (offset % Long.BYTES * Byte.SIZE);
    }

    /** Zeros stand for the bytes beyond {@code left}. */
    private static long eightBytes(long[] source, int at, int left) {
        if (left <= 0) {
            return 0;
        }
        int skipped = at % Long.BYTES;
        long bytes = source[at / Long.BYTES] >>> (skipped * Byte.SIZE);
        if (skipped > 0 && left > Long.BYTES - skipped) {
            bytes |= source[at / Long.BYTES + 1] << (Long.SIZE - skipped * Byte.SIZE);
        }
        return left >= Long.BYTES ? bytes : bytes & ((1L << (left * Byte.SIZE)) - 1);
    }
}
