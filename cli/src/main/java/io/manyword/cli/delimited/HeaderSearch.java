package io.manyword.cli.delimited;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the header and the delimiter together: the first line that some delimiter splits into all the wanted names.
 * Each line is tried by itself, so a title above the header need not be well-formed.
 */
final class HeaderSearch {
    private static final int MAX_LINE = 100;
    static final int MAX_COLUMNS = 16_384;
    private static final int MAX_LISTED_COLUMNS = 20;
    private static final List<Character> USUAL_DELIMITERS = List.of(',', ';', '\t', '|');
    private static final Pattern LINE_END = Pattern.compile("\r\n|\r|\n");

    /** A line's number, and how many characters come before it. */
    record Line(int number, int offset) {}

    private final Path file;
    private final List<String> wanted;
    private final List<Character> delimiters;
    private final @Nullable Integer givenLine;
    private @Nullable Header closest;
    private @Nullable BadInputException tooLong;

    private HeaderSearch(Path file, List<String> wanted, ReadingOptions options) {
        this.file = file;
        this.wanted = wanted;
        delimiters = options.delimiter == null ? USUAL_DELIMITERS : List.of(options.delimiter);
        givenLine = options.headerLine;
        if (givenLine != null && (givenLine < 1 || givenLine > MAX_LINE)) {
            throw new BadInputException("--header-line must be from 1 to " + MAX_LINE + ", but is " + givenLine + ".");
        }
    }

    /** @param choices lists of wanted names, of which the first that some line has counts */
    static Header find(Path file, List<List<String>> choices, ReadingOptions options, Reader text) throws IOException {
        HeaderSearch search = new HeaderSearch(file, choices.get(0), options);
        if (options.lacksHeader() && options.headerLine != null) {
            throw new BadInputException(
                    "--no-header and --columns are for a file without a header. Leave out either them or --header-line.");
        }
        String start = startOf(text);
        if (start.isBlank()) {
            throw new BadInputException(file + " is empty. It needs a header that names the columns, then the rows.");
        }
        if (options.lacksHeader() || search.wanted.isEmpty()) {
            return new HeaderGuess(file, start, search.delimiters, options).find(search.linesOf(start));
        }
        for (List<String> wanted : choices) {
            search = new HeaderSearch(file, wanted, options);
            Header header = search.firstIn(start);
            if (header != null) {
                return header;
            }
        }
        throw search.notFound();
    }

    private @Nullable Header firstIn(String start) throws IOException {
        for (Line line : linesOf(start)) {
            Header header = headerAt(start, line.number(), line.offset());
            if (header != null) {
                return header;
            }
        }
        if (tooLong != null) {
            throw tooLong;
        }
        return null;
    }

    /** The lines that may be the header. They end before any that is too long. */
    private List<Line> linesOf(String start) {
        List<Line> lines = new ArrayList<>();
        Matcher lineEnd = LINE_END.matcher(start);
        int offset = 0;
        for (int line = 1; line <= MAX_LINE && offset < start.length(); line++) {
            int end = lineEnd.find() ? lineEnd.start() : start.length();
            if (end - offset > RowLimit.AT_TOP.characters()) {
                tooLong = new BadInputException(file + ", line " + line + ": " + RowLimit.AT_TOP.refusal());
                break;
            }
            if (givenLine == null || givenLine == line) {
                lines.add(new Line(line, offset));
            }
            offset = end < start.length() ? lineEnd.end() : end;
        }
        if (lines.isEmpty() && tooLong != null) {
            throw tooLong;
        }
        return lines;
    }

    private @Nullable Header headerAt(String start, int line, int offset) throws IOException {
        List<Header> complete = new ArrayList<>();
        for (char delimiter : delimiters) {
            Header header = Header.of(line, offset, delimiter, cellsAt(start, offset, delimiter));
            if (header.lacking(wanted).isEmpty()) {
                complete.add(header);
            } else if (isCloser(header)) {
                closest = header;
            }
        }
        if (complete.stream().map(Header::columns).distinct().count() > 1) {
            throw twoWays(file, line, complete);
        }
        return complete.isEmpty() ? null : complete.get(0);
    }

    static BadInputException twoWays(Path file, int line, List<Header> splits) {
        return new BadInputException(
                file + ", line " + line + ": the " + (splits.get(0).isInFile() ? "header" : "row") + " can be split at "
                        + splits.stream()
                                .map(header -> DelimitedFile.nameOf(header.delimiter()))
                                .collect(Collectors.joining(" or at "))
                        + ". Say which with --delimiter.");
    }

    private List<String> cellsAt(String start, int offset, char delimiter) throws IOException {
        Reader text = new StringReader(start);
        DelimitedFile.skip(text, offset);
        try {
            List<String> cells = new RecordParser(text, delimiter, RowLimit.AT_TOP).next();
            return cells == null || cells.size() > MAX_COLUMNS ? List.of() : cells;
        } catch (RecordParser.MalformedException notAHeader) {
            return List.of();
        }
    }

    private boolean isCloser(Header header) {
        Comparator<Header> closeness = Comparator.<Header>comparingInt(
                        candidate -> -candidate.lacking(wanted).size())
                .thenComparingInt(candidate -> candidate.columns().size());
        return !header.columns().isEmpty() && (closest == null || closeness.compare(header, closest) > 0);
    }

    private BadInputException notFound() {
        String remedy = " Check the names, or give --delimiter, --encoding or --header-line. If the file has no header,"
                + " add one or give --columns. It must be within the first " + MAX_LINE + " lines and have at most "
                + Messages.number(MAX_COLUMNS) + " columns.";
        if (closest == null) {
            return new BadInputException(file + " has no header with " + quoted(wanted) + "." + remedy);
        }
        List<String> names = closest.columns().stream().map(Column::name).toList();
        return new BadInputException(file + " has no column " + quoted(closest.lacking(wanted)) + ". Line "
                + closest.line() + " has " + quoted(names) + "." + remedy);
    }

    private static String quoted(List<String> names) {
        return names.stream().limit(MAX_LISTED_COLUMNS).map(Messages::quote).collect(Collectors.joining(", "))
                + (names.size() > MAX_LISTED_COLUMNS ? " and more" : "");
    }

    /** Room for a title and a header that are each as long as they may be. */
    private static String startOf(Reader text) throws IOException {
        StringBuilder start = new StringBuilder();
        char[] buffer = new char[8192];
        for (int read; start.length() <= 2 * RowLimit.AT_TOP.characters() && (read = text.read(buffer)) > 0; ) {
            start.append(buffer, 0, read);
        }
        return start.toString();
    }
}
