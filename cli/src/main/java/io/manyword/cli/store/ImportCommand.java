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
import io.manyword.cli.console.Progress;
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
        footer = "  manyword import bank.mw orders orders.csv --key order_id")
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class ImportCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "STORE", description = "The store, which is created if need be.")
    private Path path;

    @Parameters(index = "1", paramLabel = "NAME", description = "The keyed table.")
    private String name;

    @Parameters(index = "2", paramLabel = "FILE", description = "The rows, under a header.")
    private Path input;

    @Option(names = "--key", required = true, paramLabel = "COLUMN", description = "The column of the keys.")
    private String keyName;

    @Option(names = "--key-type", paramLabel = "TYPE", description = "long, text(N) or bytes(N).")
    private @Nullable String givenKeyType;

    @Option(
            names = "--layout",
            paramLabel = "SPEC",
            description = "The other columns, as in 'amount:decimal(2), owner:text(40)'.")
    private @Nullable String givenLayout;

    @Option(names = "--json-lines", description = "Read JSON Lines, as for a file named *.jsonl or *.ndjson.")
    private boolean jsonLines;

    @Mixin
    private ReadingOptions reading;

    @Mixin
    private Output output;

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
        InputTable file = jsonLines || input.toString().matches("(?is).*\\.(jsonl|ndjson)")
                ? new JsonLinesFile(input, reading)
                : DelimitedFile.open(input, List.of(keyName), reading);
        output.progress("Checking " + input + ": " + file.describe());
        Shape shape = existing != null ? existing : infer(file, keyType, layout);
        try (Cleanup cleanup = new Cleanup()) {
            ScratchDirectory scratch = cleanup.open(ScratchDirectory::create);
            try {
                loadThrough(cleanup.open(() -> scratch.open(false), Store::close), file, shape);
            } catch (RuntimeException e) {
                throw scratch.explain(e, input, path);
            }
        }
    }

    private void loadThrough(Store scratch, InputTable file, Shape shape) throws IOException {
        try (Client staging = scratch.connect()) {
            KeyedTable staged = scratch.keyedTable(name, shape.keyType(), shape.layout());
            new Staging(file, file.column(keyName), staged).fill(staging, output);
            output.progress("Writing " + Messages.count(staged.size(staging), "row"));
            long replaced = write(staged, staging);
            output.report(new Facts()
                    .with("rows", staged.size(staging))
                    .with("replaced", replaced)
                    .with("keyType", shape.keyType())
                    .with("layout", shape.layout()));
        }
    }

    /** Refuses given types that differ from the table's. */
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
            store.keyedTable(
                    name,
                    Objects.requireNonNullElse(keyType, table.keyType()),
                    Objects.requireNonNullElse(layout, table.layout()));
            return new Shape(table.keyType(), table.layout());
        }
    }

    private Shape infer(InputTable file, @Nullable KeyType keyType, @Nullable Layout layout) {
        try {
            return Shape.of(keyType, layout, file, file.column(keyName), output);
        } catch (IllegalArgumentException e) {
            throw new BadInputException("Cannot lay out " + input + ": " + e.getMessage());
        }
    }

    /** Returns how many of the keys the table had already. */
    private long write(KeyedTable staged, Client staging) throws IOException {
        long replaced = 0;
        try (Cleanup cleanup = new Cleanup()) {
            Store store = cleanup.open(() -> Store.open(path), Store::close);
            Client client = cleanup.open(store::connect, Client::close);
            KeyedTable table = cleanup.finish(() -> store.keyedTable(name, staged.keyType(), staged.layout()));
            Progress written = new Progress(output, "Writing");
            KeyedCursor cursor = staged.cursor();
            while (cursor.next(staging)) {
                replaced += cleanup.finish(() -> Values.put(table, client, cursor.key(), cursor.row())) ? 0 : 1;
                written.countRow();
            }
        }
        return replaced;
    }
}
