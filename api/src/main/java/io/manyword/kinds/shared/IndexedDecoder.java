package io.manyword.kinds.shared;

import io.manyword.engine.rows.RowAddress;
import io.manyword.storage.catalog.RowChange;

/** The decoder of one array of rows, whose keys are their indexes. */
public final class IndexedDecoder extends ValueDecoder {
    public IndexedDecoder(String layout) {
        super(layout);
    }

    @Override
    public int[] rowWords() {
        return new int[] {shape.words()};
    }

    @Override
    public boolean change(long address, long[] words, int start, RowChange into) {
        return withValue(into, RowChange.Effect.PUT, RowAddress.index(address), start);
    }
}
