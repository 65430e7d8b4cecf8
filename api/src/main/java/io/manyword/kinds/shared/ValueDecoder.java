package io.manyword.kinds.shared;

import io.manyword.layout.PackedBytes;
import io.manyword.layout.RowBytesCheck;
import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.errors.StorageException;

/** The decoder of an object whose values all have one layout. One thread at a time may check rows with it. */
public abstract class ValueDecoder implements RowDecoder {
    protected final RowShape shape;
    protected final String layout;
    private final byte[] bytes;

    protected ValueDecoder(String layout) {
        shape = RowShape.parse(layout);
        this.layout = shape.toString();
        bytes = new byte[shape.words() * Long.BYTES];
    }

    @Override
    public void check(long address, long[] words, int start) {
        checkValue(words, start);
    }

    /** Throws unless the words from {@code start} are a value that the layout's setters could have made. */
    protected final void checkValue(long[] words, int start) {
        PackedBytes.copyOut(words, start * Long.BYTES, bytes, 0, bytes.length);
        RowBytesCheck.check(shape, bytes, (ignored, finding) -> damaged(finding));
    }

    protected static void checkUnused(long[] words, int from, int end) {
        for (int at = from; at < end; at++) {
            if (words[at] != 0) {
                throw damaged("a word is unused, but not zero");
            }
        }
    }

    protected static StorageException damaged(String finding) {
        return StorageException.invalid("The store is damaged: " + finding + ". Restore it from a copy.");
    }

    /** Fills in a change whose key is a number, and returns true. */
    protected final boolean withValue(RowChange into, RowChange.Effect effect, long key, int valueStart) {
        into.begin(effect).withNumber(key).withValue(layout, valueStart);
        return true;
    }
}
