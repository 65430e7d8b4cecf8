package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.Field;
import io.manyword.Index;
import io.manyword.IndexCursor;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.CommaList;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that prints rows of a keyed table, in a form that import reads. */
@SuppressWarnings("NullAway.Init") // Set by picocli.
abstract class RowsCommand extends StoreCommand {
    @Parameters(index = "1", paramLabel = "TABLE", description = "The keyed table.")
    private String name;

    @Mixin
    RangeOptions range;

    @Option(
            names = "--key",
            paramLabel = "COLUMN",
            description = "The heading of the keys, or one for each part. Default: key, or the names of the parts.")
    private @Nullable String keyName;

    @Option(
            names = {"--json-lines", "--json"},
            description = "Write one JSON object for each row.")
    private boolean jsonLines;

    /** Null for all rows, in no order. */
    abstract @Nullable String indexName();

    /** Refuses the arguments as {@link #print} would. */
    final void check(Store store) {
        KeyedTable table = store.keyedTable(name);
        printerFor(table);
        String index = indexName();
        if (index != null) {
            range.cursorOn(Indexes.named(table, index));
        }
    }

    final void print(Store store) throws IOException {
        KeyedTable table = store.keyedTable(name);
        RowPrinter printer = printerFor(table);
        String index = indexName();
        try (Client client = store.connect()) {
            if (index != null) {
                printRange(Indexes.named(table, index), client, printer);
                return;
            }
            printer.begin();
            for (KeyedCursor cursor = table.cursor(); printer.wantsMore() && cursor.next(client); ) {
                printer.print(cursor.key(), cursor.row());
            }
        } finally {
            spec.commandLine().getOut().flush();
        }
    }

    private void printRange(Index index, Client client, RowPrinter printer) throws IOException {
        IndexCursor cursor = range.cursorOn(index);
        printer.begin();
        while (printer.wantsMore() && cursor.next(client)) {
            printer.print(cursor.key(), cursor.row());
        }
        if (printer.rows() == 0) {
            range.noteOnEmpty(index).ifPresent(spec.commandLine().getErr()::println);
        }
    }

    private RowPrinter printerFor(KeyedTable table) {
        List<String> headings = new ArrayList<>(keyHeadings(table.keyType()));
        for (Field field : table.layout().fields()) {
            if (headings.contains(field.name())) {
                throw new BadInputException(name + " has a field " + Messages.quote(field.name())
                        + ". Give the keys another heading with --key.");
            }
            headings.add(field.name());
        }
        return new RowPrinter(spec.commandLine().getOut(), headings, jsonLines, range.limit());
    }

    private List<String> keyHeadings(KeyType type) {
        List<String> parts = Keys.partNames(type);
        if (keyName == null) {
            return parts.isEmpty() ? List.of("key") : parts;
        }
        if (parts.size() <= 1) {
            return List.of(keyName);
        }
        List<String> given = CommaList.split(keyName);
        if (given.size() != parts.size() || given.stream().distinct().count() != parts.size()) {
            throw new BadInputException("The keys of " + name + " are " + type + ". Give --key " + parts.size()
                    + " different headings with commas between them, or leave it out.");
        }
        // Headings are only labels, so the parts' own names in another order would label each column wrongly.
        for (int i = 0; i < parts.size(); i++) {
            if (parts.contains(given.get(i)) && !parts.get(i).equals(given.get(i))) {
                throw new BadInputException("--key would put the heading " + given.get(i) + " above the part "
                        + parts.get(i) + ". Give the headings in the order " + String.join(",", parts) + ".");
            }
        }
        return given;
    }
}
