package io.manyword.cli.delimited;

import java.util.Currency;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A number as banks and spreadsheets dress it, taken apart: {@code $1,234.50}, {@code (12.00)}, {@code 0.4%}.
 *
 * @param digits all that lies between the first and the last digit, and a decimal mark before them
 * @param unit a currency, a percent sign, or nothing
 */
public record Amount(Sign sign, String digits, String unit) {
    public enum Sign {
        NONE,
        PLUS,
        MINUS,
        BRACKETS,
        TRAILING_MINUS
    }

    private static final Pattern PARTS = Pattern.compile("([^\\d.,]*)([.,]?\\d(?:.*\\d)?[.,]?)(\\D*)");
    private static final Pattern UNIT = Pattern.compile("[A-Z]{0,2}\\p{Sc}|[A-Z]{3}|%");
    private static final Pattern SPACES = Pattern.compile("\\h+");

    /** How Excel's accounting format shows zero. */
    private static final Pattern DASH_FOR_ZERO = Pattern.compile("(\\p{Sc})\\h*-|-\\h*(\\p{Sc})");

    private static final Set<String> CURRENCY_CODES = Currency.getAvailableCurrencies().stream()
            .map(Currency::getCurrencyCode)
            .collect(Collectors.toUnmodifiableSet());

    /** Null unless the text is a number with one of the two decimal marks. */
    public static @Nullable Amount of(String text) {
        if (text.isEmpty() || text.length() > DecimalMark.MAX_CHARACTERS) {
            return null;
        }
        Amount amount = takeApart(text);
        return amount != null && DecimalColumn.isNumber(amount.digits) ? amount : null;
    }

    /** As {@link #of}, but the digits are not checked. */
    static @Nullable Amount takeApart(String text) {
        // Most numbers are bare, and the patterns are many times slower.
        int start = text.startsWith("-") ? 1 : 0;
        if (start < text.length() && isDigit(text.charAt(start)) && isDigit(text.charAt(text.length() - 1))) {
            return new Amount(start == 0 ? Sign.NONE : Sign.MINUS, text.substring(start), "");
        }
        Matcher parts = PARTS.matcher(text);
        if (parts.matches()) {
            String dress = parts.group(1) + '0' + parts.group(3);
            return dressed(parts.group(2), SPACES.matcher(dress).replaceAll("").replace('\u2212', '-'));
        }
        Matcher zero = DASH_FOR_ZERO.matcher(text);
        return zero.matches() ? new Amount(Sign.NONE, "0", zero.group(zero.group(1) != null ? 1 : 2)) : null;
    }

    public boolean isPercentage() {
        return unit.equals("%");
    }

    /** Whether its unit is a code such as EUR, and no symbol. */
    public boolean hasCurrencyCode() {
        return CURRENCY_CODES.contains(unit);
    }

    /** The number without its dress. */
    String bare() {
        return sign == Sign.NONE || sign == Sign.PLUS ? digits : "-" + digits;
    }

    /** @param dress the text without spaces, and with a zero in place of its digits */
    private static @Nullable Amount dressed(String digits, String dress) {
        Matcher found = UNIT.matcher(dress);
        String unit = found.find() ? found.group() : "";
        if (unit.matches("[A-Z]{3}") && !CURRENCY_CODES.contains(unit)) {
            return null;
        }
        Sign sign =
                switch (found.replaceFirst("")) {
                    case "0" -> Sign.NONE;
                    case "+0" -> Sign.PLUS;
                    case "-0" -> Sign.MINUS;
                    case "(0)" -> Sign.BRACKETS;
                    case "0-" -> Sign.TRAILING_MINUS;
                    default -> null;
                };
        return sign == null ? null : new Amount(sign, digits, unit);
    }

    private static boolean isDigit(char letter) {
        return letter >= '0' && letter <= '9';
    }
}
