package io.manyword.map;

import java.util.AbstractCollection;
import java.util.Iterator;
import java.util.Spliterator;
import java.util.Spliterators;

/** A collection with one element for each key of a {@link MapView}. */
abstract class Elements<K, V, T> extends AbstractCollection<T> {
    final MapView<K, V> map;

    Elements(MapView<K, V> map) {
        this.map = map;
    }

    abstract T elementAt(MapRows.Cursor cursor);

    @Override
    public final int size() {
        return map.size();
    }

    @Override
    public final boolean isEmpty() {
        return map.isEmpty();
    }

    @Override
    public final void clear() {
        map.clear();
    }

    @Override
    public final Iterator<T> iterator() {
        return new Walk<>(map.rows, this::elementAt);
    }

    /** The spliterators that collections inherit trust the size, which changes under them. */
    @Override
    public final Spliterator<T> spliterator() {
        int order = map.rows.isOrdered() ? Spliterator.ORDERED : 0;
        return Spliterators.spliteratorUnknownSize(iterator(), Spliterator.CONCURRENT | Spliterator.NONNULL | order);
    }
}
