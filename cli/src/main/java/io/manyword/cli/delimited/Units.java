package io.manyword.cli.delimited;

import io.manyword.cli.console.Messages;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a column's amounts lose when they become numbers. They may lose one unit, but never a difference of units. */
final class Units {
    private record Seen(InputRow row, Amount amount) {}

    private final Column column;
    private @Nullable Seen withUnit;
    private @Nullable Seen withoutUnit;
    private @Nullable Seen oddlyNegative;

    Units(Column column) {
        this.column = column;
    }

    void observe(InputRow row, Amount amount) {
        if (oddlyNegative == null
                && (amount.sign() == Amount.Sign.BRACKETS || amount.sign() == Amount.Sign.TRAILING_MINUS)) {
            oddlyNegative = new Seen(row, amount);
        }
        if (amount.unit().isEmpty()) {
            withoutUnit = withoutUnit == null && !isZero(amount) ? new Seen(row, amount) : withoutUnit;
        } else if (withUnit == null) {
            withUnit = new Seen(row, amount);
        } else if (!withUnit.amount().unit().equals(amount.unit())) {
            refuse(row, withUnit);
        }
        // Statements show the currency in a few rows only. But 0.5 beside 12% may mean 0.5% or 50%.
        if (withUnit != null && withoutUnit != null && withUnit.amount().isPercentage()) {
            refuse(row, amount.isPercentage() ? withoutUnit : withUnit);
        }
    }

    Optional<String> note(Function<InputRow, BigDecimal> reader) {
        List<String> examples = Stream.of(withUnit, oddlyNegative)
                .filter(Objects::nonNull)
                .map(seen -> Messages.quote(seen.row().name(column)) + " is "
                        + reader.apply(seen.row()).toPlainString())
                .distinct()
                .toList();
        if (examples.isEmpty()) {
            return Optional.empty();
        }
        String without = withUnit == null
                ? ""
                : ", without the " + Messages.quote(withUnit.amount().unit());
        return Optional.of("Taking " + column + " as numbers" + without + ": " + String.join(", and ", examples) + ".");
    }

    private static boolean isZero(Amount amount) {
        return amount.digits().chars().noneMatch(letter -> letter >= '1' && letter <= '9');
    }

    private void refuse(InputRow row, Seen other) {
        throw row.error(
                column,
                Messages.quote(row.name(column)) + " has another unit than "
                        + Messages.quote(other.row().name(column)) + " on line "
                        + other.row().line() + ". Write the whole column in one unit.");
    }
}
