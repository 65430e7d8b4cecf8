package io.manyword.kinds.index;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.values.Rests;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.ValueSite;

/** Gathers a value that does not lie in its row whole, for a sort key. It is reused, by one thread at a time. */
final class WholeValues {
    private final Rests source;
    private byte[] bytes = new byte[0];
    private long[] words = new long[0];

    /** @param source throws where a reference is nonsense */
    WholeValues(Rests source) {
        this.source = source;
    }

    int lengthOf(ValueSite site, long[] entry, int start) {
        int length = site.length(entry, start, source);
        if (length < 0) {
            reportDamage();
        }
        return length;
    }

    /** The first {@code count} bytes of the value, in an array that is reused. */
    long[] firstBytes(ValueSite site, long[] entry, int start, int count) {
        if (bytes.length == 0) {
            bytes = new byte[SortKey.MAX_BYTES];
            words = new long[Key.wordsFor(SortKey.MAX_BYTES)];
        }
        if (!site.read(entry, start, 0, bytes, 0, count, source)) {
            reportDamage();
        }
        PackedBytes.copyIn(bytes, 0, words, 0, count);
        return words;
    }

    /** Zero is no reference, so the source throws. */
    private void reportDamage() {
        source.read(0, 1, 0, new byte[1], 0, 1);
    }
}
