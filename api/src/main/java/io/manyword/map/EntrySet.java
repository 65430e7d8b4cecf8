package io.manyword.map;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The entries of a {@link MapView}. */
final class EntrySet<K, V> extends DistinctElements<K, V, Map.Entry<K, V>> {
    EntrySet(MapView<K, V> map) {
        super(map);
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
    public boolean retainAll(Collection<?> others) {
        // The collection's own test would compare arrays by identity.
        Map<@Nullable Object, List<Map.Entry<?, ?>>> byKey = new HashMap<>();
        for (Object other : others) {
            if (other instanceof Map.Entry<?, ?> entry) {
                byKey.computeIfAbsent(Contents.byContent(entry.getKey()), key -> new ArrayList<>())
                        .add(entry);
            }
        }
        return map.removeEntriesIf(entry -> byKey.getOrDefault(Contents.byContent(entry.getKey()), List.of()).stream()
                .noneMatch(entry::equals));
    }

    @Override
    Map.Entry<K, V> elementAt(MapRows.Cursor cursor) {
        return map.entryAt(cursor);
    }
}
