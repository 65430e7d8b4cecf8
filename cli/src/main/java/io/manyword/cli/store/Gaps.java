package io.manyword.cli.store;

import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.InputRow;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The cells of a column of numbers or truths that mark a missing value. */
final class Gaps {
    /** As people, spreadsheets, R, pandas, SAS and database dumps write them. */
    private static final Set<String> MARKS = Set.of(
            "", "n/a", "#n/a", "na", "#na", "<na>", "n.a.", "null", "(null)", "none", "nil", "\\n", "-", "--", "\u2013",
            "\u2014", "?", ".", "..");

    private static final int LONGEST_MARK = 6;
    private static final int MARKS_NAMED = 8;

    private final Column column;
    private final Set<String> marks = new LinkedHashSet<>();
    private long count;
    private long firstLine;

    Gaps(Column column) {
        this.column = column;
    }

    static boolean isMark(String text) {
        String bare = text.strip();
        return bare.length() <= LONGEST_MARK && MARKS.contains(bare.toLowerCase(Locale.ROOT));
    }

    static boolean isGap(InputRow row, Column column) {
        return isMark(row.name(column));
    }

    void add(InputRow row) {
        firstLine = count++ == 0 ? row.line() : firstLine;
        if (!row.name(column).isEmpty() && marks.size() < MARKS_NAMED) {
            marks.add(row.name(column));
        }
    }

    /** Only if some gap was not empty, since its spelling is lost. */
    Optional<String> note() {
        return marks.isEmpty()
                ? Optional.empty()
                : Optional.of("Taking " + marks.stream().map(Messages::quote).collect(Collectors.joining(", ")) + " in "
                        + column + " as null. It has " + Messages.count(count, "gap") + ", from line " + firstLine
                        + " on.");
    }
}
