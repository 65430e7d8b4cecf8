package io.manyword.cli.delimited;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Finds the header and the delimiter when no name is known: the first line that splits as most rows below it do. A wrong
 * guess would lose rows without a sign, so any doubt is an error.
 */
final class HeaderGuess {
    private static final int SAMPLE_ROWS = 50;

    /** A number, an amount, a date or a time. */
    private static final Pattern VALUE = Pattern.compile("[-+(.,\\p{Sc}\\h]*+\\d[-+\\d.,:/')%eETZ\\p{Sc}\\h]*+");

    private final Path file;
    private final String start;
    private final List<Character> delimiters;
    private final ReadingOptions options;

    /** One way to split a line, and how many of the rows below agree with it. */
    private record Split(int line, Header header, List<String> cells, int below, int agreeing) {
        int width() {
            return header.columns().size();
        }

        boolean isTable() {
            return width() > 1 && 2 * agreeing >= below;
        }

        long filledCells() {
            return cells.stream().filter(cell -> !CellText.isBlank(cell)).count();
        }
    }

    HeaderGuess(Path file, String start, List<Character> delimiters, ReadingOptions options) {
        this.file = file;
        this.start = start;
        this.delimiters = delimiters;
        this.options = options;
    }

    Header find(List<HeaderSearch.Line> lines) throws IOException {
        List<Split> above = new ArrayList<>();
        for (HeaderSearch.Line line : lines) {
            List<Split> splits = splitsOf(line);
            List<Split> tables = splits.stream().filter(Split::isTable).toList();
            if (options.lacksHeader() && !splits.isEmpty()) {
                return supplied(tables.isEmpty() ? List.of(widest(splits)) : tables, splits);
            }
            if (!tables.isEmpty() && !isTitle(tables.get(0), lines)) {
                return checked(only(tables), above);
            }
            above.addAll(splits);
        }
        if (above.isEmpty()) {
            throw new BadInputException(
                    file + " has no well-formed row of up to " + Messages.number(HeaderSearch.MAX_COLUMNS) + " columns "
                            + (options.headerLine == null
                                    ? "near its top. Correct its first line."
                                    : "on line " + options.headerLine + ". Give another --header-line."));
        }
        // A single column, or rows whose faults the reader will report.
        int first = above.get(0).line();
        return checked(
                widest(above.stream().filter(split -> split.line() == first).toList()), List.of());
    }

    /** A title with a comma fits rows with decimal commas. But then the first line that does not fit heads a table. */
    private boolean isTitle(Split split, List<HeaderSearch.Line> lines) throws IOException {
        for (HeaderSearch.Line line : lines) {
            if (line.number() <= split.line() || split.agreeing() == split.below()) {
                continue;
            }
            List<Split> splits = splitsOf(line);
            char delimiter = split.header().delimiter();
            if (splits.stream()
                    .anyMatch(same -> same.header().delimiter() == delimiter
                            && !split.header().fits(same.cells()))) {
                return splits.stream()
                        .anyMatch(other ->
                                other.header().delimiter() != delimiter && other.isTable() && other.below() > 0);
            }
        }
        return false;
    }

    private Header supplied(List<Split> likely, List<Split> all) {
        if (options.columnNames == null) {
            return only(likely).header();
        }
        List<String> names;
        try {
            names = CommaList.split(options.columnNames);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(String.valueOf(e.getMessage()));
        }
        Header named = Header.supplied(',', names);
        List<Split> fitting =
                all.stream().filter(split -> named.fits(split.cells())).toList();
        List<Split> both = likely.stream().filter(fitting::contains).toList();
        Split chosen = both.isEmpty() ? widest(likely) : only(both);
        return Header.supplied(chosen.header().delimiter(), names);
    }

    private Split only(List<Split> splits) {
        if (splits.size() > 1) {
            throw HeaderSearch.twoWays(
                    file,
                    splits.get(0).line(),
                    splits.stream().map(Split::header).toList());
        }
        return splits.get(0);
    }

    private static Split widest(List<Split> splits) {
        return Collections.max(splits, Comparator.comparingInt(Split::width).thenComparingInt(Split::agreeing));
    }

    private Header checked(Split chosen, List<Split> above) {
        if (options.headerLine != null) {
            return chosen.header();
        }
        for (Split title : above) {
            if (title.header().delimiter() == chosen.header().delimiter()
                    && title.filledCells() >= chosen.width() - 1) {
                throw new BadInputException(file + ": the header could be line " + title.line()
                        + ", but the rows fit line " + chosen.line() + ". Say which with --header-line.");
            }
        }
        for (Column column : chosen.header().columns()) {
            if (VALUE.matcher(column.name()).matches()) {
                throw new BadInputException(file + ", line " + chosen.line() + ": " + Messages.quote(column.name())
                        + " looks like a value, not a heading. If the file has no header, give --columns or --no-header."
                        + " If this is its header, give --header-line " + chosen.line() + ".");
            }
        }
        return chosen.header();
    }

    private List<Split> splitsOf(HeaderSearch.Line line) throws IOException {
        List<Split> splits = new ArrayList<>();
        for (char delimiter : delimiters) {
            List<List<String>> rows = rowsFrom(line.offset(), delimiter);
            if (!rows.isEmpty() && rows.get(0).size() <= HeaderSearch.MAX_COLUMNS) {
                List<String> cells = rows.get(0);
                Header header = options.lacksHeader()
                        ? Header.supplied(delimiter, Collections.nCopies(cells.size(), ""))
                        : Header.of(line.number(), line.offset(), delimiter, cells);
                int agreeing = (int) rows.stream().skip(1).filter(header::fits).count();
                splits.add(new Split(line.number(), header, cells, rows.size() - 1, agreeing));
            } else if (rows.isEmpty() && isBlankAt(line.offset(), delimiter)) {
                return List.of();
            }
        }
        return splits;
    }

    /** A row of bare delimiters is blank, though to another delimiter it is one cell. */
    private boolean isBlankAt(int offset, char delimiter) {
        return start.substring(offset)
                .lines()
                .findFirst()
                .orElse("")
                .chars()
                .allMatch(letter -> letter == delimiter || letter == '"' || Character.isWhitespace(letter));
    }

    /** The row at the offset and some below it, up to any that is malformed. None if that row is blank. */
    private List<List<String>> rowsFrom(int offset, char delimiter) throws IOException {
        Reader text = new StringReader(start);
        DelimitedFile.skip(text, offset);
        RecordParser records = new RecordParser(text, delimiter, RowLimit.AT_TOP);
        List<List<String>> rows = new ArrayList<>();
        try {
            for (List<String> cells; rows.size() <= SAMPLE_ROWS && (cells = records.next()) != null; ) {
                if (!DelimitedFile.isBlank(cells)) {
                    rows.add(cells);
                } else if (rows.isEmpty()) {
                    break;
                }
            }
            return rows;
        } catch (RecordParser.MalformedException reportedWhenRead) {
            return rows;
        }
    }
}
