package io.manyword.map;

import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entries of a {@link MapView}. */
final class EntrySet<K, V> extends AbstractSet<Map.Entry<K, V>> {
    private final MapView<K, V> map;

    EntrySet(MapView<K, V> map) {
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
    public boolean contains(@Nullable Object other) {
        return other instanceof Map.Entry<?, ?> entry
                && entry.getKey() != null
                && map.holds(entry.getKey(), entry.getValue());
    }

    @Override
    public boolean remove(@Nullable Object other) {
        return other instanceof Map.Entry<?, ?> entry
                && entry.getKey() != null
                && map.remove(entry.getKey(), entry.getValue());
    }

    @Override
    public boolean removeIf(Predicate<? super Map.Entry<K, V>> filter) {
        return map.removeEntriesIf(Objects.requireNonNull(filter, "filter"));
    }

    @Override
    public boolean removeAll(Collection<?> others) {
        boolean changed = false;
        for (Object other : others) {
            changed |= remove(other);
        }
        return changed;
    }

    @Override
    public boolean retainAll(Collection<?> others) {
        // The collection's own test would compare arrays by identity.
        Map<@Nullable Object, List<Map.Entry<?, ?>>> byKey = new HashMap<>();
        for (Object other : others) {
            if (other instanceof Map.Entry<?, ?> entry) {
                byKey.computeIfAbsent(entry.getKey(), key -> new ArrayList<>()).add(entry);
            }
        }
        return map.removeEntriesIf(
                entry -> byKey.getOrDefault(entry.getKey(), List.of()).stream().noneMatch(entry::equals));
    }

    @Override
    public Iterator<Map.Entry<K, V>> iterator() {
        return new Walk<>(map.rows, map::entryAt);
    }

    @Override
    public Spliterator<Map.Entry<K, V>> spliterator() {
        return Walk.unsized(map.rows, iterator());
    }
}
