package io.manyword;

import io.manyword.kinds.index.IndexBuilder;
import io.manyword.kinds.index.IndexDefinition;
import io.manyword.kinds.index.IndexKind;
import io.manyword.kinds.index.IndexTwins;
import io.manyword.kinds.index.OrderedIndex;
import io.manyword.kinds.index.SortKey;
import io.manyword.map.Gap;
import io.manyword.map.IndexRows;
import io.manyword.map.MapKeys;
import io.manyword.map.NavigableView;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.views.Census;
import io.manyword.transaction.ViewRows;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a {@link KeyedTable} in the order of some of their fields. Every write to the table, in any process, keeps it
 * up to date in the same commit. Any thread may use it, through {@link Transaction#scan} or a {@link #cursor}.
 *
 * <p>Null comes first. Numbers sort by value, with NaN last. False comes before true. Text and bytes sort as unsigned bytes of UTF-8. Rows
 * that tie sort by their key, ascending.
 */
public final class Index {
    final Handle handle;
    final KeyedTable table;
    final OrderedIndex ordered;

    /** What it sorts by, as its table's handle has the fields. */
    final SortKey sortKey;

    /** Where the word lies that says that it has been dropped. */
    final long droppedFlag;

    /** This index on the table's latest entry, once it has been needed. Threads may race for it. */
    private @Nullable Index twin;

    Index(KeyedTable table, OrderedIndex ordered) {
        this.table = table;
        this.ordered = ordered;
        sortKey = ordered.sortKeyIn(table.generation);
        handle = new Handle(table.handle.store, "Index " + this, ordered.entry);
        droppedFlag = ordered.entry.flag();
    }

    /** The index's name among those of its table. */
    public String name() {
        return ordered.definition.name();
    }

    /** The table whose rows it orders. */
    public KeyedTable table() {
        return table;
    }

    /** What it sorts by, such as {@code "side, price desc"}. */
    public String fields() {
        return sortKey.toString();
    }

    /** Whether it refuses two rows with the same values in its fields. A row with a null among them is never refused. */
    public boolean isUnique() {
        return ordered.definition.unique();
    }

    /** What it takes in the file. */
    public long bytes() {
        return handle.store.whileOpen(() -> IndexKind.INSTANCE.usedBytes(handle.store.contents, now().ordered.entry));
    }

    /** Goes through a range of any length, outside transactions and while others change it. */
    public IndexCursor cursor() {
        return new IndexCursor(this);
    }

    /**
     * The table as a sorted map, if this index is in the ascending order of the table's key, as {@code index(name, "key")}
     * is. The arguments, and the rules for keys, values and conditional operations, are those of {@link KeyedTable#asMap}.
     *
     * <p>Its comparator is the index's order, and is never null. For text and bytes that differs from {@code compareTo}.
     * Composite keys sort part by part. A bound, or the argument of a method such as {@code ceilingKey}, need not fit the
     * key type: it may be too long, or be a list of only the first parts, which comes before all keys that start with them.
     *
     * <p>Each search is atomic, and so are {@code pollFirstEntry} and {@code pollLastEntry}. Their entries are snapshots.
     * An iterator takes one atomic step at a time, so it may be of any length, and no key comes twice. The {@code size} of a
     * sub-map walks through it. Once the index is dropped, whatever needs the order throws {@link IllegalStateException}.
     *
     * @throws IllegalStateException if the index has another order
     */
    public <K, V> ConcurrentNavigableMap<K, V> asMap(
            Class<K> keyClass, Function<Row, V> reader, BiConsumer<Row, V> writer) {
        handle.check(table.handle.store);
        if (!ordered.sortKey.isOrderOfKey()) {
            throw new IllegalStateException("Index " + this + " sorts by \"" + fields()
                    + "\", but a map needs the ascending order of the table's key. Create index(\"byKey\", \"key\") on"
                    + " the table and use its map, whose descendingMap gives the other direction.");
        }
        KeyedMapRows<V> rows = new KeyedMapRows<>(table, Codec.Form.ofRow(table.layout(), reader, writer));
        return new NavigableView<>(
                new MapKeys<>(table.keyType().format, keyClass, table), rows, new InOrder<>(this, rows, reader));
    }

    @Override
    public String toString() {
        return name() + " of " + table;
    }

    /** The same index on the entry that its table has at this moment. */
    Index now() {
        return on(table.now(handle.store));
    }

    /** The same index on the entry of that handle, to which its table's has led. */
    Index on(KeyedTable holder) {
        if (holder == table) {
            return this;
        }
        Index last = twin;
        if (last == null || last.table != holder) {
            OrderedIndex found = IndexTwins.find(handle.store.contents, ordered, holder.handle.entry);
            if (found == null) {
                throw handle.refusal(handle.store);
            }
            last = new Index(holder, found);
            twin = last;
        }
        return last;
    }

    /** The same index at a view's instant. It may have been dropped since. */
    Index in(Transaction tx, ViewRows view) {
        KeyedTable holder = tx.current(table);
        try {
            return view.handleFor(this, census -> {
                Index then = on(holder, census);
                if (!then.ordered.isReadyIn(tx.rows)) {
                    throw handle.absence();
                }
                return then;
            });
        } catch (RuntimeException e) {
            throw handle.store.translate(e);
        }
    }

    private Index on(KeyedTable holder, Census census) {
        Catalog.Entry owner = holder.handle.entry;
        if (owner.id() == ordered.entry.subject()) {
            if (!census.has(ordered.entry.id())) {
                throw handle.absence();
            }
            return holder == table ? this : new Index(holder, ordered);
        }
        return ordered.twinAmong(handle.store.contents, census.partsOf(owner), owner)
                .map(found -> new Index(holder, found))
                .orElseThrow(handle::absence);
    }

    /** The indexes of one table, on whichever entry it has. */
    record Shelf(KeyedTable table) {
        List<Index> list() {
            Store store = table.handle.store;
            while (true) {
                Catalog.Entry holder = holder().handle.entry;
                List<OrderedIndex> ready = store.whileOpen(() -> store.indexes.ready(holder));
                if (holder().handle.entry.id() == holder.id()) {
                    return ready.stream()
                            .map(ordered -> new Index(table, ordered))
                            .toList();
                }
            }
        }

        @Nullable
        Index find(String name) {
            return list().stream()
                    .filter(index -> index.name().equals(name))
                    .findFirst()
                    .orElse(null);
        }

        Index join(IndexDefinition asked) {
            Store store = table.handle.store;
            Index found = store.isReadOnly() ? table.index(asked.name()) : find(asked.name());
            while (found == null) {
                KeyedTable holder = holder();
                IndexDefinition wanted = asked.movedTo(table.generation, holder.generation);
                if (wanted == null) {
                    throw new MismatchException(table + " has been altered, and lacks a field of \"" + asked.sortKey()
                            + "\". Index fields of its layout \"" + holder.layout() + "\".");
                }
                found = withBuilder("create an index", holder, builder -> Optional.ofNullable(builder.build(wanted)))
                        .map(built -> new Index(table, built))
                        .orElse(null);
            }
            Index joined = found;
            store.whileOpen(() -> IndexBuilder.checked(joined.ordered, asked, table.generation, store));
            return joined;
        }

        boolean drop(String name) {
            boolean dropped = false;
            KeyedTable holder;
            // A switch that comes in between may have given the table's successor a twin of the index.
            do {
                holder = holder();
                dropped |= withBuilder("drop index " + name, holder, builder -> builder.drop(name));
            } while (holder().handle.entry.id() != holder.handle.entry.id());
            return dropped;
        }

        private KeyedTable holder() {
            return table.now(table.handle.store);
        }

        private <T> T withBuilder(String action, KeyedTable holder, Function<IndexBuilder, T> work) {
            Store store = table.handle.store;
            if (store.isReadOnly()) {
                throw store.readOnly(action);
            }
            try (Client client = store.connect()) {
                return store.whileOpen(() -> work.apply(new IndexBuilder(
                        store.storage,
                        store.indexes,
                        holder.handle.entry,
                        step -> client.computeLong(tx -> step.applyAsLong(tx.upkeep)))));
            }
        }
    }

    /** A map's rows, found through an index on the key. */
    private static final class InOrder<V> implements IndexRows<V> {
        private final Index index;
        private final Store store;
        private final KeyedMapRows<V> rows;
        private final Function<Row, V> reader;

        InOrder(Index index, KeyedMapRows<V> rows, Function<Row, V> reader) {
            this.index = index;
            this.rows = rows;
            this.reader = reader;
            store = index.handle.store;
        }

        @Override
        public Map.@Nullable Entry<Object, long[]> next(Gap gap, boolean backwards, Predicate<Object> condition) {
            return store.compute(tx -> {
                Scan scan = seek(tx, gap, backwards);
                if (scan == null) {
                    return null;
                }
                Object key = scan.key();
                return condition.test(key) ? Map.entry(key, rows.copyOf(scan.row())) : null;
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
