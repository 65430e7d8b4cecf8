package io.manyword.map;

import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The index under a {@link NavigableView}. Each call is atomic. Keys and rows are as in {@link MapRows}. */
public interface IndexRows<V> {
    /** The first key on one side of the gap, with its row. Null if there is none, or the condition refuses it. */
    Map.@Nullable Entry<Object, long[]> next(Gap gap, boolean backwards, Predicate<Object> condition);

    /** Removes the key that {@link #next} finds, and gives its value. If the user's reader throws, the key stays. */
    Map.@Nullable Entry<Object, V> removeNext(Gap gap, boolean backwards, Predicate<Object> condition);
}
