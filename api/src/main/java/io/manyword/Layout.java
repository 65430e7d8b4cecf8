package io.manyword;

import io.manyword.layout.FieldType;
import io.manyword.layout.RowShape;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a row. Two layouts are equal if they list the same names and types in the same order.
 *
 * <p>A layout has 1 to 1,024 fields whose sizes total at most 64 KiB. A field's name has 1 to 64 letters, digits and
 * underscores. Layouts and fields are immutable, so look fields up once and keep them.
 */
public final class Layout {

    /** The canonical text, interned. */
    private final String key;

    final RowShape shape;
    final int words;
    private final Map<String, Field> fields = new LinkedHashMap<>();
    private final List<Field> fieldsInOrder;

    private Layout(RowShape shape) {
        this.shape = shape;
        key = shape.toString();
        words = shape.words();
        for (RowShape.Place place : shape.places()) {
            fields.put(place.name(), fieldAt(new Field.Place(place.name(), key, place.offset()), place.type()));
        }
        fieldsInOrder = List.copyOf(fields.values());
    }

    /**
     * Reads a list such as {@code "balance:decimal(2), owner:text(40)"}. The types are {@code long}, {@code int},
     * {@code double}, {@code boolean}, {@code decimal(scale)}, {@code text(bytes)} and {@code bytes(n)}.
     *
     * @throws IllegalArgumentException if the text is not a layout, or exceeds a limit
     */
    public static Layout parse(String text) {
        return new Layout(RowShape.parse(text));
    }

    public static Builder builder() {
        return new Builder();
    }

    public List<Field> fields() {
        return fieldsInOrder;
    }

    /** A row of zeros that belongs to no store and never expires. One thread at a time may use it. */
    public Row newRow() {
        return new DetachedRow(this, this);
    }

    /**
     * The field of that name. The typed methods below also check its type.
     *
     * @throws IllegalArgumentException if there is no such field
     */
    public Field field(String name) {
        Field field = fields.get(name);
        if (field == null) {
            throw new IllegalArgumentException("Layout \"" + key + "\" has no field \"" + name + "\".");
        }
        return field;
    }

    public LongField longField(String name) {
        return field(name, LongField.class, "long");
    }

    public IntField intField(String name) {
        return field(name, IntField.class, "int");
    }

    public DoubleField doubleField(String name) {
        return field(name, DoubleField.class, "double");
    }

    public BooleanField booleanField(String name) {
        return field(name, BooleanField.class, "boolean");
    }

    public DecimalField decimalField(String name) {
        return field(name, DecimalField.class, "decimal");
    }

    public TextField textField(String name) {
        return field(name, TextField.class, "text");
    }

    public BytesField bytesField(String name) {
        return field(name, BytesField.class, "bytes");
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Layout layout && key.equals(layout.key);
    }

    @Override
    public int hashCode() {
        return key.hashCode();
    }

    /** The text that {@link #parse} reads. */
    @Override
    public String toString() {
        return key;
    }

    /** The same object for all equal layouts. */
    Object identity() {
        return key;
    }

    /** For asking a row for all of its words. */
    Field anyField() {
        return fieldsInOrder.get(0);
    }

    private static Field fieldAt(Field.Place place, FieldType type) {
        return switch (type.form()) {
            case LONG -> new LongField(place);
            case INT -> new IntField(place);
            case DOUBLE -> new DoubleField(place);
            case BOOLEAN -> new BooleanField(place);
            case DECIMAL -> new DecimalField(place, type.size());
            case TEXT -> new TextField(place, type.size());
            case BYTES -> new BytesField(place, type.size());
        };
    }

    private <F extends Field> F field(String name, Class<F> expected, String type) {
        Field field = field(name);
        if (!expected.isInstance(field)) {
            throw new IllegalArgumentException("Field " + name + " has type " + field.type() + ", not " + type + ".");
        }
        return expected.cast(field);
    }

    /** Lists fields in order. */
    public static final class Builder {
        private final RowShape.Builder shape = new RowShape.Builder();

        private Builder() {}

        public Builder longField(String name) {
            return add(name, FieldType.LONG);
        }

        public Builder intField(String name) {
            return add(name, FieldType.INT);
        }

        public Builder doubleField(String name) {
            return add(name, FieldType.DOUBLE);
        }

        public Builder booleanField(String name) {
            return add(name, FieldType.BOOLEAN);
        }

        public Builder decimalField(String name, int scale) {
            return add(name, FieldType.decimal(scale));
        }

        public Builder textField(String name, int bytes) {
            return add(name, FieldType.text(bytes));
        }

        public Builder bytesField(String name, int bytes) {
            return add(name, FieldType.bytes(bytes));
        }

        public Layout build() {
            return new Layout(shape.build());
        }

        private Builder add(String name, FieldType type) {
            shape.add(name, type);
            return this;
        }
    }
}
