package io.manyword.cli.store;

import com.fasterxml.jackson.core.JsonGenerator;
import io.manyword.Change;
import io.manyword.FeedMark;
import io.manyword.Row;
import io.manyword.cli.console.Report;
import io.manyword.cli.console.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The changes of one commit, and the position just after it. A commit that may not be durable has a mark too. */
record CommitReport(long position, @Nullable FeedMark mark, List<Change> changes) implements Report {
    @Override
    public void writeText(PrintWriter out) {
        for (Change change : changes) {
            Object key = change.key();
            Row row = change.row();
            out.println(Terminal.oneLine((mark == null ? position : mark) + " " + kind(change) + " " + change.object()
                    + (key == null ? "" : " " + Keys.format(key))
                    + (row == null ? "" : "  " + fieldsOf(change, row))));
        }
    }

    @Override
    public void writeJson(JsonGenerator json) throws IOException {
        Facts facts = new Facts().with("position", position);
        (mark == null ? facts : facts.with("mark", mark.toString()))
                .with("changes", changes.stream().map(CommitReport::describe).toList())
                .writeJson(json);
    }

    private static Facts describe(Change change) {
        Facts facts = new Facts().with("kind", kind(change)).with("object", change.object());
        Object key = change.key();
        Row row = change.row();
        if (key != null) {
            facts.with("key", key);
        }
        return row == null ? facts : facts.with("row", fieldsOf(change, row));
    }

    /** It leaves out the long values that the commit left alone, since the journal lacks them. */
    private static Facts fieldsOf(Change change, Row row) {
        Facts facts = new Facts();
        row.layout().fields().stream()
                .filter(change::has)
                .forEach(field -> facts.with(field.name(), Values.of(row, field)));
        return facts;
    }

    private static String kind(Change change) {
        return change.kind().name().toLowerCase(Locale.ROOT);
    }
}
