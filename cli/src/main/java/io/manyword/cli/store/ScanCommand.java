package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.IndexCursor;
import io.manyword.KeyedTable;
import io.manyword.Store;
import io.manyword.cli.console.FailureException;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints a range straight from the store, which it neither copies nor writes. */
@Command(
        name = "scan",
        description = "Print a range of an index as CSV, while writers go on.",
        footer = {
            "  manyword scan market.mw prices by_key --prefix AAPL --from 2024-01-01",
            "  manyword scan market.mw prices by_key --prefix AAPL --reverse --limit 1"
        })
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class ScanCommand extends RowsCommand {
    @Parameters(index = "1", paramLabel = "TABLE", description = "The keyed table.")
    private String name;

    @Parameters(index = "2", paramLabel = "INDEX", description = "The index's name.")
    private String index;

    @Override
    int run() throws IOException {
        try (Store store = openToRead();
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable(name);
            RowPrinter printer = printerFor(table);
            Index order = Indexes.named(table, index);
            IndexCursor cursor = range.applyTo(order.cursor(), order);
            printer.begin();
            while (printer.wantsMore() && cursor.next(client)) {
                printer.print(Keys.parts(cursor.key()), cursor.row());
            }
            noteIfEmpty(printer, order);
        } catch (IllegalStateException droppedMeanwhile) {
            throw new FailureException(String.valueOf(droppedMeanwhile.getMessage()));
        } finally {
            spec.commandLine().getOut().flush();
        }
        return 0;
    }
}
