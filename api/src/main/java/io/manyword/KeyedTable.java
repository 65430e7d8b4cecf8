package io.manyword;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.values.ValueSpace;
import io.manyword.kinds.index.IndexBuilder;
import io.manyword.kinds.index.IndexDefinition;
import io.manyword.kinds.index.OrderedIndex;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.kinds.shape.Follower;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.storage.catalog.Catalog;
import java.util.List;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Rows found by key. It grows as keys are added, up to about 2 billion, and reuses the rows of removed keys. Any thread
 * may use it, with a client of the same {@link Store}.
 *
 * <p>Use it in a {@link Transaction}, or through the methods here, each of which is one atomic step. A key must be of
 * the table's {@link KeyType} and within its length, or the call throws {@link IllegalArgumentException}.
 */
public final class KeyedTable {

    final Handle handle;
    final HashIndex index;
    final Follower<KeyedTable> follower;

    /** Whether its keys, or any of its fields, have no capacity. */
    final boolean hasValueSpace;

    private final String name;
    private final KeyType keyType;
    private final Layout layout;
    private final long seed;
    private final Catalog.Entry entry;
    private final ClientLocal<KeyedCalls> calls;

    KeyedTable(Store store, String name, KeyType keyType, Layout layout, Catalog.Entry entry) {
        this.name = name;
        this.entry = entry;
        this.keyType = keyType;
        this.layout = layout;
        String title = "Keyed table " + name + " in " + store;
        handle = new Handle(store, title, entry);
        index = KeyedTableKind.indexOf(store.contents, entry);
        hasValueSpace = layout.shape.hasLongValues() || keyType.format.type().isUnlimited();
        seed = KeyedTableKind.seedOf(store.contents, entry);
        follower = handle.follower(next -> new KeyedTable(store, name, keyType, layout, next));
        calls = new ClientLocal<>(store, title, entry, client -> new KeyedCalls(client, this));
    }

    /** The table's name in its store. */
    public String name() {
        return name;
    }

    /** The type of the keys, and their greatest length. */
    public KeyType keyType() {
        return keyType;
    }

    /** The fields of each row. The key is not one of them. */
    public Layout layout() {
        return layout;
    }

    /** One field of the key's row, or {@code absent} if there is no such key or the field is null. It writes nothing. */
    public long get(Client client, long key, LongField field, long absent) {
        if (field.plainKey != layout.identity()) {
            field.checkBelongsTo(layout.identity());
            return fieldOfCopy(client, key, field, absent);
        }
        long row;
        try {
            row = handle.store == client.store && client.guard.isFree() ? index.entryOffset(guess(key)) : 0;
        } catch (RuntimeException damagedOrReused) {
            row = 0;
        }
        if (row != 0) {
            RowReader reader = client.attempt.reader();
            long place = index.placeOfEntry(row);
            long head = reader.head(place);
            if (reader.isFamiliar(head)
                    && reader.wordAtHome(place, IndexFormat.KEY) == key
                    && IndexFormat.isLive(reader.wordAtHome(place, IndexFormat.STATE))) {
                long value = reader.wordAtHome(place, IndexFormat.KEY + 1 + field.word);
                // Asked last, since nothing keeps a dropped table's blocks from reuse under this read.
                if (reader.isUnchanged(place, head) && handle.isUsableBy(client.store)) {
                    return value;
                }
            }
        }
        return fieldOfCopy(client, key, field, absent);
    }

    /** A copy of the key's row, or null. The client has one such copy for each table, which its next call refills. */
    public @Nullable Row get(Client client, long key) {
        return call(client, KeyedCalls.GET, key, null, null);
    }

    /** As {@link #get(Client, long)}, for a text key. */
    public @Nullable Row get(Client client, CharSequence key) {
        return call(client, KeyedCalls.GET, 0, Objects.requireNonNull(key, "key"), null);
    }

    /** As {@link #get(Client, long)}, for a key of bytes. */
    public @Nullable Row get(Client client, byte[] key) {
        return call(client, KeyedCalls.GET, 0, Objects.requireNonNull(key, "key"), null);
    }

    /** As {@link #get(Client, long)}, for a composite key from {@link KeyType#newKey}. */
    public @Nullable Row get(Client client, Row key) {
        return call(client, KeyedCalls.GET, 0, Objects.requireNonNull(key, "key"), null);
    }

