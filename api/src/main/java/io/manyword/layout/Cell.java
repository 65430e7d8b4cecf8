package io.manyword.layout;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.values.Rests;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The words that a key without a capacity has in its row, or such a field, or the bundle of several {@link Member members}. A
 * short value lies there whole. Of a long one they hold the first bytes, and in their last word a reference to the <em>rest</em>.
 *
 * @param word the word that has the length
 */
public record Cell(int word, int words, boolean isText, boolean isKey) implements ValueSite {
    /** Of the cell of a layout with no other fields. */
    public static final int USUAL_WORDS = 8;

    private static final int FEWEST_WORDS = 6;
    private static final int ALIGNMENT_WORDS = RowFormat.ALIGNMENT / Long.BYTES;

    /** The cell of a keyed table's entry, which takes in the entry's state. */
    public static Cell ofKey(boolean isText) {
        return new Cell(IndexFormat.STATE, IndexFormat.KEY + IndexFormat.LONG_KEY_WORDS, isText, true);
    }

    /** A layout's cell, after so many words of other fields. It has 6 to 9 words, so that a keyed table's entry needs no padding. */
    static Cell after(int word, boolean isText) {
        return new Cell(word, FEWEST_WORDS + Math.floorMod(-word - FEWEST_WORDS, ALIGNMENT_WORDS), isText, false);
    }

    @Override
    public Cell movedBy(int distance) {
        return new Cell(word + distance, words, isText, isKey);
    }

    /** The longest value that lies in the cell whole. */
    public int inlineBytes() {
        return words * Long.BYTES - leadBytes();
    }

    /** How much of a long value lies in the cell. */
    public int prefixBytes() {
        return isKey ? IndexFormat.LONG_KEY_HASH * Long.BYTES : inlineBytes() - Long.BYTES;
    }

    public int firstByte(int start) {
        return (start + word) * Long.BYTES + leadBytes();
    }

    public int referenceWord(int start) {
        return start + word + words - 1;
    }

    @Override
    public int length(long[] row, int start, Rests rests) {
        return length(row, start);
    }

    public int length(long[] row, int start) {
        long lead = row[start + word];
        if (isKey) {
            return IndexFormat.isLive(lead) ? IndexFormat.keyLength(lead) : 0;
        }
        return (int) lead;
    }

    @Override
    public int wholeAt(long[] row, int start) {
        return restLength(row, start) == 0 ? firstByte(start) : OUTSIDE;
    }

    @Override
    public int restLength(long[] row, int start, Rests rests) {
        return restLength(row, start);
    }

    public int restLength(long[] row, int start) {
        return restLengthFor(length(row, start));
    }

    /** How many bytes of a value of that length lie outside the row. */
    public int restLengthFor(int length) {
        return length > inlineBytes() ? length - prefixBytes() : 0;
    }

    @Override
    public long reference(long[] row, int start, Rests rests) {
        return row[referenceWord(start)];
    }

    @Override
    public boolean read(long[] row, int start, int from, byte[] target, int offset, int count, Rests rests) {
        int rest = restLength(row, start);
        int inCell = rest == 0 ? count : Math.max(0, Math.min(count, prefixBytes() - from));
        PackedBytes.copyOut(row, firstByte(start) + (inCell == 0 ? 0 : from), target, offset, inCell);
        return inCell == count
                || rests.read(
                        row[referenceWord(start)],
                        rest,
                        from + inCell - prefixBytes(),
                        target,
                        offset + inCell,
                        count - inCell);
    }

    /** Makes the cell of a field or a bundle hold that value, with the reference to its rest or else zero. */
    public void fill(long[] row, int start, byte[] source, int offset, int length, long reference) {
        Arrays.fill(row, start + word, referenceWord(start), 0);
        row[start + word] = length;
        row[referenceWord(start)] = reference;
        PackedBytes.copyIn(source, offset, row, firstByte(start), length - restLengthFor(length));
    }

    @Override
    public IntStream sourceWords() {
        return IntStream.range(word, word + words);
    }

    int bytesInRow(long[] row, int start) {
        int length = length(row, start);
        return length - restLengthFor(length);
    }

    private int leadBytes() {
        return isKey ? Long.BYTES : FieldType.LENGTH_BYTES;
    }
}
