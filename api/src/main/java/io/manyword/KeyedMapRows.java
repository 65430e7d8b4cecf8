package io.manyword;

import io.manyword.engine.keyed.Key;
import io.manyword.layout.PackedText;
import io.manyword.map.MapRows;
import io.manyword.map.MapView;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a map view needs of a keyed table, done with clients from the store's pool. */
final class KeyedMapRows<V> implements MapRows<V> {
    private final KeyedTable table;
    private final Store store;
    private final Layout layout;
    private final Function<Row, V> reader;
    private final BiConsumer<Row, V> writer;

    private KeyedMapRows(KeyedTable table, Function<Row, V> reader, BiConsumer<Row, V> writer) {
        this.table = table;
        this.store = table.handle.store;
        this.layout = table.layout();
        this.reader = Objects.requireNonNull(reader, "reader");
        this.writer = Objects.requireNonNull(writer, "writer");
    }

    static <K, V> ConcurrentMap<K, V> asMap(
            KeyedTable table, Class<K> keyClass, Function<Row, V> reader, BiConsumer<Row, V> writer) {
        Class<?> expected =
                switch (table.keyType().form) {
                    case LONG -> Long.class;
                    case TEXT -> String.class;
                    case BYTES -> ByteBuffer.class;
                    case COMPOSITE -> List.class;
                };
        if (!keyClass.equals(expected)) {
            throw new IllegalArgumentException(table + " has keys of type " + table.keyType() + ", so its map has "
                    + expected.getSimpleName() + " keys, not " + keyClass.getSimpleName() + ".");
        }
        return new MapView<>(keyClass, new KeyedMapRows<>(table, reader, writer));
    }

    @Override
    public long size() {
        return store.withPooledClient(table::size);
    }

    @Override
    public boolean canHold(Object key) {
        int maxBytes = table.keyType().maxBytes();
        if (key instanceof String text) {
            return text.codePoints().noneMatch(point -> Character.getType(point) == Character.SURROGATE)
                    && PackedText.encodedLength(text) <= maxBytes;
        }
        return !(key instanceof byte[] bytes) || bytes.length <= maxBytes;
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
        return row.words;
    }

    private Key encodeKey(Transaction tx, Object key) {
        return key instanceof Long number ? table.encode(tx.key, number) : table.encode(tx.key, 0, key);
    }

    private void write(Transaction tx, Key key, @Nullable Row found, long @Nullable [] row) {
        if (row == null) {
            tx.remove(table, key);
        } else {
            fill(found != null ? found : tx.upsert(table, key), row);
        }
    }

    private void fill(Row target, long[] words) {
        System.arraycopy(words, 0, target.writable(layout.anyField()), target.start, layout.words);
    }

    private long[] copyOf(Row row) {
        return Arrays.copyOfRange(row.readable(layout.anyField()), row.start, row.start + layout.words);
    }

    private boolean holds(Row row, long[] words) {
        return Arrays.equals(
                row.readable(layout.anyField()), row.start, row.start + layout.words, words, 0, words.length);
    }
}
