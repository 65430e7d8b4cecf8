package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.KeyedTable;
import io.manyword.Store;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Removes one key. */
@Command(
        name = "remove",
        description = "Remove a key from a keyed table.",
        footer = "  manyword remove bank.mw orders 7")
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class RemoveCommand extends ObjectCommand {
    @Parameters(index = "2", paramLabel = "KEY", description = "The key. Write a composite key as AAPL,2024-01-02.")
    private String key;

    @Override
    int run() throws IOException {
        output.report(new Facts().with("removed", write(this::remove)));
        return 0;
    }

    private boolean remove(Store store) {
        try (Client client = store.connect()) {
            KeyedTable table = store.keyedTable(name);
            return Keys.remove(table, client, Keys.parse(table.keyType(), key));
        }
    }
}
