package io.manyword;

import io.manyword.engine.dcas.ArrayShape;
import io.manyword.internal.Internals;
import io.manyword.kinds.dcas.DcasKind;
import io.manyword.kinds.keyed.KeyedTableKind;
import io.manyword.kinds.queue.QueueKind;
import io.manyword.kinds.register.RegisterKind;
import io.manyword.kinds.shape.Reshaper;
import io.manyword.kinds.table.TableKind;
import io.manyword.storage.NamedObjects;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.values.ValueOwner;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The methods of a {@link Store} that create, join, list, change and drop its named objects. */
abstract sealed class StoreObjects permits Store {
    static {
        Internals.provide(store -> ((StoreObjects) store).storage);
    }

    final OpenStore storage;
    final StoreContents contents;
    private final NamedObjects objects;

    StoreObjects(OpenStore storage) {
        this.storage = storage;
        contents = storage.contents;
        objects = storage.objects;
    }

    /**
     * Creates a table of {@code size} rows of zeros, or joins it if it exists. It may be joined with any layout and size
     * that it has had.
     *
     * @throws MismatchException if the name is taken by something else
     * @throws StoreFullException if the file cannot grow to hold it
     * @throws java.util.NoSuchElementException if it does not exist and the store is read-only
     * @throws IllegalArgumentException if the name does not have 1 to 255 bytes of UTF-8, or the rows would not
     *     number at least 1 and take at most 1 TiB
     */
    public Table table(String name, Layout layout, long size) {
        return tableOn(join(TableKind.INSTANCE, name, layout, Long.toString(size)), layout);
    }

    /**
     * Joins a table with whatever layout and size it has.
     *
     * @throws java.util.NoSuchElementException if it does not exist
     */
    public Table table(String name) {
        Catalog.Entry entry = existing(TableKind.INSTANCE, name);
        return tableOn(entry, layoutOf(entry));
    }

    /** Creates an empty keyed table, or joins it if it exists. It throws as {@link #table(String, Layout, long)} does. */
    public KeyedTable keyedTable(String name, KeyType keyType, Layout layout) {
        return keyedTableOn(join(KeyedTableKind.INSTANCE, name, layout, keyType.toString()), keyType, layout);
    }

    /** Joins a keyed table with whatever key type and layout it has. */
    public KeyedTable keyedTable(String name) {
        Catalog.Entry entry = existing(KeyedTableKind.INSTANCE, name);
        return keyedTableOn(entry, KeyType.parse(entry.definition().size()), layoutOf(entry));
    }

    /**
     * Creates an empty map, or joins it if it exists. The classes may be {@code String}, {@code byte[]}, {@code Long},
     * {@code UUID}, records, and the others of {@link Codec#of(Class)}.
     *
     * @throws MismatchException if the name is taken by a map of other types, or by something else
     * @throws IllegalArgumentException for a class that needs a {@link Codec}
     * @throws java.util.NoSuchElementException if it does not exist and the store is read-only
     */
    public <K, V> StoreMap<K, V> map(String name, Class<K> keyClass, Class<V> valueClass) {
        return map(name, keyClass, Codec.of(valueClass));
    }

    /** As {@link #map(String, Class, Class)}, with a codec for the values. */
    public <K, V> StoreMap<K, V> map(String name, Class<K> keyClass, Codec<V> values) {
        return map(name, Codec.of(keyClass), values);
    }

    /** As {@link #map(String, Class, Class)}, with a codec for the keys. */
    public <K, V> StoreMap<K, V> map(String name, Codec<K> keys, Class<V> valueClass) {
        return map(name, keys, Codec.of(valueClass));
    }

    /** As {@link #map(String, Class, Class)}, with codecs for both. */
    public <K, V> StoreMap<K, V> map(String name, Codec<K> keys, Codec<V> values) {
        return Codec.map(store(), name, keys, values);
    }

    /** Creates an empty queue, or joins it if it exists. It throws as {@link #table(String, Layout, long)} does. */
    public RowQueue queue(String name, Layout layout, long capacity) {
        return queueOn(join(QueueKind.INSTANCE, name, layout, Long.toString(capacity)), layout);
    }

    /** Joins a queue with whatever layout and capacity it has. */
    public RowQueue queue(String name) {
        Catalog.Entry entry = existing(QueueKind.INSTANCE, name);
        return queueOn(entry, layoutOf(entry));
    }

    /**
     * Creates a register that holds a row of zeros, or joins it if it exists. It takes the room of three rows for each
     * of the store's client slots. Its text and bytes need a capacity.
     *
     * @throws MismatchException if the name is taken by something else
     * @throws StoreFullException if the file cannot grow to hold it
     * @throws java.util.NoSuchElementException if it does not exist and the store is read-only
     */
    public Register register(String name, Layout layout) {
        return whileOpen(() -> new Register(store(), name, layout, join(RegisterKind.INSTANCE, name, layout, "")));
    }

    /**
     * Joins a register with whatever layout it has.
     *
     * @throws java.util.NoSuchElementException if it does not exist
     */
    public Register register(String name) {
        Catalog.Entry entry = existing(RegisterKind.INSTANCE, name);
        return whileOpen(() -> new Register(store(), name, layoutOf(entry), entry));
    }

    /** Creates 1 to 16,777,216 words of zeros, or joins them if they exist. */
    public DcasArray dcasArray(String name, long length) {
        String size = Long.toString(Words.checkLength(length, ArrayShape.MAX_LENGTH));
        return whileOpen(() -> new DcasArray(new Words(store(), join(DcasKind.DCAS, name, null, size)), length));
    }