    /**
     * Gives the key the values of {@code row}, which has an equal layout. True if the key is new.
     *
     * @throws StoreFullException if a new key needs the file to grow and it cannot, or the table has about 2 billion
     *     keys
     */
    public boolean put(Client client, long key, Row row) {
        return call(client, KeyedCalls.PUT, key, null, Objects.requireNonNull(row, "row")) == null;
    }

    /** As {@link #put(Client, long, Row)}, for a text key. */
    public boolean put(Client client, CharSequence key, Row row) {
        return call(client, KeyedCalls.PUT, 0, Objects.requireNonNull(key, "key"), Objects.requireNonNull(row, "row"))
                == null;
    }

    /** As {@link #put(Client, long, Row)}, for a key of bytes. */
    public boolean put(Client client, byte[] key, Row row) {
        return call(client, KeyedCalls.PUT, 0, Objects.requireNonNull(key, "key"), Objects.requireNonNull(row, "row"))
                == null;
    }

    /** As {@link #put(Client, long, Row)}, for a composite key from {@link KeyType#newKey}. */
    public boolean put(Client client, Row key, Row row) {
        return call(client, KeyedCalls.PUT, 0, Objects.requireNonNull(key, "key"), Objects.requireNonNull(row, "row"))
                == null;
    }

    /** Removes the key and its row. True if the key was there. */
    public boolean remove(Client client, long key) {
        return call(client, KeyedCalls.REMOVE, key, null, null) != null;
    }

    /** As {@link #remove(Client, long)}, for a text key. */
    public boolean remove(Client client, CharSequence key) {
        return call(client, KeyedCalls.REMOVE, 0, Objects.requireNonNull(key, "key"), null) != null;
    }

    /** As {@link #remove(Client, long)}, for a key of bytes. */
    public boolean remove(Client client, byte[] key) {
        return call(client, KeyedCalls.REMOVE, 0, Objects.requireNonNull(key, "key"), null) != null;
    }

    /** As {@link #remove(Client, long)}, for a composite key from {@link KeyType#newKey}. */
    public boolean remove(Client client, Row key) {
        return call(client, KeyedCalls.REMOVE, 0, Objects.requireNonNull(key, "key"), null) != null;
    }

    /** The number of keys, give or take those added or removed during the call. {@link Transaction#size} is exact. */
    public long size(Client client) {
        Catalog catalog = handle.store.contents.catalog;
        while (true) {
            KeyedTable now = now(client.store);
            long size =
                    client.read(reader -> catalog.readUnlessDead(now.handle.entry, () -> now.index.size(reader), -1L));
            if (size >= 0) {
                return size;
            }
        }
    }

    /**
     * Removes all keys in one atomic step, in a time that does not depend on their number. The table keeps its indexes, and its
     * handles, indexes and map views go on working in every process.
     *
     * @throws StoreFullException if the file cannot grow by the size of an empty table; nothing is changed
     */
    public void clear(Client client) {
        handle.clear(client, follower);
    }

    /** Goes through the keys while others change them. */
    public KeyedCursor cursor() {
        return new KeyedCursor(this);
    }

    /**
     * Creates an ordered index and fills it, or joins it if it exists. Writers go on meanwhile, and the call holds a client
     * slot, or two with a journal. If its process dies, nobody sees the unfinished index; the same call finishes it, and {@link #dropIndex} removes it.
     *
     * <p>A table has at most 32 indexes. An index's fields and the table's key take at most 2,560 bytes together, where a
     * number takes 8, and text or bytes their capacity plus 2, rounded up to a multiple of 8.
     *
     * @param fields a list such as {@code "side, price desc"}. {@code key} names the table's key, and {@code key.date} a
     *     part of a composite one. A field that is itself called key is {@code value.key}.
     * @throws MismatchException if the table has an index of that name with another definition
     * @throws StoreFullException if the file cannot grow to hold it
     * @throws NoSuchElementException if it does not exist and the store is read-only
     */
    public Index index(String name, String fields) {
        return index(definitionOf(name, fields, false));
    }

    /**
     * As {@link #index(String, String)}, and no two rows may have the same values in those fields. A commit that would give
     * them throws {@link DuplicateValueException} and changes nothing. So does this call, if the table has two such rows.
     */
    public Index uniqueIndex(String name, String fields) {
        return index(definitionOf(name, fields, true));
    }

    /**
     * Joins an index with whatever fields it has.
     *
     * @throws NoSuchElementException if it does not exist
     */
    public Index index(String name) {
        Index found = findIndex(name);
        if (found == null) {
            throw new NoSuchElementException(this + " has no index named \"" + name + "\"."
                    + (handle.store.isReadOnly()
                            ? " It is open read-only, so none can be created."
                            : " Create it first."));
        }
        return found;
    }

