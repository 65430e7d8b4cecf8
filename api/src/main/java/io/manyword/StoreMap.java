package io.manyword;

import java.util.Map;
import java.util.concurrent.ConcurrentMap;

/**
 * A {@link ConcurrentMap} in a store, which every process that opens the store shares. Any thread may use it.
 *
 * <p>It is a {@link KeyedTable}, and follows the rules of {@link KeyedTable#asMap}: it holds no nulls, each call on one key is
 * atomic, and keys and values are copies. Arrays are compared by content, as keys too. A key takes at most 1,024 bytes, and each
 * text or array in a value at most 64 MiB.
 *
 * @see Store#map(String, Class, Class)
 */
public sealed interface StoreMap<K, V> extends ConcurrentMap<K, V> permits Codec.TypedMap {
    /** The table that holds the map, for indexes and for single fields. {@link Codec#of(Class)} lists its types. */
    KeyedTable table();

    /** Removes all keys in one atomic step, as {@link KeyedTable#clear} does. */
    @Override
    void clear();

    /**
     * The same map as part of a transaction, for use inside its function. It has {@code size} and the calls on one key,
     * {@code merge} and {@code compute} among them. Going through it throws {@link UnsupportedOperationException}; scan an
     * {@link Index} of its {@link #table} instead.
     */
    Map<K, V> in(Transaction tx);
}
