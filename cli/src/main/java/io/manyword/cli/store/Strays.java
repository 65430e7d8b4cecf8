package io.manyword.cli.store;

import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.InputRow;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a column of numbers with some gaps or words from a column of text. Such strays must not go unnoticed. */
final class Strays {
    private static final int ENOUGH_NUMBERS = 3;

    /** However often they occur, this few words are marks for a missing number, such as N/A, null and an empty cell. */
    private static final int MAX_MARKS = 6;

    /** What a person would call a number, though import may not: 1.2M, 12.00 CR, Rs. 1,23,456. Not a date or A123. */
    private static final Pattern LOOKS_NUMERIC = Pattern.compile("(?!\\d{1,4}\\.\\d\\d?\\.\\d{1,4}$)"
            + "[-+(<>~'\\p{Pd}\\x{2212}\\h]*+(?:\\p{L}{0,3}\\p{Sc}|\\p{L}{1,3}[.\\h]|\\p{Lu}{3}(?=[\\d,']+\\.\\d))?"
            + "[-+(\\x{2212}\\h]*+[.,]?\\p{Nd}[\\p{Nd}.,'_\\x{2019}\\h]*+(?:[eE][-+]?\\d++)?"
            + "[-+)*%\\x{2030}\\p{Sc}\\p{L}.\\h]{0,6}");

    private final Column column;
    private final Set<String> words = new HashSet<>();
    private long numbers;
    private long strays;
    private @Nullable InputRow first;
    private boolean firstIsAtTop;
    private boolean lastIsStray;

    Strays(Column column) {
        this.column = column;
    }

    void observe(InputRow row, boolean isNumber) {
        lastIsStray = !isNumber && !LOOKS_NUMERIC.matcher(row.name(column)).matches();
        if (!lastIsStray) {
            numbers++;
            return;
        }
        if (strays++ == 0) {
            first = row;
            firstIsAtTop = numbers == 0;
        }
        if (words.size() <= MAX_MARKS) {
            words.add(row.name(column));
        }
    }

    boolean isColumnOfNumbers() {
        return numbers > 0 && (numbers >= strays || words.size() <= MAX_MARKS);
    }

    /** For the keys: a row of units or totals shows as a word or a gap just above or below the numbers. */
    void refuseUnitsAndTotals(String keyType) {
        int atEdges = (firstIsAtTop ? 1 : 0) + (lastIsStray ? 1 : 0);
        if (first != null
                && strays == atEdges
                && numbers >= ENOUGH_NUMBERS
                && first.text(column).chars().noneMatch(Character::isDigit)) {
            throw first.error(
                    column,
                    "the key " + Messages.quote(first.text(column))
                            + " stands beside keys that are numbers. Remove the row if it holds units or totals, or"
                            + " give --key-type '" + keyType + "'.");
        }
    }
}
