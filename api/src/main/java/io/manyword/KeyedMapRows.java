package io.manyword;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.KeyPeek;
import io.manyword.engine.rows.SharedReader;
import io.manyword.engine.values.ValueSpace;
import io.manyword.map.Gap;
import io.manyword.map.IndexRows;
import io.manyword.map.MapKeys;
import io.manyword.map.MapRows;
import io.manyword.map.MapView;
import io.manyword.map.NavigableView;
import io.manyword.values.FlatRows;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a map view needs of a keyed table, done with clients from the store's pool. A get needs one only after a race. */
final class KeyedMapRows<V> implements MapRows<V> {
    private static final ThreadLocal<KeyPeek> PEEK = ThreadLocal.withInitial(KeyPeek::new);

    private final SharedReader shared;
    private final KeyedTable table;
    private final Store store;
    private final Layout layout;
    private final @Nullable ValueSpace space;
    private final Function<Row, V> reader;
    private final BiConsumer<Row, V> writer;

    private KeyedMapRows(KeyedTable table, Function<Row, V> reader, BiConsumer<Row, V> writer) {
        this.table = table;
        this.store = table.handle.store;
        this.layout = table.layout();
        this.space = table.valueSpace();
        this.shared = store.whileOpen(() -> new SharedReader(store.contents.slots));
        this.reader = Objects.requireNonNull(reader, "reader");
        this.writer = Objects.requireNonNull(writer, "writer");
    }

    static <K, V> ConcurrentMap<K, V> asMap(
            KeyedTable table, Class<K> keyClass, Function<Row, V> reader, BiConsumer<Row, V> writer) {
        return new MapView<>(
                new MapKeys<>(table.keyType().format, keyClass, table), new KeyedMapRows<>(table, reader, writer));
    }

    static <K, V> ConcurrentNavigableMap<K, V> asMap(
            Index index, Class<K> keyClass, Function<Row, V> reader, BiConsumer<Row, V> writer) {
        KeyedTable table = index.table;
        index.handle.check(table.handle.store);
        if (!index.ordered.sortKey.isOrderOfKey()) {
            throw new IllegalStateException("Index " + index + " sorts by \"" + index.fields()
                    + "\", but a map needs the ascending order of the table's key. Create index(\"byKey\", \"key\") on"
                    + " the table and use its map, whose descendingMap gives the other direction.");
        }
        KeyedMapRows<V> rows = new KeyedMapRows<>(table, reader, writer);
        return new NavigableView<>(
                new MapKeys<>(table.keyType().format, keyClass, table), rows, rows.new InOrder(index));
    }

    @Override
    public long size() {
        return store.withPooledClient(table::size);
    }

    @Override
    public boolean isEmpty() {
        return size() == 0;
    }

    @Override
    public boolean isOrdered() {
        return false;
    }

    @Override
    public boolean canHold(Object key) {
        return tryToEncode(PEEK.get().key, key);
    }

    @Override
    public @Nullable V get(Object key) {
        DetachedRow copy = new DetachedRow(layout, layout);
        return switch (peek(key, copy)) {
            case FOUND -> reader.apply(copy);
            case ABSENT -> null;
            case UNSURE -> exchangeIf(key, old -> false, null);
        };
    }

    @Override
    public boolean contains(Object key) {
        KeyPeek.Answer answer = peek(key, null);
        return answer == KeyPeek.Answer.UNSURE
                ? store.compute(tx -> tx.find(table, encodeKey(tx, key)) != null)
                : answer == KeyPeek.Answer.FOUND;
    }

    @Override
    public long @Nullable [] read(Object key) {
        return store.compute(tx -> {
            Row found = tx.find(table, encodeKey(tx, key));
            return found == null ? null : copyOf(found);
        });
    }

    @Override
    public @Nullable V exchangeIf(Object key, Predicate<@Nullable V> condition, long @Nullable [] row) {
        return store.compute(tx -> {
            Key encoded = encodeKey(tx, key);
            Row found = tx.find(table, encoded);
            V old = found == null ? null : reader.apply(found);
            if (condition.test(old)) {
                write(tx, encoded, found, row);
            }
            return old;
        });
    }

    @Override
    public boolean compareAndSet(Object key, long @Nullable [] expected, long @Nullable [] row) {
        return store.compute(tx -> {
            Key encoded = encodeKey(tx, key);
            Row found = tx.find(table, encoded);
            boolean unchanged = found == null ? expected == null : expected != null && holds(found, expected);
            if (unchanged) {
                write(tx, encoded, found, row);
            }
            return unchanged;
        });
    }

    @Override
    public Cursor cursor() {
        KeyedCursor cursor = table.cursor();
        return new Cursor() {
            @Override
            public boolean next() {
                return store.withPooledClient(cursor::next);
            }

            @Override
            public Object key() {
                return cursor.key();
            }

            @Override
            public long[] row() {
                return copyOf(cursor.row());
            }
        };
    }

    @Override
    public V decode(long[] row) {
        Row copy = layout.newRow();
        fill(copy, row);
        return reader.apply(copy);
    }

    @Override
    public long[] encode(V value) {
        DetachedRow row = new DetachedRow(layout, layout);
        writer.accept(row, value);
        return layout.shape.hasLongValues() ? copyOf(row) : row.words;
    }

