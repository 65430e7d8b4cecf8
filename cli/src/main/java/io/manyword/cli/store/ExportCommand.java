package io.manyword.cli.store;

import io.manyword.Index;
import io.manyword.InvalidStoreException;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.ObjectInfo;
import io.manyword.Row;
import io.manyword.RowQueue;
import io.manyword.Scan;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.TableCursor;
import io.manyword.Transaction;
import io.manyword.ViewFailedException;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Cleanup;
import io.manyword.cli.console.FailureException;
import io.manyword.cli.console.Messages;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Writes an object's rows from a view, so that all are of one instant. It opens the store only to read. */
@Command(
        name = "export",
        description = "Write a table, a keyed table or a queue to standard output as CSV, as of one instant.",
        footer = {
            "  manyword export bank.mw orders --key order_id > orders.csv",
            "  manyword export market.mw prices --index by_key --prefix AAPL > aapl.csv"
        })
@SuppressWarnings("NullAway.Init") // Set by picocli.
public final class ExportCommand extends RowsCommand {
    @FunctionalInterface
    private interface Listing {
        void print(Transaction view) throws IOException;
    }

    @Parameters(index = "1", paramLabel = "NAME", description = "The table, keyed table or queue.")
    private String name;

    @Option(names = "--index", paramLabel = "INDEX", description = "Follow this index. A range and --reverse need it.")
    private @Nullable String index;

    @Override
    boolean mayTakeLong() {
        return true;
    }

    @Override
    int run() throws IOException {
        if (index == null && range.needsIndex()) {
            throw new BadInputException("Only an index has an order and ranges. Name one with --index.");
        }
        Store store;
        try {
            store = openToRead();
        } catch (InvalidStoreException | UncheckedIOException refused) {
            exportFromCopy();
            return 0;
        }
        try (store) {
            export(store);
        }
        return 0;
    }

    /** For a store that needs recovery, or whose journal is out of reach. Any other fault shows again here. */
    private void exportFromCopy() throws IOException {
        try (Cleanup cleanup = new Cleanup()) {
            ScratchDirectory scratch = cleanup.open(ScratchDirectory::create);
            try {
                cleanup.finish(() -> Copies.snapshot(path, scratch.store(), this::listingOf));
                export(cleanup.open(() -> scratch.open(true), Store::close));
            } catch (RuntimeException e) {
                throw scratch.explain(e, path, path);
            }
        }
    }

    private void export(Store store) throws IOException {
        Listing listing = listingOf(store);
        IOException failure;
        try {
            failure = store.<@Nullable IOException>view(view -> {
                try {
                    listing.print(view);
                    return null;
                } catch (IOException e) {
                    return e;
                }
            });
        } catch (ViewFailedException e) {
            throw new FailureException(
                    "The export is incomplete, because " + path + " changed and its writers did not keep"
                            + " the old rows for it. Either too many changed, or the writers were paused, or this user cannot read"
                            + " the lock file. Export again into a file, or take a snapshot and export that.");
        } catch (IllegalStateException droppedMeanwhile) {
            throw new FailureException(String.valueOf(droppedMeanwhile.getMessage()));
        } finally {
            spec.commandLine().getOut().flush();
        }
        if (failure != null) {
            throw failure;
        }
    }

    private Listing listingOf(Store store) {
        String kind = store.objects().stream()
                .filter(object -> object.name().equals(name))
                .map(ObjectInfo::kind)
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        path + " has no object " + Messages.quote(name) + ". The info command lists them."));
        if (kind.equals("keyed table")) {
            KeyedTable table = store.keyedTable(name);
            return index == null ? listingOf(table) : listingOf(Indexes.named(table, index));
        }
        if (!kind.equals("table") && !kind.equals("queue")) {
            throw new BadInputException(name + " is a " + kind + ". Name a table, a keyed table or a queue.");
        }
        if (index != null) {
            throw new BadInputException(name + " is a " + kind + ", which has no index. Leave out --index.");
        }
        return kind.equals("table") ? listingOf(store.table(name)) : listingOf(store.queue(name));
    }

    private Listing listingOf(KeyedTable table) {
        RowPrinter printer = printerFor(table);
        return view -> {
            printer.begin();
            for (KeyedCursor cursor = table.cursor(); printer.wantsMore() && cursor.next(view); ) {
                printer.print(Keys.parts(cursor.key()), cursor.row());
            }
        };
    }

    private Listing listingOf(Index order) {
        RowPrinter printer = printerFor(order.table());
        return view -> {
            Scan scan = range.applyTo(view.scan(order), order);
            printer.begin();
            while (printer.wantsMore() && scan.next()) {
                printer.print(Keys.parts(scan.key()), scan.row());
            }
            noteIfEmpty(printer, order);
        };
    }

    private Listing listingOf(Table table) {
        RowPrinter printer = printerFor(name, List.of(Objects.requireNonNullElse(keyName, "key")), table.layout());
        return view -> {
            printer.begin();
            for (TableCursor cursor = table.cursor(); printer.wantsMore() && cursor.next(view); ) {
                printer.print(List.of(cursor.index()), cursor.row());
            }
        };
    }

    private Listing listingOf(RowQueue queue) {
        if (keyName != null) {
            throw new BadInputException(name + " is a queue, whose rows have no key. Leave out --key.");
        }
        RowPrinter printer = printerFor(name, List.of(), queue.layout());
        return view -> {
            printer.begin();
            for (Row row; printer.wantsMore() && (row = view.peek(queue, printer.rows())) != null; ) {
                printer.print(List.of(), row);
            }
        };
    }
}
