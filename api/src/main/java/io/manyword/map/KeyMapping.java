package io.manyword.map;

import org.jspecify.annotations.Nullable;

/** Translates between a map's keys and those that {@link MapRows} takes. */
public interface KeyMapping<K> {
    /** As {@link #toTable}, but null for an object that is no key. The result may still be too long for the table. */
    @Nullable
    Object toTableOrNull(@Nullable Object key);

    /** Shares nothing that can change with the caller's key. */
    Object toTable(@Nullable Object key);

    K fromTable(Object tableKey);
}
