package io.manyword.map;

import java.util.AbstractCollection;
import java.util.Collection;
import java.util.Iterator;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The values of a {@link MapView}. */
final class Values<V> extends AbstractCollection<V> {
    private final MapView<?, V> map;

    Values(MapView<?, V> map) {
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
    public boolean contains(@Nullable Object value) {
        return map.containsValue(value);
    }

    @Override
    public boolean remove(@Nullable Object value) {
        for (MapEntry<?, V> entry : map.entries()) {
            if (entry.stored.matches(value) && map.replaceMatch(entry.tableKey, value, null)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean removeIf(Predicate<? super V> filter) {
        Objects.requireNonNull(filter, "filter");
        return map.removeEntriesIf(entry -> filter.test(entry.getValue()));
    }

    @Override
    public boolean removeAll(Collection<?> others) {
        Objects.requireNonNull(others, "others");
        return map.removeEntriesIf(entry -> entry.stored.isIn(others));
    }

    @Override
    public boolean retainAll(Collection<?> others) {
        Objects.requireNonNull(others, "others");
        return map.removeEntriesIf(entry -> !entry.stored.isIn(others));
    }

    @Override
    public Iterator<V> iterator() {
        return new Walk<>(map.rows, cursor -> map.rows.decode(cursor.row()));
    }

    @Override
    public Spliterator<V> spliterator() {
        return Walk.unsized(map.rows, iterator());
    }
}
