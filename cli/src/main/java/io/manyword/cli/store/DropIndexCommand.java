package io.manyword.cli.store;

import io.manyword.KeyedTable;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Output;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Removes one index. */
@Command(
        name = "drop",
        description = "Remove an index. The table keeps its rows.",
        footer = "  manyword index drop book.mw orders by_price")
@SuppressWarnings("NullAway.Init") // Set by picocli.
final class DropIndexCommand extends StoreCommand {
    @Parameters(index = "1", paramLabel = "TABLE", description = "The keyed table.")
    private String tableName;

    @Parameters(index = "2", paramLabel = "INDEX", description = "The index's name.")
    private String name;

    @Mixin
    private Output output;

    @Override
    int run() throws IOException {
        output.report(write(store -> {
            KeyedTable table = store.keyedTable(tableName);
            if (!table.dropIndex(name)) {
                throw new BadInputException(Indexes.absence(table, name)
                        + " If a build of that name was left unfinished, it is now removed.");
            }
            return new Facts().with("dropped", name);
        }));
        return 0;
    }
}
