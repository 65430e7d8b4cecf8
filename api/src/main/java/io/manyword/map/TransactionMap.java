package io.manyword.map;

import java.util.AbstractMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A map's single keys, as part of one transaction. */
public final class TransactionMap<K, V> extends AbstractMap<K, V> {
    /** The table in that transaction, with keys as {@link MapRows} has them. */
    public interface Rows<V> {
        long size();

        /** Takes a key that could never have been put, too. */
        boolean contains(Object key);

        /** Only for a key that is there. */
        V get(Object key);

        /** Returns the old value. A null value removes the key. */
        @Nullable
        V exchange(Object key, @Nullable V value);
    }

    private final KeyMapping<K> keys;
    private final Rows<V> rows;

    public TransactionMap(KeyMapping<K> keys, Rows<V> rows) {
        this.keys = keys;
        this.rows = rows;
    }

    @Override
    public int size() {
        return (int) Math.min(Integer.MAX_VALUE, rows.size());
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        return presentKey(key) != null;
    }

    @Override
    public @Nullable V get(@Nullable Object key) {
        Object tableKey = presentKey(key);
        return tableKey == null ? null : rows.get(tableKey);
    }

    @Override
    public @Nullable V put(K key, V value) {
        return rows.exchange(keys.toTable(key), Objects.requireNonNull(value, "value"));
    }

    @Override
    public @Nullable V remove(@Nullable Object key) {
        Object tableKey = presentKey(key);
        return tableKey == null ? null : rows.exchange(tableKey, null);
    }

    @Override
    public boolean remove(@Nullable Object key, @Nullable Object expected) {
        return holds(key, expected) && remove(key) != null;
    }

    @Override
    public boolean replace(K key, V expected, V value) {
        return holds(key, expected) && put(key, value) != null;
    }

    @Override
    public Set<Map.Entry<K, V>> entrySet() {
        throw new UnsupportedOperationException(
                "A transaction cannot go through a map. Create an index on the map's table, and scan that.");
    }

    @Override
    public String toString() {
        return "{a map in a transaction}";
    }

    private boolean holds(@Nullable Object key, @Nullable Object expected) {
        return expected != null && Contents.areEqual(expected, get(key));
    }

    private @Nullable Object presentKey(@Nullable Object key) {
        Object tableKey = keys.toTableOrNull(key);
        return tableKey != null && rows.contains(tableKey) ? tableKey : null;
    }
}
