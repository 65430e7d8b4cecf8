package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.MismatchException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Output;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.DelimitedFile;
import io.manyword.cli.delimited.InputTable;
import io.manyword.cli.delimited.JsonLinesFile;
import io.manyword.cli.delimited.ReadingOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Loads a file into a scratch store, which finds bad values and repeated keys, and only then into the real one. */
@Command(
        name = "import",
        description = "Load CSV or JSON Lines into a keyed table. Rows with the same keys are replaced.",
        footer = {
            "  manyword import bank.mw orders orders.csv --key order_id",
            "  manyword import market.mw prices prices.csv --key symbol,date",
            "  manyword import market.mw trades trades.csv --columns time,price,size --append"
        })
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class ImportCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "STORE", description = "The store, which is created if need be.")
    private Path path;

    @Parameters(index = "1", paramLabel = "NAME", description = "The keyed table.")
    private String name;

    @Parameters(index = "2", paramLabel = "FILE", description = "The rows, under a header.")
    private Path input;

    @Option(
            names = "--key",
            paramLabel = "COLUMN",
            description =
                    "The column of the keys, or several as in symbol,date. Without it, the rows are numbered from 1.")
    private @Nullable String keyName;

    @Mixin
    private Numbering numbering;

    @Option(
            names = "--key-type",
            paramLabel = "TYPE",
            description = "long, text, bytes, text(N), bytes(N), or parts as in 'symbol:text(8), date:int'.")
    private @Nullable String givenKeyType;

    @Option(
            names = "--layout",
            paramLabel = "SPEC",
            description = "The other columns, as in 'amount:decimal(2), owner:text, rating:int?'.")
    private @Nullable String givenLayout;

    @Option(names = "--json-lines", description = "Read JSON Lines, as for a file named *.jsonl or *.ndjson.")
    private boolean jsonLines;

    @Mixin
    private ReadingOptions reading;

    @Mixin
    private Output output;

    /** Without key columns, the rows are numbered. */
    private record Plan(InputTable file, List<Column> keys, long firstNumber, Shape shape) {}

    @Override
    public Integer call() throws IOException {
        try {
            load();
            return 0;
        } catch (IllegalArgumentException | MismatchException e) {
            throw new BadInputException(String.valueOf(e.getMessage()));
        }
    }

    private void load() throws IOException {
        // What can be refused without the file comes first, since reading it may take minutes.
        KeyType keyType = givenKeyType == null ? null : KeyType.parse(givenKeyType);
        Layout layout = givenLayout == null ? null : Layout.parse(givenLayout);
        Shape existing = Cleanup.finishing(() -> Optional.ofNullable(existing(keyType, layout)))
                .orElse(null);
        KeyType known = existing != null ? existing.keyType() : keyType;
        String keyOption = keyName == null && known != null && known.parts() != null
                ? String.join(",", Keys.partNames(known))
                : keyName;
        numbering.check(keyOption != null, known);
        try (Cleanup cleanup = new Cleanup()) {
            Store reader = existing == null
                    ? null
                    : cleanup.open(
                            () -> Store.open(path, StoreOptions.defaults().readOnly(true)), Store::close);
            long first = keyOption != null || reader == null
                    ? numbering.firstInNewTable()
                    : numbering.firstIn(reader.keyedTable(name), reader.connect(), output);
            InputTable file = jsonLines || input.toString().matches("(?is).*\\.(jsonl|ndjson)")
                    ? new JsonLinesFile(input, reading)
                    : DelimitedFile.openWithAny(input, KeyColumns.readings(keyOption), reading);
            output.progress("Checking " + input + ": " + file.describe());
            List<Column> keys = KeyColumns.find(file, keyOption, known);
            Plan plan = new Plan(file, keys, first, existing != null ? existing : infer(file, keys, keyType, layout));
            ScratchDirectory scratch = cleanup.open(ScratchDirectory::create);
            try {
                loadThrough(cleanup.open(() -> scratch.open(false), Store::close), reader, plan);
            } catch (RuntimeException e) {
                throw scratch.explain(e, input, path);
            }
        }
    }

    /** @param reader the user's store, if it has the table already */
    private void loadThrough(Store scratch, @Nullable Store reader, Plan plan) throws IOException {
        try (Client staging = scratch.connect()) {
            KeyedTable staged = scratch.keyedTable(
                    name, plan.shape().keyType(), plan.shape().layout());
            UniqueCheck unique = new UniqueCheck();
            if (reader != null) {
                unique.add(
                        reader.keyedTable(name, staged.keyType(), staged.layout()), reader.connect(), staged, staging);
            }
            AlterAdvice advice = reader == null ? null : new AlterAdvice(path, name, plan.file(), output);
            new Staging(plan.file(), plan.keys(), plan.firstNumber(), staged, unique, advice).fill(staging, output);
            output.progress("Writing " + Messages.count(staged.size(staging), "row")
                    + (plan.keys().isEmpty() ? ", numbered from " + plan.firstNumber() : ""));
            output.report(write(staged, staging, plan)
                    .with("keyType", staged.keyType())
                    .with("layout", staged.layout()));
        }
    }

    /** Refuses given types that differ from the table's, unless they only ask for less room for text or are an earlier layout. */
    private @Nullable Shape existing(@Nullable KeyType keyType, @Nullable Layout layout) {
        if (!Files.exists(path)) {
            NewFiles.checkDirectoryOf(path);
            return null;
        }
        try (Store store = Store.open(path, StoreOptions.defaults().mustExist(true))) {
            if (store.objects().stream().noneMatch(object -> object.name().equals(name))) {
                return null;
            }
            KeyedTable table = store.keyedTable(name);
            KeyedTable joined = store.keyedTable(
                    name,
                    keyType == null || Shape.isWithin(keyType, table.keyType()) ? table.keyType() : keyType,
                    layout == null || Shape.isWithin(layout, table.layout()) ? table.layout() : layout);
            return new Shape(table.keyType(), joined.layout());
        }
    }

    private Shape infer(InputTable file, List<Column> keys, @Nullable KeyType keyType, @Nullable Layout layout) {
        try {
            return Shape.of(keyType, layout, file, keys, output);
        } catch (IllegalArgumentException e) {
            throw new BadInputException("Cannot lay out " + input + ": " + e.getMessage());
        }
    }

    private Facts write(KeyedTable staged, Client staging, Plan plan) throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            Store store = cleanup.open(() -> Store.open(path), Store::close);
            Client client = cleanup.open(store::connect, Client::close);
            KeyedTable table = cleanup.finish(() -> store.keyedTable(name, staged.keyType(), staged.layout()));
            Transfer transfer = new Transfer(cleanup, table, client, output);
            long rows = staged.size(staging);
            if (plan.keys().isEmpty() && !numbering.mayReplace()) {
                long last = plan.firstNumber() - 1;
                for (long row = 0; row < rows; row++) {
                    last = transfer.add(
                            Numbering.after(last),
                            Objects.requireNonNull(staged.get(staging, plan.firstNumber() + row)));
                }
            } else {
                for (KeyedCursor cursor = staged.cursor(); cursor.next(staging); ) {
                    transfer.put(cursor.key(), cursor.row());
                }
            }
            Facts facts = new Facts().with("rows", rows).with("replaced", transfer.replaced());
            return plan.keys().isEmpty() ? facts.with("numberedFrom", plan.firstNumber()) : facts;
        }
    }
}
