package io.manyword.cli.delimited;

import io.manyword.cli.console.BadInputException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One row below the header. It has a cell for each column. */
public final class InputRow {
    private final Path file;
    private final long line;
    private final List<String> cells;
    private final BitSet omitted;
    private final @Nullable BitSet strings;

    /**
     * @param omitted see {@link #isOmitted}
     * @param strings which cells are JSON strings, or null for a row of CSV
     */
    InputRow(Path file, long line, List<String> cells, BitSet omitted, @Nullable BitSet strings) {
        this.omitted = omitted;
        this.strings = strings;
        this.file = file;
        this.line = line;
        this.cells = cells;
    }

    /** The line of the file on which the row begins, counting from 1. */
    public long line() {
        return line;
    }

    /** The cell as it was written. Spaces around it are kept only inside its quotes, or if it has nothing else. */
    public String text(Column column) {
        return cells.get(column.index());
    }

    /** The cell as text to store: without what an export adds to make CSV safe. */
    public String value(Column column) {
        return strings == null ? CellText.unspell(SpreadsheetWriter.original(text(column))) : text(column);
    }

    /** Whether the file itself says that the cell is text. CSV never does. */
    public boolean isString(Column column) {
        return strings != null && strings.get(column.index());
    }

    /** Whether the cell is JSON's null, or in CSV has neither text nor quotes. Its text is empty. */
    public boolean isOmitted(Column column) {
        return omitted.get(column.index()) && text(column).isEmpty();
    }

    /** Whether the file itself says that the cell is null. CSV never does. */
    public boolean isNull(Column column) {
        return strings != null && isOmitted(column);
    }

    /** The cell as something to be compared: without spaces around it, and with its accents in one form (NFC). */
    public String name(Column column) {
        return Names.normalize(text(column));
    }

    /** An error about the whole row. */
    public BadInputException error(String problem) {
        return new BadInputException(file + ", line " + line + ": " + problem);
    }

    /** An error that gives the file, the line and the column, and then the problem. */
    public BadInputException error(Column column, String problem) {
        return new BadInputException(file + ", line " + line + ", " + column + ": " + problem);
    }
}
