package io.manyword.cli.store;

import io.manyword.cli.console.FailureException;
import io.manyword.cli.console.Terminal;
import io.manyword.cli.delimited.CellText;
import io.manyword.cli.delimited.SpreadsheetWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes values as CSV that import reads back unchanged. */
final class CsvExport {
    private final PrintWriter out;
    private final StringWriter line = new StringWriter();
    private final SpreadsheetWriter csv = new SpreadsheetWriter(line);

    CsvExport(PrintWriter out) {
        this.out = out;
    }

    void writeRow(List<?> values) throws IOException {
        if (values.stream()
                .allMatch(value -> value == null || CellText.isBlank(CellText.spell(Values.format(value))))) {
            throw new FailureException(
                    "The export stops at a row whose key and fields are all blank, which CSV cannot tell from no row."
                            + " Use --json-lines.");
        }
        for (Object value : values) {
            writeCell(value);
        }
        csv.endRow();
        Terminal.writeCsv(out, line.toString());
        line.getBuffer().setLength(0);
    }

    private void writeCell(@Nullable Object value) throws IOException {
        if (value == null) {
            csv.gap();
        } else if (value instanceof NullableText nullable) {
            csv.textUnlikeAGap(CellText.spell(nullable.text()));
        } else if (value instanceof BigDecimal number) {
            csv.number(number);
        } else if (value instanceof Long || value instanceof Integer) {
            csv.number(BigDecimal.valueOf(((Number) value).longValue()));
        } else {
            csv.text(CellText.spell(Values.format(value)));
        }
    }
}
