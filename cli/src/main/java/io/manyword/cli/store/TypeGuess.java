package io.manyword.cli.store;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.Amount;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.DecimalColumn;
import io.manyword.cli.delimited.InputRow;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a type that holds every value of a column without loss. Observe all rows, and then measure them. */
final class TypeGuess {
    private static final Pattern LEADING_ZERO = Pattern.compile("0\\d");
    private static final Pattern BARE_EXPONENT = Pattern.compile("\\d+[eE]\\d+");

    /** As export writes them, also in JSON, where they are strings. */
    private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");

    private final Column column;
    private final DecimalColumn decimals;
    private final Strays strays;
    private final NumberRange range = new NumberRange();
    private final boolean mayHaveGaps;
    private boolean hasGap;
    private boolean hasNull;
    private boolean hasValue;
    private boolean truths = true;
    private boolean empty = true;
    private int bytes = 1;

    /** Why the column cannot be numbers, in words that follow "because". */
    private @Nullable String obstacle;

    /** A value that may be a code, such as +4412345 or 12345E10, unless another shows that the column has quantities. */
    private @Nullable InputRow perhapsCode;

    private boolean hasQuantity;
    private boolean hasNumber;
    private @Nullable InputRow firstWord;
    private @Nullable InputRow dressed;
    private @Nullable InputRow tooLong;

    /** It counts only if the whole column turns out to be numbers. */
    private @Nullable BadInputException unclear;

    /** @param mayHaveGaps false for a key, which cannot be null */
    TypeGuess(Column column, DecimalColumn decimals, boolean mayHaveGaps) {
        this.mayHaveGaps = mayHaveGaps;
        this.column = column;
        this.decimals = decimals.takingUnits();
        strays = new Strays(column);
    }

    Column column() {
        return column;
    }

    /** Whether no row has anything in this column. */
    boolean isEmpty() {
        return empty;
    }

    void observe(InputRow row) {
        String value = row.value(column);
        String text = row.name(column);
        boolean isString = row.isString(column);
        bytes = Math.max(bytes, value.getBytes(StandardCharsets.UTF_8).length);
        empty = empty && text.isEmpty();
        if (isGap(row)) {
            hasGap = true;
            hasNull = hasNull || row.isNull(column);
            strays.observe(row, false);
            return;
        }
        hasValue = true;
        truths = truths && !isString && (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"));
        Amount amount = Amount.of(text);
        strays.observe(row, amount != null);
        if (obstacle != null) {
            return;
        }
        if (NOT_FINITE.contains(value)) {
            hasNumber = true;
        } else if (!isString && Values.notFinite(value) != null) {
            firstWord = firstWord == null ? row : firstWord;
        } else if (amount == null) {
            obstacle = text.isEmpty() ? "line " + row.line() + " has a gap" : at(row);
        } else if (isString) {
            obstacle = at(row) + " as a JSON string";
        } else if (LEADING_ZERO.matcher(amount.digits()).lookingAt()) {
            obstacle = at(row) + ", and a number would lose its leading zero";
        } else {
            observeNumber(row, amount);
        }
    }

    /** Between the two passes. */
    void settle() {
        if (hasGap && !hasValue) {
            obstacle = "it has only gaps";
            truths = false;
        }
        if (obstacle == null && firstWord != null && !hasNumber) {
            obstacle = at(firstWord);
        }
        if (obstacle == null && perhapsCode != null && !hasQuantity) {
            obstacle = at(perhapsCode) + ", which may be a code";
        }
        if (obstacle == null && unclear != null) {
            giveUp(unclear);
        }
    }

    void measure(InputRow row) {
        if (obstacle != null || isGap(row)) {
            return;
        }
        if (Values.notFinite(row.value(column)) != null) {
            range.addNotFinite();
            return;
        }
        try {
            BigDecimal value = decimals.read(row);
            range.add(value);
            tooLong = tooLong == null && !range.fitsDouble() ? row : tooLong;
        } catch (BadInputException e) {
            giveUp(e);
        }
    }

    String type() {
        Optional<String> numeric = obstacle == null ? range.type() : Optional.empty();
        return numeric.or(() -> truths ? Optional.of("boolean") : Optional.empty())
                .map(type -> hasGap ? type + "?" : type)
                .orElse(textType());
    }

    String keyType() {
        return obstacle == null && dressed == null && range.fitsLong() ? "long" : textType();
    }

    /** The bytes of its longest value. */
    int longest() {
        return bytes;
    }

    /** As a part of a composite key, which may have any type but double. Text still needs a capacity there. */
    String partType() {
        if (keyType().equals("long")) {
            return "long";
        }
        return type().equals("double") ? textType() : type();
    }

    /** For a column of keys. The key type is one that would take such a row as data. */
    void refuseUnitsAndTotals(String keyType) {
        strays.refuseUnitsAndTotals(keyType);
    }

    /** As {@link #noteOn}, for its {@link #partType}. */
    Optional<String> noteOnPart() {
        return type().equals("double") && partType().equals(textType())
                ? Optional.of("Taking " + column + " as text, because a part of a key cannot be a double.")
                : noteOn(partType());
    }

    /** Why a column of numbers got that type, if it is text or rounds a value. */
    Optional<String> noteOn(String type) {
        if (Values.kind(type).equals("double") && tooLong != null) {
            return Optional.of("Taking " + column + " as double, which rounds a last digit: " + at(tooLong) + ".");
        }
        if (!type.equals(textType()) || !strays.isColumnOfNumbers()) {
            return Optional.empty();
        }
        return Optional.of("Taking " + column + " as text, because " + reasonForText());
    }

    private String reasonForText() {
        if (obstacle != null) {
            return obstacle.endsWith(".") ? obstacle : obstacle + ".";
        }
        if (range.type().isPresent()) {
            return "a key that is a number must be whole, have no unit or plus sign, and fit a long.";
        }
        return (tooLong == null ? "its numbers have" : at(tooLong) + ", and the column needs")
                + " more digits than any type of number holds.";
    }

    private void observeNumber(InputRow row, Amount amount) {
        hasNumber = true;
        boolean bare =
                amount.unit().isEmpty() && (amount.sign() == Amount.Sign.NONE || amount.sign() == Amount.Sign.MINUS);
        boolean hasSymbol = !amount.unit().isEmpty() && !amount.hasCurrencyCode();
        hasQuantity = hasQuantity
                || hasSymbol
                || amount.sign() == Amount.Sign.MINUS
                || amount.digits().chars().anyMatch(letter -> ".,-+".indexOf(letter) >= 0);
        if (perhapsCode == null
                && !hasQuantity
                && (!bare || BARE_EXPONENT.matcher(amount.digits()).matches())) {
            perhapsCode = row;
        }
        dressed = dressed == null && !bare ? row : dressed;
        if (unclear == null) {
            try {
                decimals.observe(row);
            } catch (BadInputException e) {
                unclear = e;
            }
        }
    }

    /** Amounts that cannot be read are kept as they were written. Bare numbers must be numbers, unless there are gaps. */
    private void giveUp(BadInputException reason) {
        if (dressed == null && !hasGap) {
            throw reason;
        }
        obstacle = "of " + reason.getMessage();
    }

    private boolean isGap(InputRow row) {
        return mayHaveGaps && Gaps.isGap(row, column);
    }

    /** Text keeps a gap as it was written, so only JSON's null makes it allow null. */
    private String textType() {
        return hasNull ? "text?" : "text";
    }

    private String at(InputRow row) {
        return "line " + row.line() + " has " + Messages.quote(row.text(column));
    }
}
