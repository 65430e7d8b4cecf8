package io.manyword.map;

import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Spliterator;
import org.jspecify.annotations.Nullable;

/** The keys of a {@link MapView}. */
sealed class KeySet<K> extends AbstractSet<K> permits NavigableKeySet {
    private final MapView<K, ?> map;

    KeySet(MapView<K, ?> map) {
        this.map = map;
    }

    @Override
    public int size() {
        return map.size();
    }

    @Override
    public boolean isEmpty() {
        return map.isEmpty();
    }

    @Override
    public boolean contains(@Nullable Object key) {
        return map.containsKey(key);
    }

    @Override
    public boolean remove(@Nullable Object key) {
        return map.remove(key) != null;
    }

    @Override
    public Iterator<K> iterator() {
        return new Walk<>(map.rows, map::keyAt);
    }

    @Override
    public Spliterator<K> spliterator() {
        return Walk.unsized(map.rows, iterator());
    }
}
