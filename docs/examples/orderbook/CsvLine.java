import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

/** A line of words and numbers, with commas, semicolons or tabs between them. Its errors say where it is. */
record CsvLine(Path file, long number, List<String> cells) {
    /** Spreadsheets write 18 as 18.00. Three zeros are refused, since 18.000 is eighteen thousand in some countries. */
    private static final Pattern WHOLE_NUMBER = Pattern.compile("[-+]?\\d{1,19}(\\.00?)?");

    /** Such as #DIV/0! or #N/A. */
    private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#(N/A|[A-Z/0]+[!?]|##+)");

    private static final int LONGEST_QUOTE = 40;

    /** Skips empty lines, and comments that start with #. */
    static <T> List<T> readAll(Path file, Function<CsvLine, T> parser) {
        List<T> parsed = new ArrayList<>();
        try (PushbackInputStream bytes = new PushbackInputStream(Files.newInputStream(file), 2)) {
            BufferedReader reader = decode(bytes);
            long number = 0;
            for (String text = reader.readLine(); text != null; text = reader.readLine()) {
                CsvLine line = new CsvLine(file, ++number, split(text.replace("\uFEFF", "")));
                if (text.indexOf('\0') >= 0) {
                    throw line.error(
                            "this is not text. Unpack the file if it is an archive, or save it as CSV in UTF-8.");
                }
                if (!line.cells.isEmpty() && !line.isComment()) {
                    parsed.add(parser.apply(line));
                }
            }
        } catch (NoSuchFileException e) {
            throw new BadInput(file + " does not exist. Check its name.");
        } catch (IOException e) {
            throw new BadInput("Cannot read " + file + " (" + e + "). Name a file that you may read.");
        }
        if (parsed.isEmpty()) {
            throw new BadInput(file + " has no data. Check that it is the right file.");
        }
        return parsed;
    }

    String text(int column) {
        return cells.get(column);
    }

    long number(int column, String meaning, long min, long max) {
        if (WHOLE_NUMBER.matcher(text(column)).matches()) {
            BigDecimal value = new BigDecimal(text(column));
            if (value.compareTo(BigDecimal.valueOf(min)) >= 0 && value.compareTo(BigDecimal.valueOf(max)) <= 0) {
                return value.longValueExact();
            }
        }
        throw error("the " + meaning + " in column " + (column + 1) + " must be a whole number from " + min + " to "
                + max + ", not " + quote(column) + ". Write it in plain digits, or put # before a heading.");
    }

    void checkColumns(int min, int max, String form) {
        if (cells.size() < min || cells.size() > max) {
            throw error("expected " + form + ", but found " + cells.size()
                    + (cells.size() == 1 ? " column" : " columns") + ". Correct the line, or put # before a heading.");
        }
    }

    String quote(int column) {
        String cell = text(column).replaceAll("\\p{Cntrl}", "?");
        return '"' + (cell.length() > LONGEST_QUOTE ? cell.substring(0, LONGEST_QUOTE) + "..." : cell) + '"';
    }

    BadInput error(String fact) {
        return new BadInput(file + ", line " + number + ": " + fact);
    }

    private boolean isComment() {
        return text(0).startsWith("#")
                && (cells.size() == 1 || !SPREADSHEET_ERROR.matcher(text(0)).matches());
    }

    /** UTF-16 if a byte-order mark says so, and otherwise UTF-8. */
    private static BufferedReader decode(PushbackInputStream bytes) throws IOException {
        byte[] start = bytes.readNBytes(2);
        bytes.unread(start);
        boolean wide = start.length == 2 && (start[0] & 0xFE) == 0xFE && (start[0] ^ start[1]) == 1;
        return new BufferedReader(
                new InputStreamReader(bytes, wide ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8));
    }

    /** Drops spaces and quotes around cells, and empty cells at the end. */
    private static List<String> split(String text) {
        String separator = text.contains(";") ? ";" : text.strip().contains("\t") ? "\t" : ",";
        List<String> cells = new ArrayList<>();
        for (String cell : text.split(separator)) {
            cells.add(cell.replace('"', ' ').strip());
        }
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        return cells;
    }
}
