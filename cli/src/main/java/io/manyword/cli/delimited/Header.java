package io.manyword.cli.delimited;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A line taken as the names of the columns, and the number of characters before it. A file without one has its header on
 * line 0.
 */
record Header(int line, int offset, char delimiter, List<Column> columns) {
    private static final Pattern WORD_GAP = Pattern.compile("[\\h\\v_]+");

    static Header of(int line, int offset, char delimiter, List<String> cells) {
        List<String> names = cells.stream().map(Names::normalize).toList();
        int width = names.size();
        while (width > 0 && names.get(width - 1).isEmpty()) {
            width--;
        }
        List<Column> columns = IntStream.range(0, width)
                .mapToObj(index -> new Column(index, names.get(index)))
                .toList();
        return new Header(line, offset, delimiter, columns);
    }

    /** For a file without a header. The names may be empty. */
    static Header supplied(char delimiter, List<String> names) {
        return new Header(
                0,
                0,
                delimiter,
                IntStream.range(0, names.size())
                        .mapToObj(index -> new Column(index, Names.normalize(names.get(index))))
                        .toList());
    }

    boolean isInFile() {
        return line > 0;
    }

    /** Whether the row has a cell for each column, and nothing beyond. */
    boolean fits(List<String> cells) {
        return cells.size() >= columns.size()
                && cells.subList(columns.size(), cells.size()).stream().allMatch(CellText::isBlank);
    }

    /** The columns with exactly this name, or else those that differ from it only in case and spacing. */
    List<Column> matching(String name) {
        String exact = Names.normalize(name);
        String loose = loosely(exact);
        List<Column> same =
                columns.stream().filter(column -> column.name().equals(exact)).toList();
        return !same.isEmpty()
                ? same
                : columns.stream()
                        .filter(column -> loosely(column.title()).equals(loose))
                        .toList();
    }

    List<String> lacking(List<String> names) {
        return names.stream().filter(name -> matching(name).isEmpty()).toList();
    }

    private static String loosely(String name) {
        return WORD_GAP.matcher(name).replaceAll(" ").toUpperCase(Locale.ROOT);
    }
}
