package io.manyword.map;

import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The table under a {@link MapView}. Each call is atomic. A key is a {@code Long}, a {@code String}, a
 * {@code byte[]}, or a {@code List} of a composite key's parts. A row is an array of words that nobody changes, and null
 * is the row of an absent key.
 */
public interface MapRows<V> {
    /** A walk through the table, by one thread at a time. */
    interface Cursor {
        boolean next();

        Object key();

        long[] row();
    }

    long size();

    boolean isEmpty();

    /** Whether a cursor's order means something. */
    boolean isOrdered();

    /** False for a key that could never have been put. */
    boolean canHold(Object key);

    /** Takes a key that could never have been put, too. */
    @Nullable
    V get(Object key);

    /** Takes a key that could never have been put, too. */
    boolean contains(Object key);

    long @Nullable [] read(Object key);

    /** Returns the key's value or null, and gives the key that row if the condition accepts what is returned. */
    @Nullable
    V exchangeIf(Object key, Predicate<@Nullable V> condition, long @Nullable [] row);

    /** Returns the value that the key had. Takes a key that could never have been put, too. */
    default @Nullable V remove(Object key) {
        return canHold(key) ? exchangeIf(key, Objects::nonNull, null) : null;
    }

    /** As {@link #exchangeIf} with the value's row. */
    default @Nullable V putIf(Object key, Predicate<@Nullable V> condition, V value) {
        return exchangeIf(key, condition, encode(value));
    }

    /** Gives the key that row if its present one has exactly the expected words. */
    boolean compareAndSet(Object key, long @Nullable [] expected, long @Nullable [] row);

    Cursor cursor();

    /** Runs the user's reader, outside any transaction. */
    V decode(long[] row);

    /** Runs the user's writer, outside any transaction. */
    long[] encode(V value);
}
