package io.manyword.values;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.values.Piece;
import io.manyword.engine.values.ValueSpace;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.RowDecoder;
import java.util.Arrays;

/** The decoder of an object with a value space, whose items mean nothing to a user by themselves. */
record SpaceDecoder(RowDecoder own, int ownArrays) implements RowDecoder {
    @Override
    public int[] rowWords() {
        int[] all = Arrays.copyOf(own.rowWords(), ValueSpace.UNIT_ARRAY + 1);
        // A keyed table's removals make way for the spares.
        all[IndexFormat.REMOVALS_BESIDE_VALUES] = all[ownArrays];
        all[ownArrays] = ValueSpace.SPARE_WORDS;
        all[ownArrays + 1] = ValueSpace.MAP_WORDS;
        all[ownArrays + 2] = ValueSpace.BLOCK_WORDS;
        all[ValueSpace.UNIT_ARRAY] = Piece.UNIT_WORDS;
        return all;
    }

    @Override
    public boolean change(long address, long[] words, int start, RowChange into) {
        if (RowAddress.array(address) == IndexFormat.REMOVALS_BESIDE_VALUES) {
            return own.change(RowAddress.of(RowAddress.objectId(address), IndexFormat.REMOVALS, 0), words, start, into);
        }
        return RowAddress.array(address) < ownArrays && own.change(address, words, start, into);
    }

    @Override
    public void check(long address, long[] words, int start) {
        if (RowAddress.array(address) < ownArrays) {
            own.check(address, words, start);
        }
    }
}
