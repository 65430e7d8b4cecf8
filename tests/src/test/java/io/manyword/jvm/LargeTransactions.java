package io.manyword.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Scan;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/**
 * Large transactions at full size, with no limit set: {@code LargeTransactions DIRECTORY [ROWS [plain|journal|contended]]}.
 * They write a hundredth of the table's rows, and read all. It prints each one's CPU time, and the heap afterwards.
 */
public final class LargeTransactions {
    private static final Layout ORDER = Layout.parse("price:long, account:long, updates:long");
    private static final LongField PRICE = ORDER.longField("price");
    private static final LongField ACCOUNT = ORDER.longField("account");
    private static final LongField UPDATES = ORDER.longField("updates");
    private static final int STRIDE = 100;

    private final Store store;
    private final Client client;
    private final KeyedTable orders;
    private final Index prices;
    private final int rows;
    private final SplittableRandom random = new SplittableRandom(1);

    private LargeTransactions(Store store, int rows) {
        this.store = store;
        this.rows = rows;
        client = store.connect();
        orders = store.keyedTable("orders", KeyType.LONG, ORDER);
        prices = orders.index("prices", "price");
        orders.index("accounts", "account, price");
    }

    public static void main(String[] arguments) {
        Path file = Path.of(arguments[0], "large.mw");
        int rows = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 1_000_000;
        String mode = arguments.length > 2 ? arguments[2] : "plain";
        try (Store store = Store.open(file)) {
            new LargeTransactions(store, rows).load();
        }
        StoreOptions options = StoreOptions.defaults().forceContendedPath(mode.equals("contended"));
        try (Store store =
                Store.open(file, mode.equals("journal") ? options.journal(file.resolveSibling("journal")) : options)) {
            new LargeTransactions(store, rows).run();
        }
        assertThat(Store.verify(file, StoreOptions.defaults())).isEmpty();
    }

    private void load() {
        for (long key = orders.size(client); key < rows; key += STRIDE) {
            long first = key;
            client.transact(
                    tx -> LongStream.range(first, first + STRIDE).forEach(each -> move(tx.upsert(orders, each))));
        }
    }

    private void run() {
        measure("scattered updates", tx -> scattered().forEach(key -> move(tx.upsert(orders, key))));
        measure("removals", tx -> scattered().forEach(key -> tx.remove(orders, key)));
        assertThat(orders.size(client)).isEqualTo(rows - rows / STRIDE);
        measure("inserts", tx -> scattered().forEach(key -> move(tx.upsert(orders, key))));
        measure("updates during a scan", tx -> {
            Scan scan = tx.scan(prices);
            for (int i = 0; i < rows / STRIDE && scan.next(); i++) {
                scan.row().add(PRICE, 1_000_000);
            }
        });
        measure("reads of all rows", this::readAll);
        measure("reads of all rows, and updates", tx -> {
            readAll(tx);
            scattered().forEach(key -> move(tx.upsert(orders, key)));
        });
        besideAWriter();
        measure("an empty transaction at the end", tx -> {});
    }

    private void besideAWriter() {
        AtomicBoolean done = new AtomicBoolean();
        long before = updates();
        CompletableFuture<Long> writer = CompletableFuture.supplyAsync(() -> {
            long commits = 0;
            for (; !done.get(); commits++) {
                long key = commits * 7_919 * STRIDE % rows;
                store.transact(tx -> tx.upsert(orders, key).add(UPDATES, 1));
            }
            return commits;
        });
        try {
            measure("updates beside a writer", tx -> scattered().forEach(key -> {
                Row row = tx.upsert(orders, key);
                move(row);
                row.add(UPDATES, 1);
            }));
        } finally {
            done.set(true);
        }
        long commits = writer.join();
        assertThat(updates()).isEqualTo(before + commits + rows / STRIDE);
    }

    private long updates() {
        return client.computeLong(tx ->
                scattered().map(key -> tx.upsert(orders, key).get(UPDATES)).sum());
    }

    private void readAll(Transaction tx) {
        assertThat(LongStream.range(0, rows).allMatch(key -> tx.find(orders, key) != null))
                .isTrue();
    }

    private LongStream scattered() {
        return LongStream.range(0, rows / STRIDE).map(i -> i * STRIDE);
    }

    private void move(Row row) {
        row.set(PRICE, random.nextInt(100_000_000));
        row.set(ACCOUNT, random.nextInt(100_000));
    }

    private void measure(String name, Consumer<Transaction> function) {
        AtomicInteger attempts = new AtomicInteger();
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        client.transact(tx -> {
            attempts.incrementAndGet();
            function.accept(tx);
        });
        long nanos = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
        if (store.hasJournal()) {
            store.sync();
        }
        System.gc();
        long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
        System.out.printf(
                "%-32s %6d ms, %2d attempts; then %3d MiB of heap and %4d MiB of file%n",
                name,
                nanos / 1_000_000,
                attempts.get(),
                heap >> 20,
                store.status().usedBytes() >> 20);
    }
}
