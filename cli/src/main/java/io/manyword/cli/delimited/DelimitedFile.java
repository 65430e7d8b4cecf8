package io.manyword.cli.delimited;

import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.io.EOFException;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/**
 * A table in a text file, in whichever form it was saved. It is streamed anew for each pass, so a command can check
 * every row before it acts on the first. All that is wrong with the file is a {@link BadInputException}.
 */
public final class DelimitedFile implements InputTable {
    private final Path path;
    private final ReadingOptions options;
    private final BasicFileAttributes original;
    private final Encoding encoding;
    private final Header header;

    private DelimitedFile(Path path, List<List<String>> choices, ReadingOptions options) throws IOException {
        this.path = path;
        this.options = options;
        original = Files.readAttributes(path, BasicFileAttributes.class);
        if (!original.isRegularFile()) {
            throw new BadInputException(path
                    + (original.isDirectory()
                            ? " is a directory. Name a file in it."
                            : " is a pipe or a device, but the input is read more than once. Save it to a file."));
        }
        encoding = Encoding.of(path, options.encoding);
        try (Reader text = encoding.open(path)) {
            header = HeaderSearch.find(path, choices, options, text);
        }
    }

    /** The header is the first line that has all the wanted columns. If none is wanted, the rows below show which it is. */
    public static DelimitedFile open(Path path, List<String> wantedColumns, ReadingOptions options) {
        return openWithAny(path, List.of(wantedColumns), options);
    }

    /** The same with the first list of wanted columns that some line has. */
    public static DelimitedFile openWithAny(Path path, List<List<String>> choices, ReadingOptions options) {
        try {
            return new DelimitedFile(path, choices, options);
        } catch (IOException e) {
            throw unreadable(path, e);
        }
    }

    public Path path() {
        return path;
    }

    @Override
    public List<Column> columns() {
        return header.columns();
    }

    @Override
    public boolean hasColumn(String name) {
        return !header.matching(name).isEmpty();
    }

    @Override
    public Column column(String name) {
        List<Column> matches = header.matching(name);
        if (matches.isEmpty()) {
            throw new BadInputException(path + " has no column " + Messages.quote(name) + ". Check the name.");
        }
        if (matches.size() > 1) {
            throw errorAt(
                    header.line(),
                    Messages.quote(name) + " could be " + matches.get(0) + " or " + matches.get(1)
                            + (matches.get(0).name().equals(matches.get(1).name())
                                    ? ". Rename one of them."
                                    : ". Give its exact spelling, or rename one of them."));
        }
        return matches.get(0);
    }

    @Override
    public DecimalColumn decimals(Column column) {
        return new DecimalColumn(column, options.decimalMark, header.delimiter() == ',');
    }

    /** What was detected, in words, so that a wrong guess can be seen. */
    @Override
    public String describe() {
        boolean guessed = options.encoding == null && encoding.charset().name().equals(Encoding.CODE_PAGE);
        return encoding.charset().name() + (guessed ? " (assumed: for another code page, give --encoding)" : "")
                + ", delimiter " + nameOf(header.delimiter())
                + (header.isInFile() ? ", header on line " + header.line() : ", no header");
    }

    /** Passes over all rows that are not blank. */
    @Override
    public void forEachRow(Consumer<InputRow> action) {
        try (Reader text = encoding.open(path)) {
            checkUnchanged();
            skip(text, header.offset());
            readRows(new RecordParser(text, header.delimiter(), RowLimit.OF_DATA), action);
            checkUnchanged();
        } catch (IOException e) {
            throw unreadable(path, e);
        }
    }

    /** For a pass that finds what an earlier pass did not. */
    public BadInputException changed() {
        return new BadInputException(path + " changed while it was being read. Try again when it is complete.");
    }

    static String nameOf(char delimiter) {
        return switch (delimiter) {
            case ',' -> "comma";
            case ';' -> "semicolon";
            case '\t' -> "tab";
            default -> Messages.quote(String.valueOf(delimiter));
        };
    }

    static void skip(Reader text, int characters) throws IOException {
        if (text.skip(characters) != characters) {
            throw new EOFException("it ends before its header");
        }
    }

    private void readRows(RecordParser records, Consumer<InputRow> action) throws IOException {
        long linesAbove = Math.max(0, header.line() - 1L);
        try {
            for (List<String> cells; (cells = records.next()) != null; ) {
                if (!isBlank(cells)) {
                    InputRow row = checkedRow(linesAbove + records.line(), cells, records.omitted());
                    if (row.line() > header.line()) {
                        action.accept(row);
                    }
                }
            }
        } catch (RecordParser.MalformedException e) {
            throw errorAt(linesAbove + records.line(), String.valueOf(e.getMessage()));
        }
    }

    private InputRow checkedRow(long line, List<String> cells, BitSet omitted) {
        int width = columns().size();
        if (!header.fits(cells)) {
            throw errorAt(
                    line,
                    "the row has " + Messages.count(cells.size(), "value") + ", but " + widthsSource() + " has " + width
                            + ". Give one for each column, and put quotes around"
                            + " any that contains a " + nameOf(header.delimiter())
                            + "; or remove the row, or give --delimiter"
                            + (header.isInFile() ? " or --header-line." : "."));
        }
        InputRow row = new InputRow(path, line, cells, omitted, null);
        for (Column column : columns()) {
            if (row.text(column).indexOf(Encoding.UNDECODABLE) >= 0) {
                throw row.error(
                        column,
                        Messages.quote(row.text(column).replace(Encoding.UNDECODABLE, '?')) + " has bytes that are not "
                                + encoding.charset().name()
                                + (encoding.markBytes() > 0
                                        ? ", which the file's byte-order mark declares. Correct the value."
                                        : ". Name the encoding with --encoding or, if the file mixes two, correct the value."));
            }
        }
        return row;
    }

    private String widthsSource() {
        if (header.isInFile()) {
            return "the header on line " + header.line();
        }
        return options.columnNames == null ? "the first row" : "--columns";
    }

    static boolean isBlank(List<String> cells) {
        for (String cell : cells) {
            if (!CellText.isBlank(cell)) {
                return false;
            }
        }
        return true;
    }

    private void checkUnchanged() throws IOException {
        if (Files.size(path) != original.size()
                || !Files.getLastModifiedTime(path).equals(original.lastModifiedTime())) {
            throw changed();
        }
    }

    private BadInputException errorAt(long line, String problem) {
        return new BadInputException(path + ", line " + line + ": " + problem);
    }

    private static BadInputException unreadable(Path path, IOException cause) {
        return new BadInputException(Messages.unreadable(path, cause));
    }
}