    /** The table's finished indexes, oldest first. */
    public List<Index> indexes() {
        Store store = handle.store;
        while (true) {
            Catalog.Entry holder = now(store).entry;
            List<OrderedIndex> ready = store.whileOpen(() -> store.indexes.ready(holder));
            if (now(store).entry.id() == holder.id()) {
                return ready.stream().map(ordered -> new Index(this, ordered)).toList();
            }
        }
    }

    /**
     * Removes an index, finished or not. Its handles then throw in every process. Its space is not reused; a snapshot leaves it
     * out.
     *
     * @return false if there was no finished one
     */
    public boolean dropIndex(String name) {
        Objects.requireNonNull(name, "name");
        boolean dropped = false;
        // A switch that comes in between may have given the table's successor a twin of the index.
        for (Catalog.Entry holder = null;
                holder == null || holder.id() != now(handle.store).entry.id(); ) {
            holder = now(handle.store).entry;
            dropped |= withBuilder("drop index " + name, holder, builder -> builder.drop(name));
        }
        return dropped;
    }

    /**
     * A view that any thread may use, virtual threads included, through the store's pool of clients. Each single-key
     * call is atomic, and iteration is as by {@link #cursor}. It holds no nulls.
     *
     * <p>{@code compute}, {@code merge}, {@code replaceAll} and their like write only if the key's row is still as they
     * read it, and otherwise run their function again. The function may use the map and the store, but must not change
     * its own value. {@code removeIf}, {@code removeAll} and {@code retainAll} keep an entry that changed after its test.
     *
     * <p>A value that the caller passes is compared by its {@code equals}, and arrays by content, inside records too.
     * If even two readings of one row differ by that rule, values are equal when the writer makes the same row of them.
     *
     * <p>A composite key is a {@code List} of its parts, each of the class that {@link Row#setObject} takes, or a
     * {@code ByteBuffer} for bytes. The map's own keys have buffers, and decimals at the part's scale. A key that the table
     * could not hold is absent, and putting it throws. For a map in the order of its keys, see {@link Index#asMap}.
     *
     * @param keyClass {@code Long}, {@code String}, {@code ByteBuffer} or {@link KeyType#LIST_CLASS}, to match the key type
     * @param reader makes a value from a row, which it must not keep
     * @param writer fills a row of zeros from a value
     */
    public <K, V> ConcurrentMap<K, V> asMap(Class<K> keyClass, Function<Row, V> reader, BiConsumer<Row, V> writer) {
        return KeyedMapRows.asMap(this, keyClass, reader, writer);
    }

    @Override
    public String toString() {
        return name + " in " + handle.store;
    }

    /** As {@link HashIndex#guess}, and no entry if the keys are not longs. */
    long guess(long key) {
        return keyType.form == KeyType.Form.LONG ? index.guess(Key.hashOf(key, seed)) : HashIndex.NONE;
    }

    /** Where the value starts in an entry row. */
    int valueStart() {
        return IndexFormat.KEY + index.keyWords;
    }

    Key encode(Key target, long key) {
        checkKey(KeyType.Form.LONG, Long.BYTES);
        target.resize(Long.BYTES);
        target.words[0] = key;
        target.seal(seed);
        return target;
    }

    Key encode(Key target, CharSequence key) {
        long length = PackedText.encodedLength(Objects.requireNonNull(key, "key"));
        checkKey(KeyType.Form.TEXT, length);
        target.resize((int) length);
        PackedText.encode(key, target.words, 0);
        target.seal(seed);
        return target;
    }

    Key encode(Key target, byte[] key) {
        checkKey(KeyType.Form.BYTES, Objects.requireNonNull(key, "key").length);
        target.resize(key.length);
        PackedBytes.copyIn(key, 0, target.words, 0, key.length);
        target.seal(seed);
        return target;
    }

    Key encode(Key target, Row key) {
        Layout parts = keyType.parts();
        if (parts == null || Objects.requireNonNull(key, "key").layout().identity() != parts.identity()) {
            throw new IllegalArgumentException(
                    this + " has keys of type " + keyType + ", but was given a row of layout \"" + key.layout() + "\"."
                            + (parts == null ? "" : " Make the key with KeyType.newKey."));
        }
        return keyOf(target, key.readable(parts.anyField()), key.start, keyType.maxBytes());
    }

    /** Null if it has none. */
    @Nullable
    ValueSpace valueSpace() {
        return hasValueSpace
                ? KeyedTableKind.INSTANCE.valueLayout(entry.definition()).space(handle.store.contents, entry)
                : null;
    }

