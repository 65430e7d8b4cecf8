package io.manyword;

import java.math.BigDecimal;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The values of fields as objects, for code that learns a layout at run time. */
final class FieldValues {
    private static final byte[] NO_BYTES = {};

    private FieldValues() {}

    static @Nullable Object get(Row row, Field field) {
        if (row.isNull(field)) {
            return null;
        } else if (field instanceof LongField number) {
            return row.get(number);
        } else if (field instanceof IntField number) {
            return row.get(number);
        } else if (field instanceof DoubleField number) {
            return row.get(number);
        } else if (field instanceof DecimalField number) {
            return row.get(number);
        } else if (field instanceof BooleanField flag) {
            return row.get(flag);
        } else if (field instanceof TextField text) {
            return row.get(text);
        }
        return row.get((BytesField) field);
    }

    static void set(Row row, Field field, @Nullable Object value) {
        if (value == null) {
            row.setNull(field);
        } else if (field instanceof LongField number) {
            row.set(number, as(Long.class, field, value));
        } else if (field instanceof IntField number) {
            row.set(number, as(Integer.class, field, value));
        } else if (field instanceof DoubleField number) {
            row.set(number, as(Double.class, field, value));
        } else if (field instanceof DecimalField number) {
            row.set(number, as(BigDecimal.class, field, value));
        } else if (field instanceof BooleanField flag) {
            row.set(flag, as(Boolean.class, field, value));
        } else if (field instanceof TextField text) {
            row.set(text, as(String.class, field, value));
        } else {
            row.set((BytesField) field, as(byte[].class, field, value));
        }
    }

    /** Sets the value that a row of zeros has. */
    static void zero(Row row, Field field) {
        if (field instanceof LongField number) {
            row.set(number, 0);
        } else if (field instanceof IntField number) {
            row.set(number, 0);
        } else if (field instanceof DoubleField number) {
            row.set(number, 0);
        } else if (field instanceof DecimalField number) {
            row.setUnscaled(number, 0);
        } else if (field instanceof BooleanField flag) {
            row.set(flag, false);
        } else if (field instanceof TextField text) {
            row.set(text, "");
        } else {
            row.set((BytesField) field, NO_BYTES);
        }
    }

    /** For people to read. */
    static String show(@Nullable Object value) {
        if (value instanceof BigDecimal number) {
            return number.toPlainString();
        }
        return value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : String.valueOf(value);
    }

    private static <T> T as(Class<T> type, Field field, Object value) {
        if (!type.isInstance(value)) {
            throw new IllegalArgumentException("Field " + field + " takes a value of class " + type.getSimpleName()
                    + ", not " + value.getClass().getTypeName() + ". Convert it first.");
        }
        return type.cast(value);
    }
}
