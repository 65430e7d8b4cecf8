package io.manyword.cli.store;

import io.manyword.KeyType;
import io.manyword.Layout;
import io.manyword.MismatchException;
import io.manyword.Store;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.Output;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Creates a table, a keyed table or a queue. */
@Command(
        name = "create",
        description = "Create a table, a keyed table or a queue, and the store if need be.",
        footer = "  manyword create bank.mw orders --key-type long --layout 'amount:decimal(2)'")
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class CreateCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "STORE", description = "The store's file.")
    private Path path;

    @Parameters(index = "1", paramLabel = "NAME", description = "The object's name.")
    private String name;

    @Option(names = "--layout", required = true, paramLabel = "SPEC", description = "The fields of a row.")
    private String fields;

    @Option(
            names = "--key-type",
            paramLabel = "TYPE",
            description =
                    "A keyed table: long, text, bytes, text(N), bytes(N), or parts as in 'symbol:text(8), date:int'.")
    private @Nullable String keyType;

    @Option(names = "--rows", paramLabel = "N", description = "A table of N rows.")
    private @Nullable Long rows;

    @Option(names = "--queue", paramLabel = "N", description = "A queue with room for N rows.")
    private @Nullable Long capacity;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        if (Stream.of(keyType, rows, capacity).filter(Objects::nonNull).count() != 1) {
            throw new BadInputException("Give exactly one of --key-type, --rows and --queue.");
        }
        if ((rows != null && rows < 1) || (capacity != null && capacity < 1)) {
            throw new BadInputException((rows != null ? "--rows" : "--queue") + " must be at least 1.");
        }
        try {
            Layout layout = Layout.parse(fields);
            KeyType keys = keyType == null ? KeyType.LONG : KeyType.parse(keyType);
            NewFiles.checkDirectoryOf(path);
            Cleanup.finishing(() -> create(keys, layout));
            output.report(new Facts().with("name", name).with("layout", layout));
            return 0;
        } catch (IllegalArgumentException | MismatchException e) {
            throw new BadInputException(String.valueOf(e.getMessage()));
        }
    }

    private Object create(KeyType keys, Layout layout) {
        try (Store store = Store.open(path)) {
            if (rows != null) {
                return store.table(name, layout, rows);
            }
            return capacity != null ? store.queue(name, layout, capacity) : store.keyedTable(name, keys, layout);
        }
    }
}
