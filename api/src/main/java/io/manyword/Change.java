package io.manyword;

import io.manyword.kinds.keyed.KeyFormat;
import org.jspecify.annotations.Nullable;

/** One thing that a commit did to a named object. */
public final class Change {
    /** What was done. A later version may add kinds. */
    public enum Kind {
        /** The object was created. If creators raced, this comes more than once. */
        CREATED,
        /** The object was dropped. */
        DROPPED,
        /** The row under the key now has this value. */
        PUT,
        /** A keyed table no longer has the key. */
        REMOVED,
        /** The row was added to a queue, where the key numbers it. */
        OFFERED,
        /** All of a queue's rows whose numbers are below the key have now been taken. */
        TAKEN,
        /** The keyed table or queue was emptied. A queue numbers its rows from zero again. */
        CLEARED,
        /** The object's rows now have the layout whose text is the key. */
        ALTERED,
        /** The table's size or the queue's capacity is now the key. */
        RESIZED,
        /** The object, shown under the name that it had, now has the key as its name. */
        RENAMED
    }

    private final Kind kind;
    private final String object;
    private final @Nullable Object key;
    private final @Nullable Row row;

    Change(Kind kind, String object, @Nullable Object key, @Nullable Row row) {
        this.kind = kind;
        this.object = object;
        this.key = key;
        this.row = row;
    }

    /** What the commit did. */
    public Kind kind() {
        return kind;
    }

    /** The object's name. */
    public String object() {
        return object;
    }

    /**
     * A {@link Long} index for a table, a blocking array or a DCAS array, in which a BDCAS array's right side follows its left; the new
     * version for a register; a {@code Long}, {@code String}, {@code byte[]} or {@code List} of parts for a keyed table. Null for a creation, a
     * drop or a clear.
     */
    public @Nullable Object key() {
        return key;
    }

    /** The new value, which is the caller's to keep, or null. A word of an array has layout {@code value:long}. */
    public @Nullable Row row() {
        return row;
    }

    /**
     * Whether {@link #row} has the field's value. It can lack only a field that the commit left alone: a long value, of
     * text or bytes without a capacity, or any field of a wide row if the writer has turned off
     * {@link StoreOptions#journalWholeRows}. Using such a field, or copying its row, throws {@link IllegalStateException}.
     */
    public boolean has(Field field) {
        return row != null && FieldValues.isKnown(row, field);
    }

    @Override
    public String toString() {
        Object shown = key == null ? null : KeyFormat.show(key);
        return kind + " " + object + (shown == null ? "" : " " + shown) + (row == null ? "" : " " + row);
    }
}
