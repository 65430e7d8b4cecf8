package io.manyword.engine.rows;

import java.util.Objects;

/** A fixed number of rows, one after another. */
public record FlatRowArray(long offset, int words, long extent) implements RowArray {
    @Override
    public long find(long index) {
        return offset + Objects.checkIndex(index, extent) * RowFormat.bytes(words);
    }

    @Override
    public long allocate(long index) {
        return find(index);
    }
}
