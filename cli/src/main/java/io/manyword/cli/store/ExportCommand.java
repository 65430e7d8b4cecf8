package io.manyword.cli.store;

import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Writes a keyed table from a temporary snapshot, so that all rows are of one instant. */
@Command(
        name = "export",
        description = "Write a keyed table to standard output as CSV, as of one instant.",
        footer = {
            "  manyword export bank.mw orders --key order_id > orders.csv",
            "  manyword export market.mw prices --index by_key --prefix AAPL > aapl.csv"
        })
public final class ExportCommand extends RowsCommand {
    @Option(names = "--index", paramLabel = "INDEX", description = "Follow this index. A range and --reverse need it.")
    private @Nullable String index;

    @Override
    @Nullable
    String indexName() {
        return index;
    }

    @Override
    boolean mayTakeLong() {
        return true;
    }

    @Override
    int run() throws IOException {
        if (index == null && range.needsIndex()) {
            throw new BadInputException("Only an index has an order and ranges. Name one with --index.");
        }
        try (Cleanup cleanup = new Cleanup()) {
            ScratchDirectory scratch = cleanup.open(ScratchDirectory::create);
            try {
                cleanup.finish(() -> Copies.snapshot(path, scratch.store(), this::check));
                print(cleanup.open(() -> scratch.open(true), Store::close));
            } catch (RuntimeException e) {
                throw scratch.explain(e, path, path);
            }
        }
        return 0;
    }
}
