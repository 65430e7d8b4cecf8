package io.manyword.cli.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.manyword.Client;
import io.manyword.Field;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.Messages;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Writes a keyed table from a temporary snapshot, so that all rows are of one instant. */
@Command(
        name = "export",
        description = "Write a keyed table to standard output as CSV, as of one instant.",
        footer = "  manyword export bank.mw orders --key order_id > orders.csv")
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class ExportCommand extends StoreCommand {
    @Parameters(index = "1", paramLabel = "NAME", description = "The keyed table.")
    private String name;

    @Option(names = "--key", paramLabel = "COLUMN", description = "The heading of the keys. Default: key.")
    private String keyName = "key";

    @Option(
            names = {"--json-lines", "--json"},
            description = "Write one JSON object for each row.")
    private boolean jsonLines;

    @Override
    boolean mayTakeLong() {
        return true;
    }

    @Override
    int run() throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            ScratchDirectory scratch = cleanup.open(ScratchDirectory::create);
            try {
                cleanup.finish(() -> Copies.snapshot(path, scratch.store(), this::checkTable));
                writeRows(cleanup.open(() -> scratch.open(true), Store::close));
            } catch (RuntimeException e) {
                throw scratch.explain(e, path, path);
            }
        }
        return 0;
    }

    private void checkTable(Store store) {
        if (store.keyedTable(name).layout().fields().stream()
                .anyMatch(field -> field.name().equals(keyName))) {
            throw new BadInputException(
                    name + " has a field " + Messages.quote(keyName) + ". Give the keys another heading with --key.");
        }
    }

    private void writeRows(Store copy) throws IOException {
        checkTable(copy);
        try (Client client = copy.connect()) {
            if (jsonLines) {
                writeJson(copy.keyedTable(name), client);
            } else {
                writeCsv(copy.keyedTable(name), client);
            }
        }
    }

    private void writeJson(KeyedTable table, Client client) throws IOException {
        JsonFactory factory = new JsonFactory();
        for (KeyedCursor cursor = table.cursor(); cursor.next(client); ) {
            Facts facts = new Facts().with(keyName, cursor.key());
            for (Field field : table.layout().fields()) {
                facts.with(field.name(), cursor.row().getObject(field));
            }
            StringWriter line = new StringWriter();
            try (JsonGenerator json = factory.createGenerator(line)) {
                json.writeStartObject();
                facts.writeJson(json);
                json.writeEndObject();
            }
            spec.commandLine().getOut().write(line + "\n");
        }
        spec.commandLine().getOut().flush();
    }

    private void writeCsv(KeyedTable table, Client client) throws IOException {
        CsvExport csv = new CsvExport(spec.commandLine().getOut());
        List<Field> fields = table.layout().fields();
        csv.writeRow(Stream.concat(Stream.of(keyName), fields.stream().map(Field::name))
                .toList());
        for (KeyedCursor cursor = table.cursor(); cursor.next(client); ) {
            csv.writeRow(Stream.concat(Stream.of(cursor.key()), fields.stream().map(cursor.row()::getObject))
                    .toList());
        }
        spec.commandLine().getOut().flush();
    }
}
