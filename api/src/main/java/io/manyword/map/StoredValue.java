package io.manyword.map;

import java.util.Arrays;
import java.util.Collection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value with the row that it was read from. It decides whether a caller's object stands for that value. */
final class StoredValue<V> {
    final long[] row;
    final V value;
    private final MapRows<V> rows;

    StoredValue(MapRows<V> rows, long[] row) {
        this(rows, row, rows.decode(row));
    }

    StoredValue(MapRows<V> rows, long[] row, V value) {
        this.rows = rows;
        this.row = row;
        this.value = value;
    }

    /**
     * A class whose {@code equals} tells two readings of one row apart could match nothing that a caller has. Such
     * values are compared by the rows that they are written as.
     */
    boolean matches(@Nullable Object other) {
        return other != null
                && (Contents.areEqual(other, value)
                        || (!Contents.areEqual(rows.decode(row), rows.decode(row)) && isWrittenLike(other)));
    }

    boolean isIn(Collection<?> others) {
        return others.contains(value) || (!hasUsableEquals() && others.stream().anyMatch(this::matches));
    }

    /** The same for any two that match. */
    int hash() {
        return hasUsableEquals() ? Objects.hashCode(value) : 0;
    }

    /** Whether the value's own {@code equals} and {@code hashCode} agree with {@link #matches}. */
    boolean hasUsableEquals() {
        return Objects.equals(rows.decode(row), rows.decode(row));
    }

    @SuppressWarnings("unchecked") // The writer makes the cast.
    private boolean isWrittenLike(Object other) {
        try {
            long[] written = rows.encode((V) other);
            return Arrays.equals(written, row) || Arrays.equals(written, rows.encode(value));
        } catch (ClassCastException | IllegalArgumentException couldNeverHaveBeenPut) {
            return false;
        }
    }
}
