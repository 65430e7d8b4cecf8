package io.manyword;

import io.manyword.layout.FieldType;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a row. Two layouts are equal if they list the same names and types in the same order.
 *
 * <p>A layout has 1 to 1,024 fields whose sizes total at most 64 KiB, where text or bytes without a capacity count as 64 bytes.
 * A field's name has 1 to 64 letters, digits and
 * underscores. Layouts and fields are immutable, so look fields up once and keep them.
 */
public final class Layout {

    /** The canonical text, interned. */
    private final String key;

    final RowShape shape;
    final int words;
    private final Map<String, Field> fields = new LinkedHashMap<>();
    private final List<Field> fieldsInOrder;
    private final Field firstField;

    private Layout(RowShape shape) {
        this.shape = shape;
        key = shape.toString();
        words = shape.words();
        for (RowShape.Place place : shape.places()) {
            fields.put(
                    place.name(),
                    fieldAt(
                            new Field.Place(place.name(), key, fields.size(), place.offset(), place.presenceBit()),
                            place.type(),
                            place.site()));
        }
        fieldsInOrder = List.copyOf(fields.values());
        firstField = fieldsInOrder.get(0);
    }

    /**
     * Reads a list such as {@code "balance:decimal(2), owner:text(40)"}. The types are {@code long}, {@code int},
     * {@code double}, {@code boolean}, {@code decimal(scale)}, {@code text} and {@code bytes}, which hold up to 64 MiB,
     * and {@code text(bytes)} and {@code bytes(n)}, which have room for their capacity in every row. A question mark
     * after a type, as in {@code rating:decimal(1)?}, allows null.
     *
     * @throws IllegalArgumentException if the text is not a layout, or exceeds a limit
     */
    public static Layout parse(String text) {
        return new Layout(RowShape.parse(text));
    }

    /** Starts a layout that is built field by field, as an alternative to {@link #parse}. */
    public static Builder builder() {
        return new Builder();
    }

    /** The fields in the order in which they were listed. The list cannot be changed. */
    public List<Field> fields() {
        return fieldsInOrder;
    }

    /** A row of zeros and nulls that belongs to no store and never expires. One thread at a time may use it. */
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

    /** As {@link #field(String)}, and the field must be a {@code long}. */
    public LongField longField(String name) {
        return field(name, LongField.class, "long");
    }

    /** As {@link #field(String)}, and the field must be an {@code int}. */
    public IntField intField(String name) {
        return field(name, IntField.class, "int");
    }

    /** As {@link #field(String)}, and the field must be a {@code double}. */
    public DoubleField doubleField(String name) {
        return field(name, DoubleField.class, "double");
    }

    /** As {@link #field(String)}, and the field must be a {@code boolean}. */
    public BooleanField booleanField(String name) {
        return field(name, BooleanField.class, "boolean");
    }

    /** As {@link #field(String)}, and the field must be a {@code decimal} of any scale. */
    public DecimalField decimalField(String name) {
        return field(name, DecimalField.class, "decimal");
    }

    /** As {@link #field(String)}, and the field must be {@code text} of any capacity. */
    public TextField textField(String name) {
        return field(name, TextField.class, "text");
    }

    /** As {@link #field(String)}, and the field must be {@code bytes} of any capacity. */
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
        return firstField;
    }

    private static Field fieldAt(Field.Place place, FieldType type, @Nullable ValueSite site) {
        return switch (type.form()) {
            case LONG -> new LongField(place);
            case INT -> new IntField(place);
            case DOUBLE -> new DoubleField(place);
            case BOOLEAN -> new BooleanField(place);
            case DECIMAL -> new DecimalField(place, type.size());
            case TEXT -> new TextField(place, type.size(), site);
            case BYTES -> new BytesField(place, type.size(), site);
        };
    }

    private <F extends Field> F field(String name, Class<F> expected, String type) {
        Field field = field(name);
        if (!expected.isInstance(field)) {
            throw new IllegalArgumentException("Field " + name + " has type " + field.type() + ", not " + type + ".");
        }
        return expected.cast(field);
    }

    /**
     * Lists fields in order. A name that is invalid or repeated, or a size beyond the limits of {@link Layout}, gets an
     * {@link IllegalArgumentException}.
     */
    public static final class Builder {
        private final RowShape.Builder shape = new RowShape.Builder();

        private Builder() {}

        /** Adds a signed 64-bit integer. */
        public Builder longField(String name) {
            return add(name, FieldType.LONG);
        }

        /** Adds a signed 32-bit integer. */
        public Builder intField(String name) {
            return add(name, FieldType.INT);
        }

        /** Adds a 64-bit floating-point number. */
        public Builder doubleField(String name) {
            return add(name, FieldType.DOUBLE);
        }

        /** Adds a field that is true or false. */
        public Builder booleanField(String name) {
            return add(name, FieldType.BOOLEAN);
        }

        /** Adds an exact number with 0 to 18 digits after the point. Without its point it must fit a {@code long}. */
        public Builder decimalField(String name, int scale) {
            return add(name, FieldType.decimal(scale));
        }

        /** Adds text whose UTF-8 form has up to 64 MiB, and that takes room by its length. */
        public Builder textField(String name) {
            return add(name, FieldType.TEXT);
        }

        /** Adds a field of up to 64 MiB that takes room by its length. */
        public Builder bytesField(String name) {
            return add(name, FieldType.BYTES);
        }

        /** Adds text whose UTF-8 form has up to that many bytes. Every row has room for all of them. */
        public Builder textField(String name, int bytes) {
            return add(name, FieldType.text(bytes));
        }

        /** Adds a field of up to that many bytes. Every row has room for all of them. */
        public Builder bytesField(String name, int bytes) {
            return add(name, FieldType.bytes(bytes));
        }

        /**
         * Allows null in the field that was added last.
         *
         * @throws IllegalStateException if none has been added
         */
        public Builder nullable() {
            shape.allowNullInLast();
            return this;
        }

        /**
         * The layout of the fields added so far.
         *
         * @throws IllegalArgumentException if there are none, or they exceed a limit of {@link Layout}
         */
        public Layout build() {
            return new Layout(shape.build());
        }

        private Builder add(String name, FieldType type) {
            shape.add(name, type);
            return this;
        }
    }
}
