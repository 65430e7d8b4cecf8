package io.manyword;

import io.manyword.engine.keyed.Key;
import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.layout.FieldType;
import io.manyword.storage.errors.StorageException;
import org.jspecify.annotations.Nullable;

/** What a {@link KeyedTable}'s keys are. Every row has room for the longest key, so ask for no more than is needed. */
public final class KeyType {
    /** Any {@code long}. */
    public static final KeyType LONG = new KeyType(Form.LONG, Long.BYTES);

    /** Text of up to 64 bytes of UTF-8. */
    public static final KeyType TEXT = text(64);

    /** Up to 64 bytes. */
    public static final KeyType BYTES = bytes(64);

    enum Form {
        LONG,
        TEXT,
        BYTES
    }

    final Form form;
    private final int maxBytes;
    private final KeyFormat format;

    private KeyType(Form form, int maxBytes) {
        if (maxBytes < 1 || maxBytes > Key.MAX_BYTES) {
            throw new IllegalArgumentException(
                    "The longest key must have 1 to " + Key.MAX_BYTES + " bytes, not " + maxBytes + ".");
        }
        this.form = form;
        this.maxBytes = maxBytes;
        format = new KeyFormat(FieldType.parse(toString()));
    }

    /** Text whose UTF-8 form has up to that many bytes, which is at most 1,024. */
    public static KeyType text(int maxBytes) {
        return new KeyType(Form.TEXT, maxBytes);
    }

    /** Up to that many bytes, which is at most 1,024. */
    public static KeyType bytes(int maxBytes) {
        return new KeyType(Form.BYTES, maxBytes);
    }

    /** Reads {@code long}, {@code text(n)} or {@code bytes(n)}, as {@link #toString} writes them. */
    public static KeyType parse(String text) {
        FieldType type = FieldType.parse(text.strip());
        if (type.equals(FieldType.LONG)) {
            return LONG;
        }
        if (type.hasLength()) {
            return new KeyType(type.form() == FieldType.Form.TEXT ? Form.TEXT : Form.BYTES, type.valueBytes());
        }
        throw new IllegalArgumentException("\"" + text + "\" is not a key type. Use long, text(bytes) or bytes(n).");
    }

    /** The length of the longest key in bytes, which is 8 for {@link #LONG}. */
    public int maxBytes() {
        return maxBytes;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof KeyType type && form == type.form && maxBytes == type.maxBytes;
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    @Override
    public String toString() {
        return switch (form) {
            case LONG -> "long";
            case TEXT -> "text(" + maxBytes + ")";
            case BYTES -> "bytes(" + maxBytes + ")";
        };
    }

    /** See {@link KeyFormat#decode}. */
    Object decode(long[] words, int start) {
        try {
            return format.decode(words, start);
        } catch (StorageException e) {
            throw Failures.translate(e);
        }
    }
}
