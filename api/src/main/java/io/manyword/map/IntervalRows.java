package io.manyword.map;

import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An interval of a table's keys, in one direction, as if it were the whole table.
 *
 * <p>The methods that move take {@code backwards} in the index's order, whatever the direction of the view.
 */
record IntervalRows<V>(MapKeys<?> keys, MapRows<V> table, IndexRows<V> index, Interval interval, boolean descending)
        implements MapRows<V> {

    IntervalRows<V> reversed() {
        return new IntervalRows<>(keys, table, index, interval, !descending);
    }

    /** The ends are in the view's direction, and null keeps one as it is. */
    IntervalRows<V> narrow(Interval.@Nullable End from, Interval.@Nullable End to) {
        return new IntervalRows<>(
                keys, table, index, descending ? interval.narrow(to, from) : interval.narrow(from, to), descending);
    }

    Map.@Nullable Entry<Object, long[]> first(boolean backwards) {
        return index.next(start(backwards), backwards, interval::contains);
    }

    Map.@Nullable Entry<Object, V> removeFirst(boolean backwards) {
        return index.removeNext(start(backwards), backwards, interval::contains);
    }

    Map.@Nullable Entry<Object, long[]> next(Object probe, boolean inclusive, boolean backwards) {
        return interval.isBeyond(probe, backwards)
                ? first(backwards)
                : index.next(keys.gapBeside(probe, inclusive == backwards), backwards, interval::contains);
    }

    @Override
    public long size() {
        if (interval.isAll()) {
            return table.size();
        }
        long count = 0;
        for (Cursor cursor = cursor(); cursor.next(); ) {
            count++;
        }
        return count;
    }

    @Override
    public boolean isEmpty() {
        return first(false) == null;
    }

    @Override
    public boolean isOrdered() {
        return true;
    }

    @Override
    public boolean canHold(Object key) {
        return interval.contains(key) && table.canHold(key);
    }

    @Override
    public @Nullable V get(Object key) {
        return interval.contains(key) ? table.get(key) : null;
    }

    @Override
    public boolean contains(Object key) {
        return interval.contains(key) && table.contains(key);
    }

    @Override
    public long @Nullable [] read(Object key) {
        interval.checkContains(key);
        return table.read(key);
    }

    @Override
    public @Nullable V exchangeIf(Object key, Predicate<@Nullable V> condition, long @Nullable [] row) {
        interval.checkContains(key);
        return table.exchangeIf(key, condition, row);
    }

    @Override
    public boolean compareAndSet(Object key, long @Nullable [] expected, long @Nullable [] row) {
        interval.checkContains(key);
        return table.compareAndSet(key, expected, row);
    }

    @Override
    public Cursor cursor() {
        return new Cursor() {
            private boolean started;
            private Map.@Nullable Entry<Object, long[]> found;

            @Override
            public boolean next() {
                if (!started) {
                    found = first(descending);
                    started = true;
                } else if (found != null) {
                    found = IntervalRows.this.next(found.getKey(), false, descending);
                }
                return found != null;
            }

            @Override
            public Object key() {
                return Objects.requireNonNull(found).getKey();
            }

            @Override
            public long[] row() {
                return Objects.requireNonNull(found).getValue();
            }
        };
    }

    @Override
    public V decode(long[] row) {
        return table.decode(row);
    }

    @Override
    public long[] encode(V value) {
        return table.encode(value);
    }

    private Gap start(boolean backwards) {
        Interval.End end = interval.end(backwards);
        if (end == null) {
            return backwards ? Gap.END : Gap.START;
        }
        return keys.gapBeside(end.probe(), end.inclusive() == backwards);
    }
}
