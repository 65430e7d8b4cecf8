package io.manyword.map;

import java.util.Collection;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The keys of a {@link MapView}. */
sealed class KeySet<K, V> extends DistinctElements<K, V, K> permits NavigableKeySet {
    KeySet(MapView<K, V> map) {
        super(map);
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
    public boolean retainAll(Collection<?> others) {
        // The collection's own test would compare arrays by identity.
        Set<Object> arrays = others.stream()
                .filter(byte[].class::isInstance)
                .map(Contents::byContent)
                .collect(Collectors.toSet());
        return removeIf(
                key -> !(key instanceof byte[] ? arrays.contains(Contents.byContent(key)) : others.contains(key)));
    }

    @Override
    K elementAt(MapRows.Cursor cursor) {
        return map.keyAt(cursor);
    }
}
