package io.manyword.layout;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A field's type, before the field has a place.
 *
 * @param size a decimal's scale, the capacity of text or bytes that have one, and otherwise zero
 * @param nullable whether it may be null, which a layout spells with a question mark after the type
 */
public record FieldType(Form form, int size, boolean nullable) {
    public static final FieldType LONG = new FieldType(Form.LONG, 0);
    public static final FieldType INT = new FieldType(Form.INT, 0);
    public static final FieldType DOUBLE = new FieldType(Form.DOUBLE, 0);
    public static final FieldType BOOLEAN = new FieldType(Form.BOOLEAN, 0);

    /** Without a capacity. */
    public static final FieldType TEXT = new FieldType(Form.TEXT, 0);

    public static final FieldType BYTES = new FieldType(Form.BYTES, 0);

    /** Text and bytes start with their length. */
    public static final int LENGTH_BYTES = Integer.BYTES;

    private static final String NULLABLE = "?";
    private static final int MAX_SCALE = 18;
    private static final Pattern WITH_SIZE = Pattern.compile("(decimal|text|bytes)\\s*\\(\\s*(-?\\d{1,9})\\s*\\)");

    /** A type without its size. */
    public enum Form {
        LONG,
        INT,
        DOUBLE,
        BOOLEAN,
        DECIMAL,
        TEXT,
        BYTES
    }

    public FieldType(Form form, int size) {
        this(form, size, false);
    }

    public static FieldType decimal(int scale) {
        return new FieldType(Form.DECIMAL, checkRange("The scale of a decimal", scale, 0, MAX_SCALE));
    }

    public static FieldType text(int capacity) {
        return new FieldType(Form.TEXT, checkRange("The size of a text field", capacity, 1, RowShape.MAX_BYTES));
    }

    public static FieldType bytes(int capacity) {
        return new FieldType(Form.BYTES, checkRange("The size of a bytes field", capacity, 1, RowShape.MAX_BYTES));
    }

    public static FieldType parse(String text) {
        return text.endsWith(NULLABLE)
                ? parseNeverNull(text.substring(0, text.length() - 1).strip()).withNullable(true)
                : parseNeverNull(text);
    }

    private static FieldType parseNeverNull(String text) {
        Matcher sized = WITH_SIZE.matcher(text);
        if (sized.matches()) {
            int size = Integer.parseInt(sized.group(2));
            return switch (sized.group(1)) {
                case "decimal" -> decimal(size);
                case "text" -> text(size);
                default -> bytes(size);
            };
        }
        return switch (text) {
            case "long" -> LONG;
            case "int" -> INT;
            case "double" -> DOUBLE;
            case "boolean" -> BOOLEAN;
            case "text" -> TEXT;
            case "bytes" -> BYTES;
            default ->
                throw new IllegalArgumentException(
                        "\"" + text
                                + "\" is not a field type. Use long, int, double, boolean, decimal(scale), text, bytes, text(bytes) or bytes(n), with ? after it to allow null.");
        };
    }

    public FieldType withNullable(boolean allowed) {
        return new FieldType(form, size, allowed);
    }

    public boolean hasLength() {
        return form == Form.TEXT || form == Form.BYTES;
    }

    /** Whether it is text or bytes without a capacity, which lie at a {@link ValueSite}. */
    public boolean isUnlimited() {
        return hasLength() && size == 0;
    }

    /** What counts towards a row's limit. */
    public int valueBytes() {
        return switch (form) {
            case LONG, DOUBLE, DECIMAL -> Long.BYTES;
            case INT -> Integer.BYTES;
            case BOOLEAN -> 1;
            case TEXT, BYTES -> isUnlimited() ? Cell.USUAL_WORDS * Long.BYTES : size;
        };
    }

    /** What it takes in the row, unless it is unlimited. */
    int storedBytes() {
        return hasLength() ? LENGTH_BYTES + size : valueBytes();
    }

    int alignment() {
        return hasLength() ? LENGTH_BYTES : valueBytes();
    }

    /** As {@link #parse} reads it. */
    @Override
    public String toString() {
        return form.name().toLowerCase(Locale.ROOT)
                + (size > 0 || form == Form.DECIMAL ? "(" + size + ")" : "")
                + (nullable ? NULLABLE : "");
    }

    private static int checkRange(String subject, int value, int min, int max) {
        if (value < min || value > max) {
            throw new IllegalArgumentException(
                    subject + " must be from " + min + " to " + max + ", but is " + value + ".");
        }
        return value;
    }
}
