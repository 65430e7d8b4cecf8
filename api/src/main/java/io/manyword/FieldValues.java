package io.manyword;

import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a row does for fields of any type: their values as objects, and copying, showing or refusing them. */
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

    /** As {@link Row#copyFrom}. */
    static void copyAll(Row source, Row target) {
        Layout layout = target.layout();
        if (source.layout().identity() != layout.identity()) {
            throw new IllegalArgumentException("This row has layout \"" + layout + "\", but the source has \""
                    + source.layout() + "\". Copy the fields one by one.");
        }
        if (target instanceof OlderRow view && source instanceof OlderRow other && view.tryToCopyFrom(other)) {
            return;
        }
        Field any = layout.anyField();
        long[] from = source.readable(any);
        long[] to = target.writable(any);
        if (!layout.shape.hasLongValues()) {
            System.arraycopy(from, source.start, to, target.start, layout.words);
        } else if (source != target) {
            target.values().copyFrom(source.values(), layout.shape);
        }
        target.endWholeWrite();
    }

    static String describe(Row row) {
        return row.layout().fields().stream()
                .map(field -> field.name() + "=" + (isKnown(row, field) ? show(get(row, field)) : "(unchanged)"))
                .collect(Collectors.joining(", ", "{", "}"));
    }

    /** False for a value that a feed does not have. */
    static boolean isKnown(Row row, Field field) {
        if (row instanceof OlderRow view) {
            return isKnown(view.stored, view.twinOf(field));
        }
        if (row.isInParts(field)) {
            return field.reachIn(row, false);
        }
        row.readable(field);
        return !(field instanceof VariableField variable)
                || variable.site == null
                || row.values().isKnown(variable.site);
    }

    /** Why the row cannot be used for that field. */
    static RuntimeException refusal(Row row, Field field) {
        if (row.isInParts(field)) {
            return new IllegalStateException(
                    "This change has only those parts of its row that the commit wrote, since its"
                            + " writer has turned off StoreOptions.journalWholeRows. Use only the fields for which Change.has is true.");
        }
        return row.isLive() ? field.ofAnotherLayout(row.layoutKey) : keptTooLong();
    }

    static IllegalStateException keptTooLong() {
        return new IllegalStateException("This row was kept past the end of its transaction, or past its removal."
                + " Get it from the running transaction, and copy out the values that are needed later.");
    }
}
