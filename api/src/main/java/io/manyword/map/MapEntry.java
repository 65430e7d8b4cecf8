package io.manyword.map;

import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An entry as an iterator found it. Setting its value writes to the table. */
final class MapEntry<K, V> implements Map.Entry<K, V> {
    private final MapRows<V> rows;
    private final K key;

    /** The caller may move the position of a buffer that is the key, so the table is not addressed through that. */
    final Object tableKey;

    StoredValue<V> stored;

    MapEntry(MapRows<V> rows, K key, Object tableKey, long[] row) {
        this.rows = rows;
        this.key = key;
        this.tableKey = tableKey;
        stored = new StoredValue<>(rows, row);
    }

    @Override
    public K getKey() {
        return key;
    }

    @Override
    public V getValue() {
        return stored.value;
    }

    @Override
    public V setValue(V value) {
        V old = stored.value;
        long[] row = rows.encode(Objects.requireNonNull(value, "value"));
        rows.exchangeIf(tableKey, any -> true, row);
        stored = new StoredValue<>(rows, row, value);
        return old;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Map.Entry<?, ?> entry
                && Contents.areEqual(key, entry.getKey())
                && stored.matches(entry.getValue());
    }

    @Override
    public int hashCode() {
        return Objects.hashCode(Contents.byContent(key)) ^ stored.hash();
    }

    @Override
    public String toString() {
        return key + "=" + stored.value;
    }

    boolean removeIfUnchanged() {
        return rows.compareAndSet(tableKey, stored.row, null);
    }
}