    /** Creates two sides of zeros, with up to 16,777,216 words in all, or joins them if they exist. */
    public BdcasArray bdcasArray(String name, long leftLength, long rightLength) {
        String size = Words.checkLength(leftLength, ArrayShape.MAX_LENGTH) + " + "
                + Words.checkLength(rightLength, ArrayShape.MAX_LENGTH - leftLength);
        return whileOpen(() ->
                new BdcasArray(new Words(store(), join(DcasKind.BDCAS, name, null, size)), leftLength, rightLength));
    }

    /** The named objects, oldest first. */
    public List<ObjectInfo> objects() {
        Handle.finishSwitches(store());
        return whileOpen(() -> contents.liveEntries().stream()
                .filter(entry -> !contents.isPart(entry))
                .map(entry -> new ObjectInfo(entry, contents))
                .toList());
    }

    /**
     * Removes a named object, and a keyed table's indexes with it. Its handles then throw in every process, and the name is free. Later
     * objects reuse its space, once the operations and views that were running have ended.
     *
     * @return false if there was none
     */
    public boolean drop(String name) {
        return whileOpen(() -> objects.drop(name));
    }

    /** As {@link #alter(String, Layout, AlterOptions)}, with the default options. */
    public boolean alter(String name, Layout layout) {
        return alter(name, layout, AlterOptions.defaults());
    }

    /**
     * Gives a table, a keyed table or a queue another layout, at one instant and while others commit. Fields are matched by name,
     * and indexes follow. Handles with an earlier layout go on working in every process, and leave the new fields as they are.
     *
     * <p>The call copies every row, and holds a client slot meanwhile. If its process dies, the object keeps its layout, and the
     * same call goes on from where that one got to.
     *
     * @return false if there was nothing to do: the object has this layout, or has been altered to it and then further
     * @throws MismatchException if a field would be lost that the options do not name, or a row has a value that its new field cannot
     *     hold exactly; nothing is changed
     * @throws StoreFullException if the file cannot grow to hold both shapes; nothing is changed
     * @throws java.util.NoSuchElementException if there is no such object
     */
    public boolean alter(String name, Layout layout, AlterOptions options) {
        return reshape(reshaper -> reshaper.alter(name, options.requestFor(layout), options.dryRun, options.progress));
    }

    /** As {@link #resize(String, long, AlterOptions)}, with the default options. */
    public boolean resize(String name, long size) {
        return resize(name, size, AlterOptions.defaults());
    }

    /**
     * Gives a table more rows, which start as zeros, or a queue a greater capacity. It works as {@link #alter} does, and uses only
     * the options for progress and a dry run. Every handle has the new size afterwards.
     *
     * @return false if the object has that size, or has had it
     * @throws MismatchException if the size is a smaller one
     */
    public boolean resize(String name, long size, AlterOptions options) {
        return reshape(reshaper -> reshaper.resize(name, size, options.dryRun, options.progress));
    }

    /**
     * Gives an object of any kind another name, at one instant and without copying it. Its handles go on working in every process,
     * and the old name is free.
     *
     * @return false if there was nothing to do: no object has the old name, and the one with the new name was renamed from it
     * @throws MismatchException if another object has the new name
     * @throws java.util.NoSuchElementException if there is no such object
     */
    public boolean rename(String name, String newName) {
        return rename(name, newName, AlterOptions.defaults());
    }

    /** As {@link #rename(String, String)}. Of the options it uses only that for a dry run. */
    public boolean rename(String name, String newName, AlterOptions options) {
        return reshape(reshaper -> reshaper.rename(name, newName, options.dryRun));
    }

    abstract <T> T whileOpen(Supplier<T> call);

    private Store store() {
        return (Store) this;
    }

    private boolean reshape(Predicate<Reshaper> change) {
        try (Client client = store().connect()) {
            return client.reshape(change);
        }
    }

    private Table tableOn(Catalog.Entry entry, Layout layout) {
        return whileOpen(() -> new Table(store(), Handle.Outlook.of(layout, entry), entry));
    }

    private KeyedTable keyedTableOn(Catalog.Entry entry, KeyType keyType, Layout layout) {
        return whileOpen(() -> new KeyedTable(store(), keyType, Handle.Outlook.of(layout, entry), entry));
    }

    private RowQueue queueOn(Catalog.Entry entry, Layout layout) {
        return whileOpen(() -> new RowQueue(store(), Handle.Outlook.of(layout, entry), entry));
    }

    /** Creates or joins an object. */
    Catalog.Entry join(ObjectKind kind, String name, @Nullable Layout layout, String size) {
        if (layout != null && layout.shape.hasLongValues() && !(kind instanceof ValueOwner)) {
            throw new IllegalArgumentException(
                    "A " + kind.title() + " cannot have layout \"" + layout
                            + "\", since its text and bytes need a capacity. Give them one, as in text(100), or use a table of one row.");
        }
        Definition definition = new Definition(kind.title(), name, layout == null ? "" : layout.toString(), size);
        return whileOpen(() -> objects.join(definition, contents.bytes(definition, 0)));
    }

    private Catalog.Entry existing(ObjectKind kind, String name) {
        return whileOpen(() -> objects.checked(objects.existing(kind.title(), name)));
    }

    private static Layout layoutOf(Catalog.Entry entry) {
        return Layout.parse(entry.definition().layout());
    }
}
