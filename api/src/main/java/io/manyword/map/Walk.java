package io.manyword.map;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The iterator of a map's keys, values or entries. */
final class Walk<T> implements Iterator<T> {
    private final MapRows<?> rows;
    private final MapRows.Cursor cursor;
    private final Function<MapRows.Cursor, T> element;
    private boolean ahead;
    private @Nullable Object lastKey;

    Walk(MapRows<?> rows, Function<MapRows.Cursor, T> element) {
        this.rows = rows;
        this.cursor = rows.cursor();
        this.element = element;
    }

    @Override
    public boolean hasNext() {
        ahead = ahead || cursor.next();
        return ahead;
    }

    @Override
    public T next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        ahead = false;
        lastKey = cursor.key();
        return element.apply(cursor);
    }

    /** Removes the key whatever its value is by now, as the JDK's concurrent maps do. */
    @Override
    public void remove() {
        if (lastKey == null) {
            throw new IllegalStateException("There is no entry to remove. Call next first.");
        }
        rows.exchangeIf(lastKey, any -> true, null);
        lastKey = null;
    }
}
