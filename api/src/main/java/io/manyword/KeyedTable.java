package io.manyword;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.Shortcuts;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.SharedReader;
import io.manyword.engine.values.ValueSpace;
import io.manyword.kinds.history.Generation;
import io.manyword.kinds.index.IndexDefinition;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.kinds.shape.Follower;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.map.DirectReads;
import io.manyword.storage.catalog.Catalog;
import java.util.List;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.Objects;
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
    final long seed;
    final Follower<KeyedTable> follower;

    /** Whether its keys, or any of its fields, have no capacity. */
    final boolean hasValueSpace;

    final @Nullable ValueSpace valueSpace;
    final Shortcuts shortcuts;
    final Generation generation;
    final OlderRow.@Nullable Lens lens;

    private final KeyType keyType;
    private final Layout layout;
    private final Catalog.Entry entry;
    private final ClientLocal<KeyedCalls> calls;

    /** What a field must have to be read in place. It is given up for good, and by any thread, once another handle stands in. */
    private Object layoutKey;

    KeyedTable(Store store, KeyType keyType, Handle.Outlook outlook, Catalog.Entry entry) {
        this.entry = entry;
        this.keyType = keyType;
        layout = outlook.layout();
        layoutKey = outlook.age() == 0 ? layout.identity() : "";
        generation = outlook.generation();
        lens = outlook.lens();
        String title = "Keyed table " + entry.definition().name() + " in " + store;
        handle = new Handle(store, title, entry, outlook.age());
        index = KeyedTableKind.indexOf(store.contents, entry);
        hasValueSpace = layout.shape.hasLongValues() || keyType.format.type().isUnlimited();
        valueSpace = hasValueSpace
                ? KeyedTableKind.INSTANCE.valueLayout(entry.definition()).space(store.contents, entry)
                : null;
        shortcuts = new Shortcuts(index, layout.shape.hasLongValues());
        seed = KeyedTableKind.seedOf(store.contents, entry);
        follower = handle.follower(next -> new KeyedTable(store, keyType, outlook.onto(next, store), next));
        calls = new ClientLocal<>(store, title, entry, outlook.age(), client -> new KeyedCalls(client, this));
    }

    /** The name that the table has now. */
    public String name() {
        return handle.presentName();
    }

    /** The type of the keys, and their greatest length. */
    public KeyType keyType() {
        return keyType;
    }

    /** The fields of each row, as this handle has them. The key is not one of them. */
    public Layout layout() {
        return layout;
    }

    /** One field of the key's row, or {@code absent} if there is no such key or the field is null. It writes nothing. */
    public long get(Client client, long key, LongField field, long absent) {
        long value = field.plainKey == layoutKey ? tryToRead(client, key, field) : RowReader.NOT_READ;
        return value != RowReader.NOT_READ ? value : getWithCare(client, key, field, absent);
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
     * handles, indexes and maps go on working in every process.
     *
     * @throws StoreFullException if the file cannot grow by the size of an empty table; nothing is changed
     */
    public void clear(Client client) {
        handle.clear(client, follower);
    }

    /** A new reader of one text or bytes field, which copies it from the file straight into the caller's array. */
    public ValueReader valueReader(VariableField field) {
        return handle.store.whileOpen(() -> new ValueReader(this, field));
    }

    /** A new writer of one bytes field, which copies it from the caller's array straight into the file. */
    public ValueWriter valueWriter(BytesField field) {
        return handle.store.whileOpen(() -> new ValueWriter(this, field));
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
     * <p>Text, bytes or a key without a capacity get one of 256 bytes, or the one in brackets: {@code "title(40), key(1024)"}. A
     * row with a longer value is refused with {@link IllegalArgumentException}, by this call or by the commit that writes it.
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
        Index found = new Index.Shelf(this).find(name);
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
        return new Index.Shelf(this).list();
    }

    /**
     * Removes an index, finished or not. Its handles then throw in every process. Its space is reused.
     *
     * @return false if there was no finished one
     */
    public boolean dropIndex(String name) {
        return new Index.Shelf(this).drop(Objects.requireNonNull(name, "name"));
    }

    /**
     * The table as a map that any thread may use, virtual threads included, through the store's pool of clients. Each single-key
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
        return name() + " in " + handle.store;
    }

    /** As {@link HashIndex#guess}, and no entry if the keys are not longs. */
    long guess(long key) {
        return keyType.form == KeyType.Form.LONG ? index.guess(Key.hashOf(key, seed)) : HashIndex.NONE;
    }

    /** Comes just before a look-up, so that its cache misses overlap those of the room for the next long value. */
    void warmUp(Transaction tx) {
        if (hasValueSpace) {
            tx.values.warmUp.run();
        }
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
        if (key instanceof String text
                && keyType.form == KeyType.Form.TEXT
                && text.length() <= keyType.maxBytes()
                && PackedText.tryToEncodeAscii(text, target.words)) {
            return target.sealFilled(text.length(), seed);
        }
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

    DirectReads directReads(SharedReader reader) {
        return new DirectReads(reader, index, valueSpace, shortcuts, layout.shape);
    }

    /** Only within the client's guard. */
    KeyedCalls callsOf(Client client) {
        return calls.getWhileFollowing(client);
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
        return IndexDefinition.on(
                entry.definition(), layout.shape, Objects.requireNonNull(name, "name"), fields, unique);
    }

    Index index(IndexDefinition asked) {
        return new Index.Shelf(this).join(asked);
    }

    /** The handle on the entry that the table has at this moment. */
    KeyedTable now(Store user) {
        return handle.now(this, follower, user);
    }

    /** The row of an entry that the transaction has open. */
    Row rowOn(Transaction tx, int open) {
        return OlderRow.Lens.show(lens, tx.handleOn(open, valueStart(), layout));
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

    /** The field's word, or {@link RowReader#NOT_READ}. */
    private long tryToRead(Client client, long key, Field field) {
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
        return RowReader.NOT_READ;
    }

    private long getWithCare(Client client, long key, LongField field, long absent) {
        field.checkBelongsTo(layout.identity());
        KeyedTable now = handle.quickly(follower, client.store, Long.MAX_VALUE);
        Field twin = now == null ? null : OlderRow.Lens.twinIfAny(now.lens, field);
        if (now != null && twin != null && !twin.isNullable()) {
            if (now.entry.id() != entry.id() && layoutKey == layout.identity()) {
                layoutKey = "";
            }
            long word = now.tryToRead(client, key, twin);
            if (word != RowReader.NOT_READ) {
                return OlderRow.Lens.wordFrom(now.lens, twin, word, field);
            }
        }
        Row found = get(client, key);
        return found == null || found.isNull(field) ? absent : found.get(field);
    }

    private Key keyOf(Key target, long[] words, int start, int bytes) {
        int count = Key.wordsFor(bytes);
        target.resize(bytes);
        if (count == 1 || count == 2) {
            // A wide load of words that were just stored one by one would have to wait for them.
            target.words[0] = words[start];
            target.words[count - 1] = words[start + count - 1];
        } else {
            System.arraycopy(words, start, target.words, 0, count);
        }
        target.seal(seed);
        return target;
    }

    private @Nullable Row call(
            Client client, KeyedCalls.Action action, long number, @Nullable Object other, @Nullable Row row) {
        client.guard.enter();
        try {
            return callsOf(client).run(action, number, other, row);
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
