package io.manyword;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.KeyPeek;
import io.manyword.engine.keyed.Shortcuts;
import io.manyword.engine.rows.SharedReader;
import io.manyword.map.DirectReads;
import io.manyword.map.DirectWrites;
import io.manyword.map.MapKeys;
import io.manyword.map.MapRows;
import io.manyword.map.MapView;
import io.manyword.map.TransactionMap;
import io.manyword.storage.clients.ThreadScratch;
import io.manyword.values.RowValues;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What a map view needs of a keyed table, done with clients from the store's pool. A get needs one only after a race. */
final class KeyedMapRows<V> implements MapRows<V> {
    /** From a quick try, in place of the old value. */
    private static final Object NOT_DONE = new Object();

    /** For a longer string that is new, a second hash would cost more than it saves. */
    private static final int HASHED_CHARS = 64;

    private final KeyedTable table;
    private final Store store;
    private final Layout layout;
    private final SharedReader shared;
    private final Function<Row, V> reader;
    private final BiConsumer<Row, V> writer;
    private final @Nullable Function<V, Object> toField;
    private final @Nullable Function<byte[], V> fromBytes;
    private final boolean isUsers;
    private final boolean hasLongValues;
    private final ThreadScratch<Scratch> scratches = new ThreadScratch<>(Scratch::new);

    /** Threads may race for it, since it is immutable and each use checks it. */
    private @Nullable Source source;

    /** Where the table's rows lie, until it is cleared, altered or dropped. */
    private record Source(KeyedTable holder, DirectReads reads) {
        boolean isCurrent() {
            return holder.handle.isUsableBy(holder.handle.store);
        }
    }

    KeyedMapRows(KeyedTable table, Codec.Form<V> form) {
        this.table = table;
        store = table.handle.store;
        layout = table.layout();
        shared = store.whileOpen(() -> new SharedReader(store.contents.slots));
        reader = form.reader();
        writer = form.writer();
        toField = form.toField();
        fromBytes = form.fromBytes();
        isUsers = form.isUsers();
        hasLongValues = layout.shape.hasLongValues();
    }

    static <K, V> ConcurrentMap<K, V> asMap(
            KeyedTable table, Class<K> keyClass, Function<Row, V> reader, BiConsumer<Row, V> writer) {
        return new MapView<>(
                new MapKeys<>(table.keyType().format, keyClass, table),
                new KeyedMapRows<>(table, Codec.Form.ofRow(table.layout(), reader, writer)));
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
        Scratch scratch = scratches.get();
        // An outer call may be using the thread's key.
        return tryToEncode(scratch.hasClient[0] ? new Key() : scratch.peek.key, key);
    }

    @Override
    public @Nullable V get(Object key) {
        Scratch scratch = scratches.get();
        if (scratch.hasClient[0]) {
            return getNested(key);
        }
        KeyPeek peek = scratch.peek;
        Source from = source();
        if (!tryToAim(from, peek, key)) {
            return null;
        }
        if (from == null) {
            return getInTransaction(key);
        }
        if (fromBytes == null || from.holder.lens != null) {
            return getByRow(from, scratch, key);
        }
        int length = from.reads.guessLength(peek);
        if (length != 0) {
            byte[] bytes = new byte[length];
            if (from.reads.copyByShortcut(peek, length, bytes, 0) && from.isCurrent()) {
                return fromBytes.apply(bytes);
            }
        }
        return getByBytes(from, peek, fromBytes, key);
    }

    @Override
    public boolean contains(Object key) {
        Scratch scratch = scratches.get();
        if (isUsers || scratch.hasClient[0]) {
            return get(key) != null;
        }
        KeyPeek peek = scratch.peek;
        Source from = source();
        if (!tryToAim(from, peek, key)) {
            return false;
        }
        if (from != null) {
            KeyPeek.Answer answer = from.reads.find(peek);
            boolean found = answer == KeyPeek.Answer.FOUND;
            if ((found ? from.reads.stillHolds(peek) : answer == KeyPeek.Answer.ABSENT) && from.isCurrent()) {
                return found;
            }
        }
        return store.compute(tx -> tx.find(table, encodeKey(tx.key, key)) != null);
    }

    @Override
    public long @Nullable [] read(Object key) {
        return store.compute(tx -> {
            Row found = tx.find(table, encodeKey(tx.key, key));
            return found == null ? null : copyOf(found);
        });
    }

    @Override
    public @Nullable V exchangeIf(Object key, Predicate<@Nullable V> condition, long @Nullable [] row) {
        return exchange(scratches.get(), key, condition, row);
    }

