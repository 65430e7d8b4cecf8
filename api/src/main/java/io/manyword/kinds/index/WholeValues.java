package io.manyword.kinds.index;

import io.manyword.engine.keyed.Key;
import io.manyword.layout.Cell;
import io.manyword.layout.PackedBytes;

/** Joins the two parts of a long value for a sort key. It is reused, by one thread at a time. */
final class WholeValues {
    /** Copies the first {@code count} bytes of a rest of {@code length}, or throws. */
    @FunctionalInterface
    interface Source {
        void read(long reference, int length, byte[] target, int count);
    }

    private final Source source;
    private byte[] bytes = new byte[0];
    private long[] words = new long[0];

    WholeValues(Source source) {
        this.source = source;
    }

    /** The first {@code count} bytes of a long value, in an array that is reused. */
    long[] firstBytes(Cell cell, long[] entry, int start, int count) {
        if (bytes.length == 0) {
            bytes = new byte[SortKey.MAX_BYTES];
            words = new long[Key.wordsFor(SortKey.MAX_BYTES)];
        }
        int prefix = cell.prefixBytes();
        PackedBytes.copyOut(entry, cell.firstByte(start), bytes, 0, prefix);
        PackedBytes.copyIn(bytes, 0, words, 0, prefix);
        source.read(entry[cell.referenceWord(start)], cell.restLength(entry, start), bytes, count - prefix);
        PackedBytes.copyIn(bytes, 0, words, prefix, count - prefix);
        return words;
    }
}
