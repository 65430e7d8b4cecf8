package io.manyword.map;

import java.util.Collection;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The values of a {@link MapView}. */
final class Values<K, V> extends Elements<K, V, V> {
    Values(MapView<K, V> map) {
        super(map);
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
    V elementAt(MapRows.Cursor cursor) {
        return map.rows.decode(cursor.row());
    }
}
