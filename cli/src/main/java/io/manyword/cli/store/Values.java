package io.manyword.cli.store;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.manyword.Row;
import io.manyword.cli.console.Messages;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Values to and from text. */
final class Values {
    private Values() {}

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
        int bracket = type.indexOf('(');
        return bracket < 0 ? type : type.substring(0, bracket);
    }

    static String format(Object value) {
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

    /** In the order of its layout. */
    static List<Object> of(Row row) {
        return row.layout().fields().stream().map(row::getObject).toList();
    }

    private static boolean truth(String text) {
        if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
            throw new IllegalArgumentException(text);
        }
        return Boolean.parseBoolean(text);
    }
}
