package io.manyword.cli.delimited;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads the numbers of one column exactly. Whether 1,234 is about one or about a thousand depends on the column's
 * other values, so {@link #observe} every row in one pass before you {@link #read} any in the next.
 */
public final class DecimalColumn {
    private static final String GIVEN = "--decimal says so";

    private final Column column;
    private final boolean commasSeparateColumns;
    private final @Nullable Units units;
    private @Nullable DecimalMark mark;
    private String reasonForMark = GIVEN;

    DecimalColumn(Column column, @Nullable DecimalMark given, boolean commasSeparateColumns) {
        this(column, given, commasSeparateColumns, null);
    }

    private DecimalColumn(
            Column column, @Nullable DecimalMark given, boolean commasSeparateColumns, @Nullable Units units) {
        this.units = units;
        this.column = column;
        this.mark = given;
        this.commasSeparateColumns = commasSeparateColumns;
    }

    /** In place of this one, before any row is observed: a reader that also takes each form of {@link Amount}. */
    public DecimalColumn takingUnits() {
        return new DecimalColumn(column, mark, commasSeparateColumns, new Units(column));
    }

    /** What the observed amounts lose when they are read, if anything. */
    public Optional<String> noteOnUnits() {
        return units == null ? Optional.empty() : units.note(this::read);
    }

    /** Refuses what is no number, and learns the decimal mark from the first value that can be read only one way. */
    public void observe(InputRow row) {
        if (mark != null) {
            readWith(mark, row);
        } else {
            learnMark(row);
        }
        if (units != null) {
            units.observe(row, Objects.requireNonNull(Amount.takeApart(row.name(column))));
        }
    }

    private void learnMark(InputRow row) {
        String text = bare(row);
        boolean point = DecimalMark.POINT.read(text) != null;
        boolean comma = DecimalMark.COMMA.read(text) != null;
        if (!point && !comma) {
            throw notANumber(row);
        }
        if (point != comma) {
            mark = point ? DecimalMark.POINT : DecimalMark.COMMA;
            reasonForMark = "line " + row.line() + " has " + Messages.quote(row.name(column));
        }
    }

    static boolean isNumber(String text) {
        return DecimalMark.POINT.read(text) != null || DecimalMark.COMMA.read(text) != null;
    }

    public BigDecimal read(InputRow row) {
        if (mark != null) {
            return readWith(mark, row);
        }
        String text = row.name(column);
        BigDecimal withPoint = readWith(DecimalMark.POINT, row);
        BigDecimal withComma = readWith(DecimalMark.COMMA, row);
        // Where commas separate columns, 1.234 is the standard form of a fraction.
        if (withPoint.compareTo(withComma) == 0 || (commasSeparateColumns && text.indexOf(',') < 0)) {
            return withPoint;
        }
        throw row.error(
                column,
                Messages.quote(text) + " is " + withPoint.toPlainString() + " with --decimal point, but "
                        + withComma.toPlainString() + " with --decimal comma. Give one of the two.");
    }

    private BigDecimal readWith(DecimalMark expected, InputRow row) {
        String text = row.name(column);
        BigDecimal value = expected.read(bare(row));
        if (value != null) {
            return value;
        }
        DecimalMark other = expected == DecimalMark.POINT ? DecimalMark.COMMA : DecimalMark.POINT;
        if (other.read(bare(row)) == null) {
            throw notANumber(row);
        }
        throw row.error(
                column,
                Messages.quote(text) + " needs --decimal " + other + ", but the decimal mark is a " + expected
                        + ", because " + reasonForMark + ". Write the whole column one way"
                        + (reasonForMark.equals(GIVEN) ? ", and give that with --decimal." : "."));
    }

    private String bare(InputRow row) {
        String text = row.name(column);
        Amount amount = units == null ? null : Amount.takeApart(text);
        return amount == null ? text : amount.bare();
    }

    private BadInputException notANumber(InputRow row) {
        String text = row.name(column);
        return row.error(
                column,
                (text.isEmpty() ? "the number is missing" : Messages.quote(text) + " is not a number")
                        + ". Write it like -1234.50, with " + (units == null ? "no unit and " : "") + "at most "
                        + DecimalMark.MAX_CHARACTERS
                        + " characters, or remove the row.");
    }
}
