package io.manyword.kinds.index;

import io.manyword.layout.FieldType;
import java.util.Arrays;

/** A shortcut for those fields of a sort key that are one word of the entry row, as it is or complemented. */
public final class PlainWords {
    /** No such field. */
    public static final int NONE = -1;

    /** Whether the sort key has no other fields. */
    final boolean isWholeKey;

    /** How many of its first fields are of type {@code long}. */
    final int leadingLongs;

    /** By a word of the sort key: the entry row's word, and the bits to flip. */
    private final int[] sources;

    private final long[] flips;

    /** By a word of the table's value: twice the sort key's word, plus one if that is complemented. */
    private final int[] targets;

    /** @param valueWord where the value starts in an entry row */
    PlainWords(SortField[] fields, int valueWord) {
        int words = fields[fields.length - 1].endWord();
        isWholeKey = Arrays.stream(fields).allMatch(SortField::isPlain);
        leadingLongs = (int) Arrays.stream(fields)
                .takeWhile(field -> field.isPlain() && field.type().form() == FieldType.Form.LONG)
                .count();
        sources = new int[words];
        flips = new long[words];
        int lastSource = Arrays.stream(fields).mapToInt(SortField::offset).max().orElseThrow() / Long.BYTES;
        targets = new int[Math.max(0, lastSource + 1 - valueWord)];
        Arrays.fill(targets, NONE);
        for (SortField field : fields) {
            if (field.isPlain()) {
                int source = field.offset() / Long.BYTES;
                sources[field.firstWord()] = source;
                flips[field.firstWord()] = field.descending() ? -1 : 0;
                if (source >= valueWord) {
                    targets[source - valueWord] = 2 * field.firstWord() + (field.descending() ? 1 : 0);
                }
            }
        }
    }

    /** Tells {@link #wordOf} and {@link #decode} where the sort key has that word of the table's value; or {@link #NONE}. */
    public int find(int valueWord) {
        return valueWord < targets.length ? targets[valueWord] : NONE;
    }

    public static int wordOf(int found) {
        return found >> 1;
    }

    public static long decode(int found, long word) {
        return word ^ -(found & 1);
    }

    /** That word of the sort key, for a value of its field. */
    long encode(int word, long value) {
        return value ^ flips[word];
    }

    /** Only if it {@link #isWholeKey}. The JIT sets up a counted loop at more cost than that of a usual key. */
    void encode(long[] entry, int start, long[] key) {
        int[] from = sources;
        long[] bits = flips;
        key[0] = entry[start + from[0]] ^ bits[0];
        if (from.length > 1) {
            key[1] = entry[start + from[1]] ^ bits[1];
        }
        if (from.length > 2) {
            key[2] = entry[start + from[2]] ^ bits[2];
        }
        for (int word = from.length - 1; word > 2; word--) {
            key[word] = entry[start + from[word]] ^ bits[word];
        }
    }
}
