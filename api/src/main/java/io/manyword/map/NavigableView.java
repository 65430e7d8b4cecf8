package io.manyword.map;

import java.util.Comparator;
import java.util.Map;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentNavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * A table that is indexed by its key, or an interval of it, as a {@link ConcurrentNavigableMap}. All that a single key
 * decides is inherited, and goes through the table's hash index.
 */
public final class NavigableView<K, V> extends MapView<K, V> implements ConcurrentNavigableMap<K, V> {
    private final MapKeys<K> keys;
    private final IntervalRows<V> range;
    private final boolean descending;

    public NavigableView(MapKeys<K> keys, MapRows<V> table, IndexRows<V> index) {
        this(keys, new IntervalRows<>(keys, table, index, Interval.ALL, false));
    }

    private NavigableView(MapKeys<K> keys, IntervalRows<V> range) {
        super(keys, range);
        this.keys = keys;
        this.range = range;
        descending = range.descending();
    }

    @Override
    public Comparator<? super K> comparator() {
        return descending ? new KeyOrder<>(keys).reversed() : new KeyOrder<>(keys);
    }

    @Override
    public K firstKey() {
        return existingKeyOf(range.first(descending));
    }

    @Override
    public Map.@Nullable Entry<K, V> firstEntry() {
        return entryOf(range.first(descending));
    }

    @Override
    public Map.@Nullable Entry<K, V> pollFirstEntry() {
        return poll(descending);
    }

    @Override
    public K lastKey() {
        return existingKeyOf(range.first(!descending));
    }

    @Override
    public Map.@Nullable Entry<K, V> lastEntry() {
        return entryOf(range.first(!descending));
    }

    @Override
    public Map.@Nullable Entry<K, V> pollLastEntry() {
        return poll(!descending);
    }

    @Override
    public @Nullable K lowerKey(K key) {
        return keyOf(range.next(keys.toProbe(key), false, !descending));
    }

    @Override
    public Map.@Nullable Entry<K, V> lowerEntry(K key) {
        return entryOf(range.next(keys.toProbe(key), false, !descending));
    }

    @Override
    public @Nullable K floorKey(K key) {
        return keyOf(range.next(keys.toProbe(key), true, !descending));
    }

    @Override
    public Map.@Nullable Entry<K, V> floorEntry(K key) {
        return entryOf(range.next(keys.toProbe(key), true, !descending));
    }

    @Override
    public @Nullable K ceilingKey(K key) {
        return keyOf(range.next(keys.toProbe(key), true, descending));
    }

    @Override
    public Map.@Nullable Entry<K, V> ceilingEntry(K key) {
        return entryOf(range.next(keys.toProbe(key), true, descending));
    }

    @Override
    public @Nullable K higherKey(K key) {
        return keyOf(range.next(keys.toProbe(key), false, descending));
    }

    @Override
    public Map.@Nullable Entry<K, V> higherEntry(K key) {
        return entryOf(range.next(keys.toProbe(key), false, descending));
    }

    @Override
    public ConcurrentNavigableMap<K, V> subMap(K from, boolean fromInclusive, K to, boolean toInclusive) {
        return new NavigableView<>(keys, range.narrow(endAt(from, fromInclusive), endAt(to, toInclusive)));
    }

    @Override
    public ConcurrentNavigableMap<K, V> subMap(K from, K to) {
        return subMap(from, true, to, false);
    }

    @Override
    public ConcurrentNavigableMap<K, V> headMap(K to, boolean inclusive) {
        return new NavigableView<>(keys, range.narrow(null, endAt(to, inclusive)));
    }

    @Override
    public ConcurrentNavigableMap<K, V> headMap(K to) {
        return headMap(to, false);
    }

    @Override
    public ConcurrentNavigableMap<K, V> tailMap(K from, boolean inclusive) {
        return new NavigableView<>(keys, range.narrow(endAt(from, inclusive), null));
    }

    @Override
    public ConcurrentNavigableMap<K, V> tailMap(K from) {
        return tailMap(from, true);
    }

    @Override
    public ConcurrentNavigableMap<K, V> descendingMap() {
        return new NavigableView<>(keys, range.reversed());
    }

    @Override
    public NavigableSet<K> keySet() {
        return new NavigableKeySet<>(this);
    }

    @Override
    public NavigableSet<K> navigableKeySet() {
        return keySet();
    }

    @Override
    public NavigableSet<K> descendingKeySet() {
        return descendingMap().keySet();
    }

    private Interval.End endAt(K key, boolean inclusive) {
        return new Interval.End(keys.toProbe(key), inclusive);
    }

    private Map.@Nullable Entry<K, V> poll(boolean backwards) {
        Map.Entry<Object, V> removed = range.removeFirst(backwards);
        return removed == null
                ? null
                : new SimpleImmutableEntry<>(keys.fromTable(removed.getKey()), removed.getValue());
    }

    private Map.@Nullable Entry<K, V> entryOf(Map.@Nullable Entry<Object, long[]> found) {
        return found == null
                ? null
                : new SimpleImmutableEntry<>(keys.fromTable(found.getKey()), rows.decode(found.getValue()));
    }

    private @Nullable K keyOf(Map.@Nullable Entry<Object, long[]> found) {
        return found == null ? null : keys.fromTable(found.getKey());
    }

    private K existingKeyOf(Map.@Nullable Entry<Object, long[]> found) {
        if (found == null) {
            throw new NoSuchElementException("The map is empty. Use firstEntry or lastEntry to get null instead.");
        }
        return keys.fromTable(found.getKey());
    }
}
