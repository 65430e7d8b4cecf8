package io.manyword.cli.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.manyword.Row;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints keys with their rows as CSV or JSON Lines, up to a limit. */
final class RowPrinter {
    /** Asking whether the output has failed flushes it. */
    private static final int ROWS_PER_LOOK = 1024;

    private final JsonFactory factory = new JsonFactory();
    private final PrintWriter out;
    private final CsvExport csv;
    private final List<String> headings;
    private final boolean asJson;
    private final long limit;
    private long rows;

    /** @param headings of the key's parts, and then of the fields */
    RowPrinter(PrintWriter out, List<String> headings, boolean asJson, long limit) {
        this.out = out;
        this.headings = headings;
        this.asJson = asJson;
        this.limit = limit;
        csv = new CsvExport(out);
    }

    void begin() throws IOException {
        if (!asJson) {
            csv.writeRow(headings);
        }
    }

    /** False at the limit, and soon after the reader of a pipe has gone. */
    boolean wantsMore() {
        return rows < limit && (rows % ROWS_PER_LOOK != 0 || !out.checkError());
    }

    long rows() {
        return rows;
    }

    /** A queue's row has no parts of a key. */
    void print(List<?> keyParts, Row row) throws IOException {
        List<@Nullable Object> values = new ArrayList<>(keyParts);
        values.addAll(Values.of(row));
        if (asJson) {
            printJson(values);
        } else {
            csv.writeRow(values);
        }
        rows++;
    }

    private void printJson(List<@Nullable Object> values) throws IOException {
        Facts facts = new Facts();
        for (int i = 0; i < values.size(); i++) {
            facts.with(headings.get(i), values.get(i));
        }
        StringWriter line = new StringWriter();
        try (JsonGenerator json = factory.createGenerator(line)) {
            json.writeStartObject();
            facts.writeJson(json);
            json.writeEndObject();
        }
        out.write(line + "\n");
    }
}
