package io.manyword;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.RowReader;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import io.manyword.storage.catalog.Catalog;
import java.util.Locale;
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
    private final String name;
    private final KeyType keyType;
    private final Layout layout;
    private final long seed;
    private final ClientLocal<KeyedCalls> calls;

    KeyedTable(Store store, String name, KeyType keyType, Layout layout, Catalog.Entry entry) {
        this.name = name;
        this.keyType = keyType;
        this.layout = layout;
        String title = "Keyed table " + name + " in " + store;
        handle = new Handle(store, title, entry.offset());
        index = KeyedTableKind.indexOf(store.contents, entry);
        seed = KeyedTableKind.seedOf(store.contents, entry);
        calls = new ClientLocal<>(store, title, entry.offset(), client -> new KeyedCalls(client, this));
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

    /** One field of the key's row, or {@code absent} if there is no such key. It writes nothing. */
    public long get(Client client, long key, LongField field, long absent) {
        field.checkBelongsTo(layout.identity());
        long row;
        try {
            row = handle.isUsableBy(client.store) && client.guard.isFree() ? index.entryOffset(guess(key)) : 0;
        } catch (RuntimeException e) {
            throw handle.store.translate(e);
        }
        if (row != 0) {
            RowReader reader = client.attempt.reader();
            long place = index.placeOfEntry(row);
            long head = reader.head(place);
            if (reader.isFamiliar(head)
                    && reader.wordAtHome(place, IndexFormat.KEY) == key
                    && IndexFormat.isLive(reader.wordAtHome(place, IndexFormat.STATE))) {
                long value = reader.wordAtHome(place, IndexFormat.KEY + 1 + field.word);
                if (reader.isUnchanged(place, head)) {
                    return value;
                }
            }
        }
        Row found = get(client, key);
        return found == null ? absent : found.get(field);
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

    /** The number of keys, give or take those added or removed during the call. {@link Transaction#size} is exact. */
    public long size(Client client) {
        handle.check(client.store);
        return client.read(index::size);
    }

    /** Goes through the keys while others change them. */
    public KeyedCursor cursor() {
        return new KeyedCursor(this);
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
     * @param keyClass {@code Long}, {@code String} or {@code ByteBuffer}, to match the key type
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

    /** @param other the key, unless it is null and the key is {@code number} */
    Key encode(Key target, long number, @Nullable Object other) {
        if (other == null) {
            return encode(target, number);
        }
        return other instanceof byte[] bytes ? encode(target, bytes) : encode(target, (CharSequence) other);
    }

    private @Nullable Row call(
            Client client, KeyedCalls.Action action, long number, @Nullable Object other, @Nullable Row row) {
        client.guard.enter();
        try {
            return calls.get(client).run(action, number, other, row);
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
                                + ". Shorten it, or create the table with a longer KeyType.");
    }
}
