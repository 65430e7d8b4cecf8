package io.manyword.cli.store;

import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.DecimalColumn;
import io.manyword.cli.delimited.InputRow;
import io.manyword.cli.delimited.InputTable;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A column of the input, read as values of one type. */
record Source(Column column, String type, String kind, DecimalColumn decimals, Gaps gaps) {
    private static final Set<String> EXACT = Set.of("long", "int", "decimal");

    static Source of(InputTable file, Column column, String type) {
        return new Source(column, type, Values.kind(type), file.decimals(column).takingUnits(), new Gaps(column));
    }

    void observe(InputRow row) {
        if (isNull(row)) {
            gaps.add(row);
        } else if (EXACT.contains(kind) || (kind.equals("double") && notFinite(row) == null)) {
            decimals.observe(row);
        }
    }

    @Nullable
    Object readOrNull(InputRow row) {
        return isNull(row) ? null : read(row);
    }

    Object read(InputRow row) {
        try {
            return switch (kind) {
                case "long" -> decimals.read(row).longValueExact();
                case "int" -> decimals.read(row).intValueExact();
                case "decimal" -> decimals.read(row);
                case "double" -> readDouble(row);
                default -> Values.parse(kind, kind.equals("boolean") ? row.name(column) : row.value(column));
            };
        } catch (ArithmeticException e) {
            throw row.error(
                    column,
                    Messages.quote(row.text(column)) + " does not fit type " + kind
                            + ". Correct it, or import into a new table with another --layout.");
        }
    }

    private boolean isNull(InputRow row) {
        if (Values.allowsNull(type)) {
            return Values.isTextual(type) ? row.isOmitted(column) : Gaps.isGap(row, column);
        }
        if (row.isNull(column)) {
            throw row.error(
                    column,
                    "type " + type + " cannot hold null. Give it a value, or use type " + type + "? for a field.");
        }
        return false;
    }

    private double readDouble(InputRow row) {
        Double named = notFinite(row);
        if (named != null) {
            return named;
        }
        double value = decimals.read(row).doubleValue();
        if (Double.isInfinite(value)) {
            throw new ArithmeticException();
        }
        // A BigDecimal has no negative zero.
        return value == 0 && row.name(column).startsWith("-") ? -0.0 : value;
    }

    private @Nullable Double notFinite(InputRow row) {
        return Values.notFinite(row.value(column));
    }
}
