package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.KeyedTable;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.cli.console.FailureException;
import io.manyword.cli.console.Messages;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Prints one row. */
@Command(
        name = "get",
        description = "Print a row of a table or a keyed table.",
        footer = "  manyword get bank.mw orders 7 --json")
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class GetCommand extends ObjectCommand {
    @Parameters(
            index = "2",
            paramLabel = "KEY",
            description = "The key, or a table's row number. Write a composite key as AAPL,2024-01-02.")
    private String key;

    @Override
    int run() throws IOException {
        try (Store store = openToRead()) {
            Row row = read(store, name, key);
            if (row == null) {
                throw new FailureException(name + " has no key " + Messages.quote(key) + ".");
            }
            output.report(describe(row));
        }
        return 0;
    }

    static @Nullable Row read(Store store, String name, String key) {
        try (Client client = store.connect()) {
            if (isTable(store, name)) {
                long index = index(store, name, key);
                Table table = store.table(name);
                Row copy = table.layout().newRow();
                client.transact(transaction -> copy.copyFrom(transaction.row(table, index)));
                return copy;
            }
            KeyedTable table = store.keyedTable(name);
            return Keys.get(table, client, Keys.parse(table.keyType(), key));
        }
    }

    static Facts describe(Row row) {
        Facts facts = new Facts();
        row.layout().fields().forEach(field -> facts.with(field.name(), Values.of(row, field)));
        return facts;
    }
}
