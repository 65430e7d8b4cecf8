package io.manyword.map;

import java.util.AbstractMap;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A keyed table as a {@link ConcurrentMap}.
 *
 * <p>A conditional operation reads the key's row, runs the user's code outside any transaction, and writes only if the
 * row is still as it was read. So that code may use the store, and no {@code equals} that the user wrote has a say in
 * whether the row has changed.
 */
public class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
    final MapRows<V> rows;
    private final KeyMapping<K> keys;

    public MapView(KeyMapping<K> keys, MapRows<V> rows) {
        this.keys = keys;
        this.rows = rows;
    }

    @Override
    public int size() {
        return (int) Math.min(Integer.MAX_VALUE, rows.size());
    }

    @Override
    public boolean isEmpty() {
        return rows.isEmpty();
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        Object tableKey = keys.toTableOrNull(key);
        return tableKey != null && rows.contains(tableKey);
    }

    @Override
    public boolean containsValue(@Nullable Object value) {
        for (MapEntry<K, V> entry : entries()) {
            if (entry.stored.matches(value)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public @Nullable V get(@Nullable Object key) {
        Object tableKey = keys.toTableOrNull(key);
        return tableKey == null ? null : rows.get(tableKey);
    }

    @Override
    public @Nullable V put(K key, V value) {
        return putIf(keys.toTable(key), old -> true, value);
    }

    @Override
    public @Nullable V putIfAbsent(K key, V value) {
        return putIf(keys.toTable(key), Objects::isNull, value);
    }

    @Override
    public @Nullable V replace(K key, V value) {
        return putIf(keys.toTable(key), Objects::nonNull, value);
    }

    @Override
    public boolean replace(K key, V expected, V value) {
        return replaceMatch(keys.toTable(key), Objects.requireNonNull(expected, "expected"), rowOf(value));
    }

    @Override
    public @Nullable V remove(@Nullable Object key) {
        Object tableKey = keys.toTableOrNull(key);
        return tableKey == null ? null : rows.remove(tableKey);
    }

    @Override
    public boolean remove(@Nullable Object key, @Nullable Object expected) {
        Object tableKey = possibleKey(key);
        return tableKey != null && replaceMatch(tableKey, expected, null);
    }

    @Override
    public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
        Objects.requireNonNull(function, "function");
        Object tableKey = keys.toTable(key);
        V found = get(key);
        V made = found == null ? function.apply(key) : null;
        if (made == null) {
            return found;
        }
        V rival = putIf(tableKey, Objects::isNull, made);
        return rival == null ? made : rival;
    }

    @Override
    public @Nullable V computeIfPresent(K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
        Objects.requireNonNull(function, "function");
        return update(keys.toTable(key), old -> old == null ? null : function.apply(key, old));
    }

    @Override
    public @Nullable V compute(K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
        Objects.requireNonNull(function, "function");
        return update(keys.toTable(key), old -> function.apply(key, old));
    }

    @Override
    public @Nullable V merge(K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
        Objects.requireNonNull(value, "value");
        Objects.requireNonNull(function, "function");
        return update(keys.toTable(key), old -> old == null ? value : function.apply(old, value));
    }

    @Override
    public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
        Objects.requireNonNull(function, "function");
        MapRows.Cursor cursor = rows.cursor();
        while (cursor.next()) {
            update(
                    cursor.key(),
                    old -> old == null ? null : Objects.requireNonNull(function.apply(keyAt(cursor), old), "value"));
        }
    }

    @Override
    public void clear() {
        for (MapRows.Cursor cursor = rows.cursor(); cursor.next(); ) {
            rows.exchangeIf(cursor.key(), any -> true, null);
        }
    }

    @Override
    public Set<Map.Entry<K, V>> entrySet() {
        return new EntrySet<>(this);
    }

    @Override
    public Set<K> keySet() {
        return new KeySet<>(this);
    }

    @Override
    public Collection<V> values() {
        return new Values<>(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other == this || (other instanceof Map<?, ?> map && entrySet().equals(map.entrySet()));
    }

    @Override
    public int hashCode() {
        return entrySet().hashCode();
    }

    Iterable<MapEntry<K, V>> entries() {
        return () -> new Walk<>(rows, this::entryAt);
    }

    MapEntry<K, V> entryAt(MapRows.Cursor cursor) {
        return new MapEntry<>(rows, keyAt(cursor), cursor.key(), cursor.row());
    }

    K keyAt(MapRows.Cursor cursor) {
        return keys.fromTable(cursor.key());
    }

    boolean holds(Object key, @Nullable Object value) {
        Object tableKey = possibleKey(key);
        long[] row = tableKey == null ? null : rows.read(tableKey);
        return row != null && new StoredValue<>(rows, row).matches(value);
    }

    /** Gives the key the row, or removes it for null, if its value matches the expected one. */
    boolean replaceMatch(Object tableKey, @Nullable Object expected, long @Nullable [] row) {
        while (true) {
            long[] seen = rows.read(tableKey);
            if (seen == null || !new StoredValue<>(rows, seen).matches(expected)) {
                return false;
            }
            if (rows.compareAndSet(tableKey, seen, row)) {
                return true;
            }
        }
    }

    /** An entry that changes after its test stays. */
    boolean removeEntriesIf(Predicate<? super MapEntry<K, V>> filter) {
        boolean changed = false;
        for (MapEntry<K, V> entry : entries()) {
            changed |= filter.test(entry) && entry.removeIfUnchanged();
        }
        return changed;
    }

    /** The function takes and returns null for an absent key. It runs again only after a commit to that key. */
    private @Nullable V update(Object tableKey, Function<@Nullable V, @Nullable V> function) {
        while (true) {
            long[] seen = rows.canHold(tableKey) ? rows.read(tableKey) : null;
            V old = seen == null ? null : rows.decode(seen);
            V value = function.apply(old);
            if ((old == null && value == null)
                    || replaceIfReadsAlike(tableKey, seen, value == null ? null : rows.encode(value))) {
                return value;
            }
        }
    }

    /** A function may change fields of its own row that the reader ignores. Running it again for that would never end. */
    private boolean replaceIfReadsAlike(Object tableKey, long @Nullable [] seen, long @Nullable [] row) {
        long[] expected = seen;
        while (!rows.compareAndSet(tableKey, expected, row)) {
            expected = rows.read(tableKey);
            if (seen == null
                    || expected == null
                    || !Contents.areProvablyAlike(rows.decode(seen), rows.decode(expected))) {
                return false;
            }
        }
        return true;
    }

    private @Nullable V putIf(Object tableKey, Predicate<@Nullable V> condition, V value) {
        return rows.putIf(tableKey, condition, Objects.requireNonNull(value, "value"));
    }

    private long[] rowOf(V value) {
        return rows.encode(Objects.requireNonNull(value, "value"));
    }

    /** Null for a key that could never have been put, which is simply absent. */
    private @Nullable Object possibleKey(@Nullable Object key) {
        Object tableKey = keys.toTableOrNull(key);
        return tableKey != null && rows.canHold(tableKey) ? tableKey : null;
    }
}
