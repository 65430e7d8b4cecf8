package io.manyword.map;

import org.jspecify.annotations.Nullable;

/** Translates between a map's keys and those that {@link MapRows} takes. */
public interface KeyMapping<K> {
    /** Whether {@link #toTable} takes it. It may still be too long for the table. Null gets a {@link NullPointerException}. */
    boolean isKey(@Nullable Object key);

    /** Shares nothing that can change with the caller's key. */
    Object toTable(@Nullable Object key);

    K fromTable(Object tableKey);
}
