package io.manyword.cli.store;

import io.manyword.Store;
import io.manyword.cli.console.Output;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Lists finished indexes. */
@Command(
        name = "list",
        description = "List the indexes of a store, or of one table.",
        footer = "  manyword index list book.mw orders")
@SuppressWarnings("NullAway.Init") // Set by picocli.
final class ListIndexesCommand extends StoreCommand {
    @Parameters(index = "1", arity = "0..1", paramLabel = "TABLE", description = "Only this keyed table.")
    private @Nullable String table;

    @Mixin
    private Output output;

    @Override
    int run() throws IOException {
        try (Store store = openToRead()) {
            output.report(new Facts()
                    .with(
                            "indexes",
                            table == null ? Indexes.describeAll(store) : Indexes.describeAll(store.keyedTable(table))));
        }
        return 0;
    }
}