    /** Looks for the key with no client, and copies its row if it is given one to fill. */
    private KeyPeek.Answer peek(Object key, @Nullable DetachedRow row) {
        store.pool.checkNotNested();
        KeyPeek peek = PEEK.get();
        if (!tryToEncode(peek.key, key)) {
            return KeyPeek.Answer.ABSENT;
        }
        if (store.storage.lifetime.isClosed() || !table.handle.isUsableBy(store)) {
            return KeyPeek.Answer.UNSURE;
        }
        KeyPeek.Answer answer;
        try {
            answer = peek.find(shared, table.index);
            if (answer == KeyPeek.Answer.FOUND) {
                if (row != null) {
                    peek.copy(shared, table.valueStart(), row.words, row.words.length);
                    // The first check keeps a torn length from costing a large array.
                    if (space != null
                            && !(peek.stillHolds(shared) && row.values().fetch(layout.shape, space))) {
                        return KeyPeek.Answer.UNSURE;
                    }
                }
                answer = peek.stillHolds(shared) ? answer : KeyPeek.Answer.UNSURE;
            }
        } catch (RuntimeException damagedOrReused) {
            return KeyPeek.Answer.UNSURE;
        }
        // Nothing keeps the space of a dropped table from being reused under this read.
        return table.handle.isUsableBy(store) ? answer : KeyPeek.Answer.UNSURE;
    }

    private boolean tryToEncode(Key target, Object key) {
        try {
            encodeKey(target, key);
            return true;
        } catch (IllegalArgumentException doesNotFit) {
            return false;
        }
    }

    private Key encodeKey(Transaction tx, Object key) {
        return encodeKey(tx.key, key);
    }

    private Key encodeKey(Key target, Object key) {
        if (key instanceof String text) {
            return table.encode(target, text);
        }
        return key instanceof Long number ? table.encode(target, number) : table.encode(target, 0, key);
    }

    private void write(Transaction tx, Key key, @Nullable Row found, long @Nullable [] row) {
        if (row == null) {
            tx.remove(table, key);
        } else {
            fill(found != null ? found : tx.upsert(table, key), row);
        }
    }

    private void fill(Row target, long[] words) {
        long[] copy = target.writable(layout.anyField());
        if (layout.shape.hasLongValues()) {
            FlatRows.fill(layout.shape, words, target.values());
        } else {
            System.arraycopy(words, 0, copy, target.start, layout.words);
        }
    }

    private long[] copyOf(Row row) {
        long[] words = row.readable(layout.anyField());
        return layout.shape.hasLongValues()
                ? FlatRows.wordsOf(layout.shape, words, row.start, row.values())
                : Arrays.copyOfRange(words, row.start, row.start + layout.words);
    }

    private boolean holds(Row row, long[] words) {
        if (layout.shape.hasLongValues()) {
            return Arrays.equals(copyOf(row), words);
        }
        return Arrays.equals(
                row.readable(layout.anyField()), row.start, row.start + layout.words, words, 0, words.length);
    }

    /** The same rows, found through an index on the key. */
    private final class InOrder implements IndexRows<V> {
        private final Index index;

        InOrder(Index index) {
            this.index = index;
        }

        @Override
        public Map.@Nullable Entry<Object, long[]> next(Gap gap, boolean backwards, Predicate<Object> condition) {
            return store.compute(tx -> {
                Scan scan = seek(tx, gap, backwards);
                if (scan == null) {
                    return null;
                }
                Object key = scan.key();
                return condition.test(key) ? Map.entry(key, copyOf(scan.row())) : null;
            });
        }

        @Override
        public Map.@Nullable Entry<Object, V> removeNext(Gap gap, boolean backwards, Predicate<Object> condition) {
            return store.compute(tx -> {
                Scan scan = seek(tx, gap, backwards);
                if (scan == null || !condition.test(scan.key())) {
                    return null;
                }
                Map.Entry<Object, V> removed = Map.entry(scan.key(), reader.apply(scan.row()));
                scan.remove();
                return removed;
            });
        }

        /** A scan bounds only one part. So the keys after (a, b) are those of a that follow b, and then those that follow a. */
        private @Nullable Scan seek(Transaction tx, Gap gap, boolean backwards) {
            List<?> parts = gap.parts();
            boolean inclusive = gap.after() == backwards;
            if (parts.isEmpty()) {
                Scan all = tx.scan(index);
                return inclusive && (backwards ? all.reversed() : all).next() ? all : null;
            }
            for (int bounded = parts.size() - 1; bounded >= 0; bounded--) {
                Scan scan = tx.scan(index);
                parts.subList(0, bounded).forEach(scan::prefix);
                if (startAt(scan, parts.get(bounded), inclusive, backwards).next()) {
                    return scan;
                }
                inclusive = false;
            }
            return null;
        }

        private static Scan startAt(Scan scan, Object part, boolean inclusive, boolean backwards) {
            if (backwards) {
                return (inclusive ? scan.to(part) : scan.before(part)).reversed();
            }
            return inclusive ? scan.from(part) : scan.after(part);
        }
    }
}
