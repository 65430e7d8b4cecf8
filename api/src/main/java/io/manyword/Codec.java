package io.manyword;

import io.manyword.layout.RowShape;
import io.manyword.map.ConvertedKeys;
import io.manyword.map.MapView;
import io.manyword.map.PackedParts;
import io.manyword.map.TransactionMap;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * How the keys or the values of a {@link StoreMap} are stored. It is immutable.
 *
 * <pre>{@code
 * Codec<URI> uris = Codec.of("uri", uri -> uri.toString().getBytes(UTF_8), bytes -> URI.create(new String(bytes, UTF_8)));
 * ConcurrentMap<String, URI> links = store.map("links", String.class, uris);
 * }</pre>
 */
public final class Codec<T> {
    private static final String VALUE = "value";
    private static final int UUID_BYTES = 16;

    private final String name;
    private final Form<T> asValue;

    /** Throws for a type that can only be a value. */
    private final Supplier<AsKey<T>> asKey;

    private record AsKey<T>(KeyType type, ConvertedKeys<T> mapping) {}

    /**
     * How values lie in rows.
     *
     * @param writer fills a row of zeros
     * @param toField if a value is all of the layout's one field: what {@link Row#setObject} takes for it
     * @param fromBytes if that field has no capacity: makes the value of its bytes
     * @param isUsers whether the reader and the writer are the user's. Such a reader can hide a row by returning null.
     */
    record Form<V>(
            Layout layout,
            Function<Row, V> reader,
            BiConsumer<Row, V> writer,
            @Nullable Function<V, Object> toField,
            @Nullable Function<byte[], V> fromBytes,
            boolean isUsers) {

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

    private Codec(String name, Form<T> asValue, Supplier<AsKey<T>> asKey) {
        this.name = name;
        this.asValue = asValue;
        this.asKey = asKey;
    }

    /**
     * The codec that {@link Store#map(String, Class, Class)} uses for a class.
     *
     * <table>
     * <caption>The classes, and the types of the map's table</caption>
     * <tr><th>Class<th>Key type<th>Layout
     * <tr><td>{@code String}<td>{@code text}<td>{@code value:text}
     * <tr><td>{@code byte[]}<td>{@code bytes}<td>{@code value:bytes}
     * <tr><td>{@code Long}<td>{@code long}<td>{@code value:long}
     * <tr><td>{@code Integer}<td>{@code (value:int)}<td>{@code value:int}
     * <tr><td>{@code Double}, {@code Boolean}<td>None<td>{@code value:double}, {@code value:boolean}
     * <tr><td>{@code UUID}<td>{@code bytes(16)}, big-endian<td>{@code uuid:bytes(16)}
     * <tr><td>A record<td>Composite if its {@link RecordLayout} can be a key, and otherwise bytes<td>Its {@link RecordLayout}
     * </table>
     *
     * @throws IllegalArgumentException for any other class, and for a record that {@link RecordLayout#of} refuses
     */
    @SuppressWarnings("unchecked") // Each case is chosen by its class.
    public static <T> Codec<T> of(Class<T> type) {
        if (type.isRecord()) {
            return (Codec<T>) ofRecord(type.asSubclass(Record.class));
        }
        return (Codec<T>)
                switch (type.getName()) {
                    case "java.lang.String" -> ofText();
                    case "[B" ->
                        ofBytes("byte[]", "value:bytes", "bytes", byte[].class, bytes -> bytes, bytes -> bytes);
                    case "java.util.UUID" ->
                        ofBytes("UUID", "uuid:bytes(16)", "bytes(16)", UUID.class, Codec::bytesOf, Codec::uuidOf);
                    case "java.lang.Long" ->
                        ofNumber(Long.class, "long", () -> key("long", Long.class, key -> key, Long.class::cast));
                    case "java.lang.Integer" ->
                        ofNumber(
                                Integer.class,
                                "int",
                                () -> key("(value:int)", Integer.class, List::of, key ->
                                        (Integer) Objects.requireNonNull(((List<?>) key).get(0))));
                    case "java.lang.Double" -> ofNumber(Double.class, "double", () -> noKey(type));
                    case "java.lang.Boolean" -> ofNumber(Boolean.class, "boolean", () -> noKey(type));
                    default ->
                        throw new IllegalArgumentException("A map cannot store " + type.getTypeName()
                                + " by itself. Use String, byte[], Long, Integer, Double, Boolean, UUID or a record, or pass"
                                + " Codec.of(name, encoder, decoder) in place of the class.");
                };
    }

    /**
     * A codec for any class. Both functions may run more than once for one call, in any thread, and must not use the store. As
     * keys, two objects are the same if and only if they have the same bytes.
     *
     * @param name 1 to 64 letters, digits and underscores. The store keeps it, and a process that asks for the map with a codec of
     *     another name gets a {@link MismatchException}. It is also the name of the values' one field, of type {@code bytes}.
     * @param decoder gets an array that it may keep
     */
    public static <T> Codec<T> of(
            String name, Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder) {
        Objects.requireNonNull(encoder, "encoder");
        Objects.requireNonNull(decoder, "decoder");
        if (!RowShape.isName(name)) {
            throw new IllegalArgumentException(
                    "\"" + name + "\" cannot name a codec. Use 1 to 64 letters, digits and underscores.");
        }
        return ofBytes(
                "codec " + name,
                name + ":bytes",
                "bytes<" + name + ">",
                Object.class,
                value -> Objects.requireNonNull(encoder.apply(value), "The codec's encoder returned null."),
                bytes -> Objects.requireNonNull(decoder.apply(bytes), "The codec's decoder returned null."));
    }

    @Override
    public String toString() {
        return name;
    }

    static <K, V> StoreMap<K, V> map(Store store, String name, Codec<K> keys, Codec<V> values) {
        AsKey<K> key = keys.asKey.get();
        KeyedTable table;
        try {
            table = store.keyedTable(name, key.type, values.asValue.layout());
        } catch (MismatchException e) {
            throw new MismatchException(
                    "Cannot use " + name + " as a map from " + keys + " to " + values + ": " + e.getMessage());
        }
        return new TypedMap<>(table, key.mapping, new KeyedMapRows<>(table, values.asValue));
    }

    private static Codec<String> ofText() {
        return new Codec<>(
                "String",
                Form.ofField(
                        "value:text",
                        text -> text,
                        String.class::cast,
                        bytes -> new String(bytes, StandardCharsets.UTF_8)),
                () -> key("text", String.class, key -> key, String.class::cast));
    }

    private static <T> Codec<T> ofBytes(
            String name,
            String layout,
            String keyType,
            Class<?> type,
            Function<T, byte[]> encoder,
            Function<byte[], T> decoder) {
        return new Codec<>(
                name,
                Form.ofField(layout, encoder::apply, stored -> decoder.apply((byte[]) stored), decoder),
                () -> key(
                        keyType,
                        type,
                        key -> encoder.apply(key).clone(),
                        key -> decoder.apply(((byte[]) key).clone())));
    }

    private static <T> Codec<T> ofNumber(Class<T> type, String fieldType, Supplier<AsKey<T>> asKey) {
        return new Codec<>(
                type.getSimpleName(), Form.ofField(VALUE + ":" + fieldType, value -> value, type::cast, null), asKey);
    }

    private static <R extends Record> Codec<R> ofRecord(Class<R> type) {
        RecordLayout<R> format = RecordLayout.of(type);
        return new Codec<>(type.getSimpleName(), Form.ofRecord(format), () -> recordKey(type, format));
    }

    private static <R extends Record> AsKey<R> recordKey(Class<R> type, RecordLayout<R> format) {
        Layout layout = format.layout();
        Function<R, List<@Nullable Object>> parts = key -> {
            Row row = layout.newRow();
            format.fill(row, key);
            List<@Nullable Object> values = new ArrayList<>();
            layout.fields().forEach(field -> values.add(row.getObject(field)));
            return values;
        };
        if (!PackedParts.isNeededFor(layout.shape)) {
            return key("(" + layout + ")", type, parts::apply, key -> format.make(((List<?>) key).toArray()));
        }
        return key(
                "bytes<" + layout + ">",
                type,
                key -> PackedParts.pack(layout.shape, parts.apply(key)),
                key -> format.make(PackedParts.unpack(layout.shape, (byte[]) key)));
    }

    private static <T> AsKey<T> key(
            String keyType, Class<?> type, Function<T, Object> toTable, Function<Object, T> fromTable) {
        return new AsKey<>(KeyType.parse(keyType), new ConvertedKeys<>(type, toTable, fromTable));
    }

    private static <T> AsKey<T> noKey(Class<?> type) {
        throw new IllegalArgumentException(
                "A map cannot have keys of class " + type.getSimpleName() + ". Put it in a record, or use a codec.");
    }

    private static byte[] bytesOf(UUID id) {
        return ByteBuffer.allocate(UUID_BYTES)
                .putLong(id.getMostSignificantBits())
                .putLong(id.getLeastSignificantBits())
                .array();
    }

    private static UUID uuidOf(byte[] bytes) {
        if (bytes.length != UUID_BYTES) {
            throw new IllegalStateException("A UUID has " + UUID_BYTES + " bytes, but the map's table holds one of "
                    + bytes.length + ". Correct or remove that row through the table.");
        }
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        return new UUID(buffer.getLong(), buffer.getLong());
    }

    /** The map that two codecs make of a table. */
    static final class TypedMap<K, V> extends MapView<K, V> implements StoreMap<K, V> {
        private final KeyedTable table;
        private final ConvertedKeys<K> keys;
        private final KeyedMapRows<V> rows;

        private TypedMap(KeyedTable table, ConvertedKeys<K> keys, KeyedMapRows<V> rows) {
            super(keys, rows);
            this.table = table;
            this.keys = keys;
            this.rows = rows;
        }

        @Override
        public KeyedTable table() {
            return table;
        }

        @Override
        public void clear() {
            table.handle.store.withPooledClient(client -> {
                table.clear(client);
                return table;
            });
        }

        @Override
        public Map<K, V> in(Transaction tx) {
            return new TransactionMap<>(keys, rows.in(Objects.requireNonNull(tx, "tx")));
        }
    }
}
