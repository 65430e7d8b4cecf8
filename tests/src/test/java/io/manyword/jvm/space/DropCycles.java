package io.manyword.jvm.space;

import io.manyword.BytesField;
import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.RowQueue;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;

/**
 * Creates, fills and drops an object again and again, and compares the file with one that has been through the largest
 * cycle alone.
 *
 * <pre>
 * tests/run-class io.manyword.jvm.space.DropCycles DIR [CYCLES [MEBIBYTES]]
 * </pre>
 */
public final class DropCycles {
    private static final int ROWS_IN_A_COMMIT = 50;

    /** What changes from cycle to cycle. */
    enum Pattern {
        SAME_TABLE,
        GROWING_TABLE,
        /** Every kind, width and size, with indexes and long values. */
        MIXED,
        /** One keyed table with an index, which is cleared instead. */
        CLEARED
    }

    /** @param paused whether a client stops for good in a transaction, while the first object is full */
    record Trial(Pattern pattern, boolean paused, boolean journaled) {}

    private record Cycle(int kind, int words, long bytes) {}

    private final Path directory;
    private final int cycles;
    private final long mostBytes;

    DropCycles(Path directory, int cycles, long mostBytes) {
        this.directory = directory;
        this.cycles = cycles;
        this.mostBytes = mostBytes;
    }

    public static void main(String[] arguments) throws IOException {
        DropCycles test = new DropCycles(
                Path.of(arguments[0]),
                arguments.length > 1 ? Integer.parseInt(arguments[1]) : 1_000,
                (arguments.length > 2 ? Long.parseLong(arguments[2]) : 4) << 20);
        for (Pattern pattern : Pattern.values()) {
            for (Trial trial : List.of(new Trial(pattern, false, false), new Trial(pattern, true, true))) {
                System.out.printf("%s: %.2f times one cycle%n", trial, test.ratio(trial));
            }
        }
    }

    double ratio(Trial trial) throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        Cycle[] plan = new Cycle[cycles];
        for (int i = 0; i < cycles; i++) {
            plan[i] = switch (trial.pattern()) {
                case SAME_TABLE -> new Cycle(0, 14, mostBytes);
                case GROWING_TABLE -> new Cycle(0, 14, mostBytes * (i + 1) / cycles);
                case MIXED ->
                    new Cycle(
                            random.nextInt(4),
                            8 << random.nextInt(5),
                            i == 0 ? mostBytes : 1 + random.nextLong(mostBytes));
                case CLEARED -> new Cycle(2, 62, mostBytes);
            };
        }
        Cycle largest = plan[trial.pattern() == Pattern.GROWING_TABLE ? cycles - 1 : 0];
        return (double) fileAfter(trial, plan)
                / fileAfter(new Trial(trial.pattern(), false, trial.journaled()), largest);
    }

    private long fileAfter(Trial trial, Cycle... plan) throws IOException {
        Path home = Files.createTempDirectory(directory, "cycles");
        Path path = home.resolve("store.mw");
        StoreOptions options = StoreOptions.defaults();
        options = trial.journaled() ? options.journal(home.resolve("journal")) : options;
        CompletableFuture<Void> wake = new CompletableFuture<>();
        try (Store store = Store.open(path, options);
                Client client = store.connect()) {
            CompletableFuture<Void> sleeper = CompletableFuture.completedFuture(null);
            for (int i = 0; i < plan.length; i++) {
                fill(store, client, plan[i]);
                if (trial.paused() && i == 0) {
                    sleeper = pause(store, wake);
                }
                if (trial.pattern() == Pattern.CLEARED) {
                    store.keyedTable("object").clear(client);
                } else {
                    store.drop("object");
                }
            }
            wake.complete(null);
            sleeper.join();
        }
        List<String> findings = Store.verify(path, options);
        if (!findings.isEmpty()) {
            throw new AssertionError(findings);
        }
        long size = Files.size(path);
        try (Stream<Path> files = Files.walk(home)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
        return size;
    }

    private static CompletableFuture<Void> pause(Store store, CompletableFuture<Void> wake) {
        CompletableFuture<Void> inside = new CompletableFuture<>();
        CompletableFuture<Void> sleeper = CompletableFuture.runAsync(
                () -> store.transact(tx -> {
                    inside.complete(null);
                    wake.join();
                }),
                task -> new Thread(task).start());
        CompletableFuture.anyOf(inside, sleeper).join();
        return sleeper;
    }

    private static void fill(Store store, Client client, Cycle cycle) {
        Layout layout = Layout.parse("n:long, rest:bytes(" + (cycle.words() * Long.BYTES - 12) + ")");
        LongField number = layout.longField("n");
        long rows = Math.max(1, cycle.bytes() / (cycle.words() * (long) Long.BYTES + 32));
        switch (cycle.kind()) {
            case 0 -> {
                Table table = store.table("object", layout, rows);
                inCommits(client, rows / 16, (tx, i) -> tx.row(table, i * 16).add(number, 1));
            }
            case 1 -> {
                RowQueue queue = store.queue("object", layout, rows);
                inCommits(client, rows / 16, (tx, i) -> tx.offer(queue).set(number, i));
            }
            case 2 -> {
                KeyedTable table = store.keyedTable("object", KeyType.LONG, layout);
                table.index("by_number", "n");
                inCommits(client, rows * 2 / 3, (tx, i) -> tx.upsert(table, i).set(number, i));
            }
            default -> {
                Layout document = Layout.parse("body:bytes");
                BytesField body = document.bytesField("body");
                KeyedTable table = store.keyedTable("object", KeyType.LONG, document);
                byte[] value = new byte[cycle.words() * 100];
                inCommits(client, cycle.bytes() / value.length * 2 / 3, (tx, i) -> tx.upsert(table, i)
                        .set(body, value));
            }
        }
    }

    private static void inCommits(Client client, long count, ObjLongConsumer<Transaction> write) {
        for (long first = 0; first < count; first += ROWS_IN_A_COMMIT) {
            long from = first;
            client.transact(tx -> {
                for (long i = from; i < Math.min(count, from + ROWS_IN_A_COMMIT); i++) {
                    write.accept(tx, i);
                }
            });
        }
    }
}
