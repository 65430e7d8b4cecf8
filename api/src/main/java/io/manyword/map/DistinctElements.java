package io.manyword.map;

import java.util.Collection;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The keys or the entries of a {@link MapView}, which are sets. */
abstract class DistinctElements<K, V, T> extends Elements<K, V, T> implements Set<T> {
    DistinctElements(MapView<K, V> map) {
        super(map);
    }

    @Override
    public final boolean removeAll(Collection<?> others) {
        boolean changed = false;
        for (Object other : others) {
            changed |= other != null && remove(other);
        }
        return changed;
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        try {
            return other == this
                    || (other instanceof Set<?> set
                            && set.size() == size()
                            && set.stream().allMatch(one -> one != null && contains(one)));
        } catch (ClassCastException notOurElements) {
            return false;
        }
    }

    @Override
    public final int hashCode() {
        return stream().map(Contents::byContent).mapToInt(Objects::hashCode).sum();
    }
}
