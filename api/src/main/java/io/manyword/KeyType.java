package io.manyword;

import io.manyword.engine.keyed.Key;
import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.storage.errors.StorageException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a {@link KeyedTable}'s keys are. {@link #text()} and {@link #bytes()} take room by each key's length.
 * With the others, every row has room for the longest key.
 */
public final class KeyType {
    /** Any {@code long}. */
    public static final KeyType LONG = new KeyType(KeyFormat.parse("long"));

    /** Text of up to 64 bytes of UTF-8. For longer keys, use {@link #text()}. */
    public static final KeyType TEXT = text(64);

    /** Up to 64 bytes. For longer keys, use {@link #bytes()}. */
    public static final KeyType BYTES = bytes(64);

    /** {@code List.class} without its raw type, as the key class of a map with composite keys. */
    @SuppressWarnings("unchecked") // Every list is a List<?>.
    public static final Class<List<?>> LIST_CLASS = (Class<List<?>>) (Class<?>) List.class;

    enum Form {
        LONG,
        TEXT,
        BYTES,
        COMPOSITE
    }

    final Form form;
    final KeyFormat format;
    private final int maxBytes;
    private final @Nullable Layout parts;

    private KeyType(KeyFormat format) {
        this.format = format;
        maxBytes = checkLength(format.maxBytes());
        parts = format.isComposite() ? Layout.parse(format.parts().toString()) : null;
        form = format.isComposite()
                ? Form.COMPOSITE
                : Form.valueOf(format.type().form().name());
    }

    /** Text whose UTF-8 form has up to 1,024 bytes. A key takes room by its length, and one of up to 40 bytes lies in its row. */
    public static KeyType text() {
        return parse("text");
    }

    /** Up to 1,024 bytes. A key takes room by its length, and one of up to 40 bytes lies in its row. */
    public static KeyType bytes() {
        return parse("bytes");
    }

    /** Text whose UTF-8 form has up to that many bytes, which is at most 1,024. */
    public static KeyType text(int maxBytes) {
        return new KeyType(KeyFormat.parse("text(" + checkLength(maxBytes) + ")"));
    }

    /** Up to that many bytes, which is at most 1,024. */
    public static KeyType bytes(int maxBytes) {
        return new KeyType(KeyFormat.parse("bytes(" + checkLength(maxBytes) + ")"));
    }

    /**
     * A key of several parts, such as a symbol and a date: the fields of a layout, of any type but {@code double}. Together
     * they take at most 1,024 bytes, and text and bytes need a capacity. Calls take such a key as a {@link Row} from {@link #newKey}, and give it back as a
     * {@code List} of its parts.
     */
    public static KeyType composite(Layout parts) {
        return parse(parts.toString());
    }

    /**
     * Reads {@code long}, {@code text}, {@code bytes}, {@code text(n)}, {@code bytes(n)} or a composite key such as {@code (symbol:text(8), date:int)}, as
     * {@link #toString} writes them.
     */
    public static KeyType parse(String text) {
        KeyType type = new KeyType(KeyFormat.parse(text));
        return type.form == Form.LONG ? LONG : type;
    }

    /** The parts of a composite key, or null for any other. */
    public @Nullable Layout parts() {
        return parts;
    }

    /**
     * A composite key with these parts, each of the class that {@link Row#setObject} takes. With none, its parts are zeros.
     * It can be changed and used again, so that look-ups allocate nothing.
     *
     * @throws IllegalArgumentException if this type is not composite, or the parts do not fit it
     */
    public Row newKey(Object... values) {
        if (parts == null
                || (values.length != 0 && values.length != parts.fields().size())) {
            throw new IllegalArgumentException("A key of type " + this + " cannot be made of " + values.length
                    + " parts. " + (parts == null ? "Pass it as it is." : "Give a value for each part."));
        }
        Row key = parts.newRow();
        for (int i = 0; i < values.length; i++) {
            key.setObject(parts.fields().get(i), values[i]);
        }
        return key;
    }

    /** The length of the longest key in bytes, which is 8 for {@link #LONG}. */
    public int maxBytes() {
        return maxBytes;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof KeyType type && toString().equals(type.toString());
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    @Override
    public String toString() {
        return format.toString();
    }

    /** See {@link KeyFormat#decode}. */
    Object decode(long[] words, int start) {
        try {
            return format.decode(words, start);
        } catch (StorageException e) {
            throw Failures.translate(e);
        }
    }

    private static int checkLength(int maxBytes) {
        if (maxBytes < 1 || maxBytes > Key.MAX_BYTES) {
            throw new IllegalArgumentException(
                    "The longest key must have 1 to " + Key.MAX_BYTES + " bytes, not " + maxBytes + ".");
        }
        return maxBytes;
    }
}
