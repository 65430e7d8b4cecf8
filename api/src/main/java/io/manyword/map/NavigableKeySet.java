package io.manyword.map;

import java.util.Comparator;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableSet;
import org.jspecify.annotations.Nullable;

/** The keys of a {@link NavigableView}. */
final class NavigableKeySet<K, V> extends KeySet<K, V> implements NavigableSet<K> {
    private final NavigableView<K, V> view;

    NavigableKeySet(NavigableView<K, V> view) {
        super(view);
        this.view = view;
    }

    @Override
    public Comparator<? super K> comparator() {
        return view.comparator();
    }

    @Override
    public K first() {
        return view.firstKey();
    }

    @Override
    public @Nullable K pollFirst() {
        return keyOf(view.pollFirstEntry());
    }

    @Override
    public K last() {
        return view.lastKey();
    }

    @Override
    public @Nullable K pollLast() {
        return keyOf(view.pollLastEntry());
    }

    @Override
    public @Nullable K lower(K key) {
        return view.lowerKey(key);
    }

    @Override
    public @Nullable K floor(K key) {
        return view.floorKey(key);
    }

    @Override
    public @Nullable K ceiling(K key) {
        return view.ceilingKey(key);
    }

    @Override
    public @Nullable K higher(K key) {
        return view.higherKey(key);
    }

    @Override
    public NavigableSet<K> subSet(K from, boolean fromInclusive, K to, boolean toInclusive) {
        return view.subMap(from, fromInclusive, to, toInclusive).keySet();
    }

    @Override
    public NavigableSet<K> subSet(K from, K to) {
        return view.subMap(from, to).keySet();
    }

    @Override
    public NavigableSet<K> headSet(K to, boolean inclusive) {
        return view.headMap(to, inclusive).keySet();
    }

    @Override
    public NavigableSet<K> headSet(K to) {
        return view.headMap(to).keySet();
    }

    @Override
    public NavigableSet<K> tailSet(K from, boolean inclusive) {
        return view.tailMap(from, inclusive).keySet();
    }

    @Override
    public NavigableSet<K> tailSet(K from) {
        return view.tailMap(from).keySet();
    }

    @Override
    public NavigableSet<K> descendingSet() {
        return view.descendingKeySet();
    }

    @Override
    public Iterator<K> descendingIterator() {
        return descendingSet().iterator();
    }

    private @Nullable K keyOf(Map.@Nullable Entry<K, ?> entry) {
        return entry == null ? null : entry.getKey();
    }
}
