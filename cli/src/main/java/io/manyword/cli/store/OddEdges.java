package io.manyword.cli.store;

import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.InputRow;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds rows of units or totals where no key can show them: the first or the last row has no digit in a column where every
 * row between them has one.
 */
final class OddEdges {
    private static final int ENOUGH_BETWEEN = 2;

    private final List<Column> withDigits;
    private @Nullable InputRow first;
    private @Nullable InputRow last;
    private long between;

    OddEdges(List<Column> columns) {
        withDigits = new ArrayList<>(columns);
    }

    void observe(InputRow row) {
        if (first == null) {
            first = row;
            return;
        }
        InputRow previous = last;
        if (previous != null) {
            withDigits.removeIf(column -> lacksDigit(previous, column));
            between++;
        }
        last = row;
    }

    List<String> notes() {
        if (first == null || last == null || between < ENOUGH_BETWEEN) {
            return List.of();
        }
        return Stream.of(first, last)
                .flatMap(row -> withDigits.stream()
                        .filter(column -> lacksDigit(row, column))
                        .limit(1)
                        .map(column ->
                                "Taking line " + row.line() + " as data, though " + Messages.quote(row.text(column))
                                        + " is unlike the rest of " + column + ". It may be a row of units or totals."))
                .toList();
    }

    private static boolean lacksDigit(InputRow row, Column column) {
        return row.text(column).chars().noneMatch(Character::isDigit);
    }
}
