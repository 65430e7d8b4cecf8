package io.manyword.map;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keys that a pair of functions turns into a table's and back. */
public final class ConvertedKeys<K> implements KeyMapping<K> {
    private final Class<?> type;
    private final Function<K, Object> toTable;
    private final Function<Object, K> fromTable;

    /** @param type the keys' class, or a superclass of it if {@code toTable} makes the cast */
    public ConvertedKeys(Class<?> type, Function<K, Object> toTable, Function<Object, K> fromTable) {
        this.type = type;
        this.toTable = toTable;
        this.fromTable = fromTable;
    }

    @Override
    public @Nullable Object toTableOrNull(@Nullable Object key) {
        try {
            return type.isInstance(Objects.requireNonNull(key, "key")) ? toTable(key) : null;
        } catch (ClassCastException | IllegalArgumentException couldNeverHaveBeenPut) {
            return null;
        }
    }

    @Override
    @SuppressWarnings("unchecked") // The class or the function checks it.
    public Object toTable(@Nullable Object key) {
        return toTable.apply((K) type.cast(Objects.requireNonNull(key, "key")));
    }

    @Override
    public K fromTable(Object tableKey) {
        return fromTable.apply(tableKey);
    }
}
