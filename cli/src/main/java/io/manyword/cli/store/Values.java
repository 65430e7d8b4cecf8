package io.manyword.cli.store;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.manyword.Field;
import io.manyword.Row;
import io.manyword.cli.console.Messages;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Values to and from text. */
final class Values {
    static final String NULL = "null";

    private Values() {}

    /** As {@link #parse}, for an argument that may stand for null if the type allows that. */
    static @Nullable Object parseOrNull(String type, String text) {
        if (!allowsNull(type)) {
            return parse(type, text);
        }
        if (isTextual(type)) {
            String value = NullableText.parse(text);
            return value == null ? null : parse(type, value);
        }
        return Gaps.isMark(text) ? null : parse(type, text);
    }

    static Object parse(String type, String text) {
        try {
            return switch (kind(type)) {
                case "text" -> text;
                case "long" -> Long.valueOf(text.strip());
                case "int" -> Integer.valueOf(text.strip());
                case "double" -> Double.valueOf(text);
                case "decimal" -> new BigDecimal(text.strip());
                case "bytes" -> HexFormat.of().parseHex(text.strip());
                default -> truth(text.strip());
            };
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(Messages.quote(text) + " is not of type " + type + ". Correct it.", e);
        }
    }

    static String kind(String type) {
        int end = 0;
        while (end < type.length() && Character.isLetter(type.charAt(end))) {
            end++;
        }
        return type.substring(0, end);
    }

    static boolean lacksCapacity(String type) {
        return isTextual(type) && !type.startsWith("(", kind(type).length());
    }

    static boolean allowsNull(String type) {
        return type.endsWith("?");
    }

    /** Whether the empty string spells a value of the type. */
    static boolean isTextual(String type) {
        return type.startsWith("text") || type.startsWith("bytes");
    }

    static String format(@Nullable Object value) {
        if (value == null) {
            return NULL;
        }
        if (value instanceof byte[] bytes) {
            return HexFormat.of().formatHex(bytes);
        }
        if (value instanceof Double number) {
            // The shortest digits. Java 17's own method prints 2e23 as 1.9999999999999998E23.
            return NumberOutput.toString(number.doubleValue(), true);
        }
        return value instanceof BigDecimal number ? number.toPlainString() : value.toString();
    }

    /** NaN or an infinity, as Java, Python or R writes it. Null for any other text. */
    static @Nullable Double notFinite(String text) {
        return switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "nan", "-nan" -> Double.NaN;
            case "infinity", "+infinity", "inf", "+inf" -> Double.POSITIVE_INFINITY;
            case "-infinity", "-inf" -> Double.NEGATIVE_INFINITY;
            default -> null;
        };
    }

    /** For output, in the order of its layout. */
    static List<@Nullable Object> of(Row row) {
        List<@Nullable Object> values = new ArrayList<>();
        row.layout().fields().forEach(field -> values.add(of(row, field)));
        return values;
    }

    /** For output. */
    static @Nullable Object of(Row row, Field field) {
        Object value = row.getObject(field);
        return value != null && field.isNullable() && isTextual(field.type()) ? new NullableText(format(value)) : value;
    }

    private static boolean truth(String text) {
        if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
            throw new IllegalArgumentException(text);
        }
        return Boolean.parseBoolean(text);
    }
}
