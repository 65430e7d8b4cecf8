package io.manyword.cli.delimited;

import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;

/** Writes CSV in which no text is a formula to a spreadsheet, and every number is a number. */
public final class SpreadsheetWriter {
    /** Text that has apostrophes before such a start gets one more, so that removing one always gives it back. */
    private static final Pattern FORMULA_START =
            Pattern.compile("['\\h\\p{Cc}]*[-=+@\\x{ff0d}\\x{ff1d}\\x{ff0b}\\x{ff20}]");

    /**
     * What begins like a formula, but can name no cell and call no function: a signed number with or without a unit, or
     * a dash for a gap. A spreadsheet would drop the plus of a telephone number, so that is not among them.
     */
    private static final Pattern HARMLESS = Pattern.compile("\\h*+(?:-++\\h*+\\p{Sc}?|[-+](?i:inf|infinity|nan)"
            + "|(?!\\+[\\d\\h]{7,}$)[-+]\\h*+(?:[A-Z]{1,3}\\p{Sc}?\\h|\\p{Sc})?\\h*+[.,]?\\d[\\d.,'\\x{2019}\\h]*+"
            + "(?:[eE][-+]?\\d++)?\\h*+[%\\x{2030}\\p{Sc}\\p{L}]{0,3})\\h*+");

    private static final CSVFormat ALWAYS_QUOTED =
            CSVFormat.RFC4180.builder().setQuoteMode(QuoteMode.ALL).get();

    private final Writer out;
    private boolean atRowStart = true;

    public SpreadsheetWriter(Writer out) {
        this.out = out;
    }

    public SpreadsheetWriter text(String text) throws IOException {
        // Some spreadsheets split at semicolons or tabs, and a formula could begin after one.
        boolean couldSplit = text.indexOf(';') >= 0 || text.indexOf('\t') >= 0;
        boolean couldBeTrimmed = !text.equals(text.strip());
        return cell(couldSplit || couldBeTrimmed ? ALWAYS_QUOTED : CSVFormat.RFC4180, inert(text));
    }

    /** An empty cell without quotes. */
    public SpreadsheetWriter gap() throws IOException {
        if (!atRowStart) {
            out.write(',');
        }
        atRowStart = false;
        return this;
    }

    /** As {@link #text}, but the empty text is in quotes. */
    public SpreadsheetWriter textUnlikeAGap(String text) throws IOException {
        return text.isEmpty() ? cell(ALWAYS_QUOTED, text) : text(text);
    }

    private static String inert(String text) {
        boolean couldRun = FORMULA_START.matcher(text).lookingAt()
                && !HARMLESS.matcher(text).matches();
        return couldRun ? "'" + text : text;
    }

    /** The text that {@link #text} was given, from the cell that it wrote. */
    static String original(String cell) {
        return cell.startsWith("'") && FORMULA_START.matcher(cell).lookingAt() ? cell.substring(1) : cell;
    }

    public SpreadsheetWriter number(BigDecimal number) throws IOException {
        return cell(CSVFormat.RFC4180, number.toPlainString());
    }

    public void endRow() throws IOException {
        out.write('\n');
        atRowStart = true;
    }

    private SpreadsheetWriter cell(CSVFormat format, String value) throws IOException {
        format.print(value, out, atRowStart);
        atRowStart = false;
        return this;
    }
}