    /** It asks only afterwards whether the key is possible, to encode it just once. */
    @Override
    public @Nullable V remove(Object key) {
        try {
            return exchangeIf(key, Objects::nonNull, null);
        } catch (IllegalArgumentException | IllegalStateException e) {
            if (canHold(key)) {
                throw e;
            }
            return null;
        }
    }

    @Override
    public @Nullable V putIf(Object key, Predicate<@Nullable V> condition, V value) {
        Scratch scratch = scratches.get();
        if (hasLongValues || isUsers) {
            // The user's writer may keep its row. A value that is one field needs no row made for it.
            return exchange(scratch, key, condition, toField == null ? encode(value) : toField.apply(value));
        }
        DetachedRow row = scratch.forWriter.take();
        try {
            Arrays.fill(row.words, 0);
            writer.accept(row, value);
            return exchange(scratch, key, condition, row.words);
        } finally {
            DetachedRow.Loan.end(row);
        }
    }

    @Override
    public boolean compareAndSet(Object key, long @Nullable [] expected, long @Nullable [] row) {
        return store.compute(tx -> {
            Key encoded = encodeKey(tx.key, key);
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
        DetachedRow.unflatten(layout, row, copy);
        return reader.apply(copy);
    }

    @Override
    public long[] encode(V value) {
        DetachedRow row = new DetachedRow(layout, layout);
        writer.accept(row, value);
        return hasLongValues ? copyOf(row) : row.words;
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
                return reader.apply(Objects.requireNonNull(tx.find(table, encodeKey(tx.key, key))));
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

    /** Inside a pooled client's transaction, of which it would be no part. The pool refuses it, unless the key alone gives the answer. */
    private @Nullable V getNested(Object key) {
        return canHold(key) ? getInTransaction(key) : null;
    }

    /** False for a key that could never have been put. */
    private boolean tryToAim(@Nullable Source from, KeyPeek peek, Object key) {
        try {
            aim((from == null ? table : from.holder).shortcuts, peek, key);
            return true;
        } catch (IllegalArgumentException doesNotFit) {
            return false;
        }
    }

    /** A string keeps its hash code, so its shortcut can be on its way while its characters are still being fetched and encoded. */
    private void aim(Shortcuts shortcuts, KeyPeek peek, Object key) {
        if (hasLongValues && key instanceof String text && text.length() <= HASHED_CHARS) {
            peek.shortcut.aim(shortcuts, Key.mix(text.hashCode()));
            table.encode(peek.key, text);
        } else {
            peek.shortcut.aim(shortcuts, encodeKey(peek.key, key).hash());
        }
    }

    private @Nullable V getByBytes(Source from, KeyPeek peek, Function<byte[], V> decoder, Object key) {
        KeyPeek.Answer answer = from.reads.find(peek);
        byte[] bytes = answer == KeyPeek.Answer.FOUND ? from.reads.copyBytes(peek) : null;
        if (bytes != null && from.isCurrent()) {
            return decoder.apply(bytes);
        }
        return answer == KeyPeek.Answer.ABSENT && from.isCurrent() ? null : getInTransaction(key);
    }

    private @Nullable V getByRow(Source from, Scratch scratch, Object key) {
        KeyedTable holder = from.holder;
        DetachedRow copy = (holder.lens == null ? scratch.forReader : DetachedRow.Loan.toRead(holder.layout())).take();
        try {
            RowValues values = holder.layout().shape.hasLongValues() ? copy.values() : null;
            from.reads.fetchRest(scratch.peek);
            KeyPeek.Answer answer = from.reads.find(scratch.peek);
            if (answer == KeyPeek.Answer.FOUND
                    && from.reads.copyRow(scratch.peek, copy.words, values)
                    && from.isCurrent()) {
                V value = reader.apply(OlderRow.Lens.show(holder.lens, copy));
                // Only a transaction can commit what the reader changes.
                if (!copy.wasChanged) {
                    return value;
                }
            }
            return answer == KeyPeek.Answer.ABSENT && from.isCurrent() ? null : getInTransaction(key);
        } finally {
            DetachedRow.Loan.end(copy);
        }
    }

    private @Nullable V getInTransaction(Object key) {
        return store.compute(tx -> exchangeIn(tx, key, old -> false, null));
    }

    /** @param content as {@link #write} takes it */
    @SuppressWarnings("unchecked") // A quick try returns what the reader made.
    private @Nullable V exchange(
            Scratch scratch, Object key, Predicate<@Nullable V> condition, @Nullable Object content) {
        Client client = store.borrowClient(scratch.hasClient);
        try {
            client.guard.enter();
            try {
                Object old = tryQuickly(client, scratch, key, condition, content);
                return old != NOT_DONE
                        ? (V) old
                        : client.runner.untilCommitted(new Exchange(content), key, condition).old;
            } catch (RuntimeException e) {
                throw store.translate(e);
            } finally {
                client.guard.exit();
            }
        } finally {
            store.pool.giveBack(client, scratch.hasClient);
        }
    }

    /** Returns the old value, or {@link #NOT_DONE}. */
    private @Nullable Object tryQuickly(
            Client client, Scratch scratch, Object key, Predicate<@Nullable V> condition, @Nullable Object content) {
        KeyedTable now = hasLongValues && fromBytes == null ? null : KeyedCalls.plain(table, store);
        DirectWrites writes = now == null ? null : table.callsOf(client).writesTo(now);
        if (now == null || writes == null) {
            return NOT_DONE;
        }
        byte[] bytes = hasLongValues && content != null ? DirectWrites.bytesOf(content) : null;
        if ((hasLongValues && content != null && bytes == null) || !writes.begin(bytes == null ? 0 : bytes.length)) {
            return NOT_DONE;
        }
        KeyPeek peek = scratch.peek;
        aim(now.shortcuts, peek, key);
        KeyPeek.Answer answer = writes.find(peek.key, now.shortcuts, peek.shortcut, content == null);
        V old = null;
        if (answer == KeyPeek.Answer.UNSURE) {
            return NOT_DONE;
        } else if (answer == KeyPeek.Answer.FOUND && fromBytes != null) {
            byte[] stored = writes.copyBytes();
            if (stored == null) {
                return NOT_DONE;
            }
            old = fromBytes.apply(stored);
        } else if (answer == KeyPeek.Answer.FOUND) {
            DetachedRow copy = scratch.forReader.take();
            try {
                if (!writes.copyRow(copy.words)) {
                    return NOT_DONE;
                }
                old = reader.apply(copy);
                if (copy.wasChanged) {
                    return NOT_DONE;
                }
            } finally {
                DetachedRow.Loan.end(copy);
            }
        }
        client.guard.checkOpen();
        boolean isDone;
        if (!condition.test(old) || (content == null && answer == KeyPeek.Answer.ABSENT)) {
            isDone = answer == KeyPeek.Answer.FOUND || writes.isStillAbsent();
        } else if (bytes != null) {
            isDone = writes.setBytes(peek.key, now.shortcuts, peek.shortcut, bytes, 0, bytes.length);
        } else {
            isDone = content == null
                    ? writes.remove(now.shortcuts, peek.shortcut)
                    : writes.setRow(peek.key, now.shortcuts, peek.shortcut, (long[]) content);
        }
        return isDone ? old : NOT_DONE;
    }

    private @Nullable V exchangeIn(
            Transaction tx, Object key, Predicate<@Nullable V> condition, @Nullable Object content) {
        Key encoded = encodeKey(tx.key, key);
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
            DetachedRow.unflatten(layout, words, row);
        } else {
            row.setObject(layout.anyField(), content);
        }
    }

    @SuppressWarnings("ReturnValueIgnored")
    long[] copyOf(Row found) {
        Row row = found instanceof OlderRow older ? older.withoutUnreadableFields() : found;
        if (row != found) {
            // It throws if the map uses one of those fields, whose zeros it would later take for values.
            reader.apply(found);
        }
        return DetachedRow.flatten(layout, row);
    }

    private boolean holds(Row row, long[] words) {
        if (hasLongValues || row instanceof OlderRow) {
            return Arrays.equals(copyOf(row), words);
        }
        return Arrays.equals(
                row.readable(layout.anyField()), row.start, row.start + layout.words, words, 0, words.length);
    }

    /** One write in a transaction. {@link Store#compute} would put its work past the JIT's inlining depth. */
    private final class Exchange implements TransactionRunner.Caller<Object, Predicate<@Nullable V>, Exchange> {
        private final @Nullable Object content;
        private @Nullable V old;

        Exchange(@Nullable Object content) {
            this.content = content;
        }

        @Override
        public Exchange call(TransactionRunner runner, Object key, Predicate<@Nullable V> condition) {
            old = exchangeIn(runner.transaction, key, condition, content);
            return this;
        }
    }

    /** What one thread reuses from call to call. */
    private final class Scratch {
        final KeyPeek peek = new KeyPeek();
        final boolean[] hasClient = store.pool.flagOfThread();
        final DetachedRow.Loan forReader = DetachedRow.Loan.toRead(layout);
        final DetachedRow.Loan forWriter = DetachedRow.Loan.toFill(layout);
    }
}
