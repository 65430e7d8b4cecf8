package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyedTable;
import io.manyword.Store;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.FailureException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Output;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Builds an index while writers go on. */
@Command(
        name = "create",
        description = "Create an index of a keyed table and fill it, while writers go on.",
        footer = {
            "  manyword index create book.mw orders by_price 'side, price desc'",
            "  manyword index create market.mw prices by_key key",
            "  manyword index create bank.mw accounts by_iban iban --unique"
        })
@SuppressWarnings("NullAway.Init") // Set by picocli.
final class CreateIndexCommand extends StoreCommand {
    private static final int SPARE_BYTES = 30;

    @Parameters(index = "1", paramLabel = "TABLE", description = "The keyed table.")
    private String tableName;

    @Parameters(index = "2", paramLabel = "INDEX", description = "The index's name.")
    private String name;

    @Parameters(
            index = "3..*",
            arity = "1..*",
            paramLabel = "FIELDS",
            description = "What it sorts by, with commas between: fields, parts of the key, or key for all of it."
                    + " Put desc after one for descending order.")
    private List<String> words;

    @Option(names = "--unique", description = "Refuse two rows with the same values in those fields.")
    private boolean unique;

    @Mixin
    private Output output;

    @Override
    boolean mayTakeLong() {
        return true;
    }

    @Override
    int run() throws IOException {
        Facts report;
        try (Cleanup cleanup = new Cleanup()) {
            // A signal closes the store first. That stops the build, which would otherwise start again after a drop.
            cleanup.<Closeable>open(() -> () -> {
                if (cleanup.isSignalled()) {
                    dropUnfinished();
                }
            });
            report = Indexes.describe(build(cleanup.open(this::openToWrite, Store::close)));
        } catch (IllegalStateException tooManyOrDropped) {
            throw new FailureException(String.valueOf(tooManyOrDropped.getMessage()));
        }
        output.report(report);
        return 0;
    }

    private Index build(Store store) {
        KeyedTable table = store.keyedTable(tableName);
        String fields = String.join(" ", words);
        Optional<Index> existing = Indexes.find(table, name);
        if (existing.isPresent()) {
            return create(table, IndexLengths.of(existing.get()).applyTo(fields, length -> length));
        }
        try (Client client = store.connect()) {
            output.progress("Indexing " + Messages.count(table.size(client), "row"));
            try {
                return create(table, fields);
            } catch (IllegalArgumentException refused) {
                return createToFit(table, fields, IndexLengths.in(table, client), refused);
            }
        }
    }

    /** The usual length for a value without a capacity may be too short for the table's rows, or too long for so many fields. */
    private Index createToFit(KeyedTable table, String fields, IndexLengths longest, IllegalArgumentException refused) {
        for (IntUnaryOperator room : List.<IntUnaryOperator>of(length -> 2 * length + SPARE_BYTES, length -> length)) {
            try {
                Index index = create(table, longest.applyTo(fields, room));
                output.progress("Taking the lengths in \"" + index.fields()
                        + "\" from the table's rows. The index refuses longer values.");
                return index;
            } catch (IllegalArgumentException alsoRefused) {
                refused.addSuppressed(alsoRefused);
            }
        }
        throw refused;
    }

    private Index create(KeyedTable table, String fields) {
        return unique ? table.uniqueIndex(name, fields) : table.index(name, fields);
    }

    /** Writers would go on keeping an unfinished index that nobody can use. */
    private void dropUnfinished() {
        try (Store store = openToWrite()) {
            KeyedTable table = store.keyedTable(tableName);
            if (Indexes.find(table, name).isEmpty()) {
                table.dropIndex(name);
            }
        }
    }
}