    /** The key of a live entry that the transaction has open. */
    Key keyOfEntry(Key target, Transaction tx, int open) {
        return keyType.format.type().isUnlimited()
                ? keyOfEntry(target, tx.values.keys.expand(open), 0)
                : keyOfEntry(target, tx.rows.values(), tx.rows.start(open));
    }

    private Key keyOfEntry(Key target, long[] words, int start) {
        return keyOf(
                target,
                words,
                start + IndexFormat.KEY,
                Math.min(keyType.maxBytes(), IndexFormat.keyLength(words[start + IndexFormat.STATE])));
    }

    void checkHasLongKeys() {
        if (keyType.form != KeyType.Form.LONG) {
            throw new IllegalStateException(this + " has keys of type " + keyType + ". Use key().");
        }
    }

    IndexDefinition definitionOf(String name, String fields, boolean unique) {
        return IndexDefinition.on(entry.definition(), Objects.requireNonNull(name, "name"), fields, unique);
    }

    Index index(IndexDefinition asked) {
        Index found = handle.store.isReadOnly() ? index(asked.name()) : findIndex(asked.name());
        while (found == null) {
            found = withBuilder(
                            "create an index",
                            now(handle.store).entry,
                            builder -> Optional.ofNullable(builder.build(asked)))
                    .map(built -> new Index(this, built))
                    .orElse(null);
        }
        OrderedIndex joined = found.ordered;
        return handle.store.whileOpen(() -> new Index(this, IndexBuilder.checked(joined, asked, handle.store)));
    }

    /** The handle on the entry that the table has at this moment. */
    KeyedTable now(Store user) {
        return handle.now(this, follower, user);
    }

    /** The row of an entry that the transaction has open. */
    Row rowOn(Transaction tx, int open) {
        return tx.handleOn(open, valueStart(), layout);
    }

    /** @param other the key, unless it is null and the key is {@code number} */
    Key encode(Key target, long number, @Nullable Object other) {
        if (other == null) {
            return encode(target, number);
        }
        if (other instanceof Row parts) {
            return encode(target, parts);
        }
        if (other instanceof List<?> parts) {
            return encode(target, keyType.newKey(parts.toArray()));
        }
        return other instanceof byte[] bytes ? encode(target, bytes) : encode(target, (CharSequence) other);
    }

    private long fieldOfCopy(Client client, long key, LongField field, long absent) {
        Row found = get(client, key);
        return found == null || found.isNull(field) ? absent : found.get(field);
    }

    private Key keyOf(Key target, long[] words, int start, int bytes) {
        target.resize(bytes);
        System.arraycopy(words, start, target.words, 0, Key.wordsFor(bytes));
        target.seal(seed);
        return target;
    }

    private @Nullable Index findIndex(String name) {
        return indexes().stream()
                .filter(index -> index.name().equals(name))
                .findFirst()
                .orElse(null);
    }

    private <T> T withBuilder(String action, Catalog.Entry holder, Function<IndexBuilder, T> work) {
        Store store = handle.store;
        if (store.isReadOnly()) {
            throw store.readOnly(action);
        }
        try (Client client = store.connect()) {
            return store.whileOpen(() -> work.apply(new IndexBuilder(
                    store.storage,
                    store.indexes,
                    holder,
                    step -> client.computeLong(tx -> step.applyAsLong(tx.upkeep)))));
        }
    }

    private @Nullable Row call(
            Client client, KeyedCalls.Action action, long number, @Nullable Object other, @Nullable Row row) {
        client.guard.enter();
        try {
            return calls.getWhileFollowing(client).run(action, number, other, row);
        } finally {
            client.guard.exit();
        }
    }

    private void checkKey(KeyType.Form form, long length) {
        if (form != keyType.form || length > keyType.maxBytes()) {
            throw refusal(form, length);
        }
    }

    private IllegalArgumentException refusal(KeyType.Form form, long length) {
        return new IllegalArgumentException(
                form != keyType.form
                        ? this + " has keys of type " + keyType + ", but was given one of type "
                                + form.name().toLowerCase(Locale.ROOT) + "."
                        : "A key of " + length + " bytes is too long for " + this + ", whose keys are " + keyType
                                + (keyType.format.type().isUnlimited()
                                        ? " of up to " + Key.MAX_BYTES
                                                + " bytes. Shorten it, or use a hash of it as the key."
                                        : ". Shorten it, or create the table with a longer KeyType."));
    }
}
