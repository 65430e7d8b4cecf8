package io.manyword.layout;

import io.manyword.engine.keyed.IndexFormat;

/**
 * The words that a field or a key without a capacity has in its row. A short value lies there whole. Of a long one they hold
 * the first bytes, and in their last word a reference to the <em>rest</em>.
 *
 * <p>Positions count from the start of the row, which the methods take as a word of an array.
 *
 * @param word the word that has the length
 * @param number its place among the cells of its layout
 */
public record Cell(int word, int words, int number, boolean isText, boolean isKey) {
    /** The longest value: 64 MiB. */
    public static final int MAX_BYTES = 64 << 20;

    /** The cell of a keyed table's entry, which takes in the entry's state. */
    public static Cell ofKey(boolean isText) {
        return new Cell(IndexFormat.STATE, IndexFormat.KEY + IndexFormat.LONG_KEY_WORDS, 0, isText, true);
    }

    /** Several fields share the room that one alone would get, so that a row of short values stays small. */
    static int wordsOfEach(long cellsInLayout) {
        return cellsInLayout == 1 ? 8 : 4;
    }

    /** The same cell, in a row that has so many more words in front. */
    public Cell movedBy(int distance) {
        return new Cell(word + distance, words, number, isText, isKey);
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

    public int length(long[] row, int start) {
        long lead = row[start + word];
        if (isKey) {
            return IndexFormat.isLive(lead) ? IndexFormat.keyLength(lead) : 0;
        }
        return (int) lead;
    }

    /** How many bytes lie outside the row: none if the value is short. */
    public int restLength(long[] row, int start) {
        int length = length(row, start);
        return length > inlineBytes() ? length - prefixBytes() : 0;
    }

    private int leadBytes() {
        return isKey ? Long.BYTES : FieldType.LENGTH_BYTES;
    }
}
