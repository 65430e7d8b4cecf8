package io.manyword.kinds.shared;

import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.errors.StorageException;

/** The decoder of an object whose values all have one layout. */
public abstract class ValueDecoder implements RowDecoder {
    protected final RowShape shape;

    protected ValueDecoder(String layout) {
        shape = RowShape.parse(layout);
    }

    @Override
    public void check(long address, long[] words, int start) {
        RowChange change = change(address, words, start);
        if (change != null && change.hasValue()) {
            for (RowShape.Place field : shape.places()) {
                checkLength(field, words, change.valueStart());
            }
        }
    }

    protected final RowChange withValue(RowChange.Effect effect, Object key, int valueStart) {
        return new RowChange(effect, key, shape.toString(), valueStart);
    }

    private static void checkLength(RowShape.Place field, long[] words, int start) {
        int length = (int) (words[start + field.offset() / Long.BYTES] >>> (field.offset() % Long.BYTES * Byte.SIZE));
        if (field.type().hasLength() && (length < 0 || length > field.type().size())) {
            throw StorageException.invalid(
                    "The store is damaged: " + field + " claims " + length + " bytes. Restore it from a copy.");
        }
    }
}
