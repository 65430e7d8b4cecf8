package io.manyword.map;

import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.layout.FieldType;
import io.manyword.layout.RowShape;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Translates between a map's keys and its table's. The table has a {@code byte[]} where the map, whose keys must have a
 * useful {@code equals}, has a {@code ByteBuffer}.
 */
public final class MapKeys<K> implements KeyMapping<K> {
    private final KeyFormat format;
    private final Class<K> keyClass;

    /** None unless the key is composite. */
    private final List<RowShape.Place> parts;

    /** @param table names the table in the error for a class that does not match its keys */
    public MapKeys(KeyFormat format, Class<K> keyClass, Object table) {
        Class<?> expected = format.isComposite() ? List.class : classOf(format.type());
        if (!keyClass.equals(expected)) {
            throw new IllegalArgumentException(table + " has keys of type " + format + ", so its map has "
                    + expected.getSimpleName() + " keys, not " + keyClass.getSimpleName() + ".");
        }
        this.format = format;
        this.keyClass = keyClass;
        parts = format.isComposite() ? format.parts().places() : List.of();
    }

    @Override
    public @Nullable Object toTableOrNull(@Nullable Object key) {
        if (isPlain(key)) {
            return key;
        }
        return isKey(key) ? toTable(key) : null;
    }

    /** Whether the table takes the very same object. */
    private boolean isPlain(@Nullable Object key) {
        return key instanceof String ? keyClass == String.class : (key instanceof Long && keyClass == Long.class);
    }

    private boolean isKey(@Nullable Object key) {
        return keyClass.isInstance(Objects.requireNonNull(key, "key"))
                && (!(key instanceof List<?> given)
                        || (given.size() == parts.size()
                                && IntStream.range(0, given.size()).allMatch(i -> isPart(i, given.get(i)))));
    }

    @Override
    public Object toTable(@Nullable Object key) {
        if (key != null && isPlain(key)) {
            return key;
        }
        if (key instanceof List<?> given && format.isComposite() && given.size() != parts.size()) {
            throw new IllegalArgumentException(wrongCount(given));
        }
        return toProbe(key);
    }

    /** As {@link #toTable}, for a key that is only compared with others. A composite one may lack its last parts. */
    Object toProbe(@Nullable Object key) {
        Object checked = keyClass.cast(Objects.requireNonNull(key, "key"));
        if (!(checked instanceof List<?> given)) {
            return unwrap(checked);
        }
        if (given.size() > parts.size()) {
            throw new ClassCastException(wrongCount(given));
        }
        List<Object> copy = new ArrayList<>(given.size());
        for (Object part : given) {
            if (!isPart(copy.size(), part)) {
                throw wrongPart(parts.get(copy.size()), part);
            }
            copy.add(unwrap(part));
        }
        return copy;
    }

    @Override
    public K fromTable(Object tableKey) {
        return keyClass.cast(
                tableKey instanceof List<?> stored
                        ? stored.stream().map(MapKeys::wrap).toList()
                        : wrap(tableKey));
    }

    /** The gap on one side of a probe. Both are the same for a probe that is only the start of a key. */
    Gap gapBeside(Object probe, boolean after) {
        List<?> values = probe instanceof List<?> list ? list : List.of(probe);
        return Gap.beside(values, after && values.size() >= parts.size());
    }

    private boolean isPart(int place, @Nullable Object part) {
        Class<?> expected = classOf(parts.get(place).type());
        // A cursor's keys have arrays.
        return expected.isInstance(part) || (expected == ByteBuffer.class && part instanceof byte[]);
    }

    private String wrongCount(List<?> given) {
        return "A key of type " + format + " cannot be made of " + given.size() + " parts. Give a value for each part.";
    }

    private RuntimeException wrongPart(RowShape.Place place, @Nullable Object part) {
        String fact = "Part " + place.name() + " of a key of type " + format + " takes a value of class "
                + classOf(place.type()).getSimpleName();
        return part == null
                ? new NullPointerException(fact + ", not null.")
                : new ClassCastException(fact + ", not " + part.getClass().getTypeName() + ". Convert it first.");
    }

    private static Class<?> classOf(FieldType type) {
        return switch (type.form()) {
            case LONG -> Long.class;
            case INT -> Integer.class;
            case DOUBLE -> Double.class;
            case BOOLEAN -> Boolean.class;
            case DECIMAL -> BigDecimal.class;
            case TEXT -> String.class;
            case BYTES -> ByteBuffer.class;
        };
    }

    private static Object wrap(Object value) {
        return value instanceof byte[] bytes ? ByteBuffer.wrap(bytes.clone()) : value;
    }

    private static Object unwrap(Object value) {
        if (value instanceof ByteBuffer buffer) {
            byte[] bytes = new byte[buffer.remaining()];
            buffer.get(buffer.position(), bytes);
            return bytes;
        }
        return value instanceof byte[] bytes ? bytes.clone() : value;
    }
}
