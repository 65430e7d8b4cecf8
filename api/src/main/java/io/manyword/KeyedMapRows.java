package io.manyword;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.KeyPeek;
import io.manyword.engine.rows.SharedReader;
import io.manyword.map.DirectReads;
import io.manyword.map.Gap;
import io.manyword.map.IndexRows;
import io.manyword.map.MapKeys;
import io.manyword.map.MapRows;
import io.manyword.map.MapView;
import io.manyword.map.NavigableView;
import io.manyword.map.TransactionMap;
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
    /**
     * How values lie in rows.
     *
     * @param writer fills a row of zeros
     * @param toField if a value is all of the layout's one field: what {@link Row#setObject} takes for it
     * @param fromBytes if that field has no capacity: makes the value of its bytes
     * @param mayReadNull whether the reader is the user's, which can hide a row by returning null
     */
    record Form<V>(
            Layout layout,
            Function<Row, V> reader,
            BiConsumer<Row, V> writer,
            @Nullable Function<V, Object> toField,
            @Nullable Function<byte[], V> fromBytes,
            boolean mayReadNull) {

        static <R extends Record> Form<R> ofRecord(RecordLayout<R> format) {
            return new Form<>(format.layout(), format::get, format::fill, null, null, false);
        }

        static <V> Form<V> ofRow(Layout layout, Function<Row, V> reader, BiConsumer<Row, V> writer) {
            return new Form<>(
                    layout,
                    Objects.requireNonNull(reader, "reader"),
                    Objects.requireNonNull(writer, "writer"),
                    null,
                    null,
                    true);
        }

        static <V> Form<V> ofField(
                String spelled,
                Function<V, Object> toField,
                Function<Object, V> fromField,
                @Nullable Function<byte[], V> fromBytes) {
            Layout layout = Layout.parse(spelled);
            Field field = layout.anyField();
            return new Form<>(
                    layout,
                    row -> fromField.apply(Objects.requireNonNull(row.getObject(field))),
                    (row, value) -> row.setObject(field, toField.apply(value)),
                    toField,
                    layout.shape.hasLongValues() ? fromBytes : null,
                    false);
        }
    }

    private final KeyedTable table;
    private final Store store;
    private final Layout layout;
    private final SharedReader shared;
    private final Function<Row, V> reader;
    private final BiConsumer<Row, V> writer;
    private final @Nullable Function<V, Object> toField;
    private final @Nullable Function<byte[], V> fromBytes;
    private final boolean mayReadNull;

    /** Threads may race for it, since it is immutable and each use checks it. */
    private @Nullable Source source;

    /** Where the table's rows lie, until it is cleared, altered or dropped. */
    private record Source(KeyedTable holder, DirectReads reads) {
        boolean isCurrent() {
            return holder.handle.isUsableBy(holder.handle.store);
        }
    }

    KeyedMapRows(KeyedTable table, Form<V> form) {
        this.table = table;
        store = table.handle.store;
        layout = table.layout();
        shared = store.whileOpen(() -> new SharedReader(store.contents.slots));
        reader = form.reader;
        writer = form.writer;
        toField = form.toField;
        fromBytes = form.fromBytes;
        mayReadNull = form.mayReadNull;
    }

    static <K, V> ConcurrentMap<K, V> asMap(
            KeyedTable table, Class<K> keyClass, Function<Row, V> reader, BiConsumer<Row, V> writer) {
        return new MapView<>(
                new MapKeys<>(table.keyType().format, keyClass, table),
                new KeyedMapRows<>(table, Form.ofRow(table.layout(), reader, writer)));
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
        KeyedMapRows<V> rows = new KeyedMapRows<>(table, Form.ofRow(table.layout(), reader, writer));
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
        return tryToEncode(store.pool.peek().key, key);
    }

    @Override
    public @Nullable V get(Object key) {
        KeyPeek peek = store.pool.peek();
        if (!tryToEncode(peek.key, key)) {
            return null;
        }
        Source from = source();
        if (from != null) {
            KeyPeek.Answer answer = from.reads.find(peek);
            if (answer == KeyPeek.Answer.FOUND && fromBytes != null && from.holder.lens == null) {
                byte[] bytes = from.reads.copyBytes(peek);
                if (bytes != null && from.isCurrent()) {
                    return fromBytes.apply(bytes);
                }
            } else if (answer == KeyPeek.Answer.FOUND) {
                DetachedRow copy = new DetachedRow(from.holder.layout(), layout);
                if (from.reads.copyRow(peek, copy.words, copy::values) && from.isCurrent()) {
                    return reader.apply(OlderRow.Lens.show(from.holder.lens, copy));
                }
            } else if (answer == KeyPeek.Answer.ABSENT && from.isCurrent()) {
                return null;
            }
        }
        return exchangeIf(key, old -> false, null);
    }

    @Override
    public boolean contains(Object key) {
        if (mayReadNull) {
            return get(key) != null;
        }
        KeyPeek peek = store.pool.peek();
        if (!tryToEncode(peek.key, key)) {
            return false;
        }
        Source from = source();
        if (from != null) {
            KeyPeek.Answer answer = from.reads.find(peek);
            boolean found = answer == KeyPeek.Answer.FOUND;
            if ((found ? from.reads.stillHolds(peek) : answer == KeyPeek.Answer.ABSENT) && from.isCurrent()) {
                return found;
            }
        }
        return store.compute(tx -> tx.find(table, encodeKey(tx, key)) != null);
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
        return new Exchange(row).run(key, condition);
    }

    @Override
    public @Nullable V putIf(Object key, Predicate<@Nullable V> condition, V value) {
        return new Exchange(contentOf(value)).run(key, condition);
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

    /** The same rows, as part of a transaction. */
    TransactionMap.Rows<V> in(Transaction tx) {
        return new TransactionMap.Rows<>() {
            @Override
            public long size() {
                return tx.size(table);
            }

            @Override
            public boolean contains(Object key) {
                return tryToEncode(tx.key, key) && tx.find(table, tx.key) != null;
            }

            @Override
            public V get(Object key) {
                return reader.apply(Objects.requireNonNull(tx.find(table, encodeKey(tx, key))));
            }

            @Override
            public @Nullable V exchange(Object key, @Nullable V value) {
                // A whole row has been checked before the key is added, so a value that is refused leaves nothing
                // behind.
                return exchangeIn(tx, key, old -> true, value == null ? null : encode(value));
            }
        };
    }

    /** Null if only a transaction can read the table, or say why it cannot. */
    private @Nullable Source source() {
        if (store.storage.lifetime.isClosed()) {
            return null;
        }
        Source last = source;
        return last != null && last.isCurrent() ? last : findSource();
    }

    private @Nullable Source findSource() {
        KeyedTable now = store.whileOpen(() -> table.now(store));
        if (!now.handle.isUsableBy(store)) {
            return null;
        }
        Source found = new Source(now, now.directReads(shared));
        source = found;
        return found;
    }

    /** What {@link #write} takes. A value that is one field needs no row made for it. */
    private Object contentOf(V value) {
        return toField == null ? encode(value) : toField.apply(value);
    }

    private @Nullable V exchangeIn(
            Transaction tx, Object key, Predicate<@Nullable V> condition, @Nullable Object content) {
        Key encoded = encodeKey(tx, key);
        Row found = tx.find(table, encoded);
        V old = found == null ? null : reader.apply(found);
        if (condition.test(old)) {
            write(tx, encoded, found, content);
        }
        return old;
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

    /** @param content a row's words, the value of its one field, or null to remove the key */
    private void write(Transaction tx, Key key, @Nullable Row found, @Nullable Object content) {
        if (content == null) {
            tx.remove(table, key);
            return;
        }
        Row row = found != null ? found : tx.insert(tx.current(table), key);
        if (content instanceof long[] words) {
            fill(row, words);
        } else {
            row.setObject(layout.anyField(), content);
        }
    }

    private void fill(Row target, long[] words) {
        long[] copy = target.writable(layout.anyField());
        if (layout.shape.hasLongValues()) {
            FlatRows.fill(layout.shape, words, target.values());
        } else {
            System.arraycopy(words, 0, copy, target.start, layout.words);
        }
        target.endWholeWrite();
    }

    @SuppressWarnings("ReturnValueIgnored")
    private long[] copyOf(Row found) {
        Row row = found instanceof OlderRow older ? older.withoutUnreadableFields() : found;
        if (row != found) {
            // It throws if the map uses one of those fields, whose zeros it would later take for values.
            reader.apply(found);
        }
        long[] words = row.readable(layout.anyField());
        return layout.shape.hasLongValues()
                ? FlatRows.wordsOf(layout.shape, words, row.start, row.values())
                : Arrays.copyOfRange(words, row.start, row.start + layout.words);
    }

    private boolean holds(Row row, long[] words) {
        if (layout.shape.hasLongValues() || row instanceof OlderRow) {
            return Arrays.equals(copyOf(row), words);
        }
        return Arrays.equals(
                row.readable(layout.anyField()), row.start, row.start + layout.words, words, 0, words.length);
    }

    /** One write. {@link Store#compute} would put it under six more frames, and its work past the JIT's inlining depth. */
    private final class Exchange implements TransactionRunner.Caller<Object, Predicate<@Nullable V>, Exchange> {
        private final @Nullable Object content;
        private @Nullable V old;

        Exchange(@Nullable Object content) {
            this.content = content;
        }

        @Nullable
        V run(Object key, Predicate<@Nullable V> condition) {
            Client client = store.borrowClient();
            try {
                return client.runner.run(this, key, condition).old;
            } finally {
                store.pool.giveBack(client);
            }
        }

        @Override
        public Exchange call(TransactionRunner runner, Object key, Predicate<@Nullable V> condition) {
            old = exchangeIn(runner.transaction, key, condition, content);
            return this;
        }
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
