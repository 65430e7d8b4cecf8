package io.manyword;

import static io.manyword.IndexFixture.ORDER;
import static io.manyword.IndexFixture.PRICE;
import static io.manyword.IndexFixture.SHARES;
import static io.manyword.StoreFixture.ACCOUNT;
import static io.manyword.StoreFixture.BALANCE;
import static io.manyword.StoreFixture.increment;
import static io.manyword.StoreFixture.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.rows.OpenRow;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Transactions beyond what a client and its slot keep room for. The full sizes are in LargeTransactions, in tests. */
class LargeTransactionTest {
    @TempDir
    Path directory;

    private Path file() {
        return directory.resolve("large.mw");
    }

    /** On the contended path every value goes through a spare, whose name then needs more than 14 bits. */
    @ParameterizedTest
    @CsvSource({"64, false", "64, true", "1024, true"})
    void writesMoreRowsThanOnePageOfBuffersAndRecoversThem(int slots, boolean contended) throws IOException {
        int rows = 17_000;
        StoreOptions options = StoreOptions.defaults()
                .clientSlots(slots)
                .forceContendedPath(contended)
                .journal(directory.resolve("journal"));
        try (Store store = Store.open(file(), options)) {
            Table table = store.table("table", ACCOUNT, rows + 1_000);
            for (int round = 0; round < 2; round++) {
                store.transact(tx -> {
                    LongStream.range(0, rows).forEach(row -> tx.row(table, row).add(BALANCE, row));
                    sum(tx, table, rows, rows + 1_000);
                });
            }
            assertThat(Store.verify(file(), options)).isEmpty();
        }
        Files.delete(file());
        try (Store store = Store.open(file(), options);
                Client client = store.connect()) {
            Table table = store.table("table");
            assertThat(LongStream.range(0, rows)).allMatch(row -> client.get(table, row, BALANCE) == 2 * row);
        }
    }

    /** Rows are changed through handles from long before, which only the log of changes can tell the index about. */
    @Test
    void scansSeeEveryChangeOfALargeTransaction() {
        try (Store store = Store.open(file())) {
            KeyedTable table = store.keyedTable("orders", KeyType.LONG, ORDER);
            Index prices = table.index("prices", "price");
            table.index("shares", "shares");
            Map<Long, Long> model = new TreeMap<>();
            store.transact(tx -> {
                model.clear();
                SplittableRandom random = new SplittableRandom(1);
                Map<Long, Row> rows = new TreeMap<>();
                for (int step = 0; step < 8_000; step++) {
                    long key = random.nextInt(6_000);
                    if (random.nextInt(8) == 0) {
                        tx.remove(table, key);
                        rows.remove(key);
                        model.remove(key);
                    } else {
                        long price = step + 1;
                        rows.computeIfAbsent(key, absent -> tx.upsert(table, key))
                                .set(PRICE, price);
                        model.put(key, price);
                        Scan highest = tx.scan(prices).reversed();
                        assertThat(highest.next() && highest.longKey() == key).isTrue();
                    }
                }
            });

            List<Long> byPrice = store.compute(tx -> IndexFixture.keysOf(tx.scan(prices)));
            assertThat(byPrice)
                    .isEqualTo(model.keySet().stream()
                            .sorted(Comparator.comparing(model::get))
                            .toList());
            assertThat(table.index.arrays().get(IndexFormat.BUCKET_ARRAY).extent())
                    .isGreaterThan(model.size() / 8);
            assertThat(Store.verify(file(), StoreOptions.defaults())).isEmpty();
        }
    }

    @Test
    void scanThatMovesEveryRowAheadGivesEachOnce() {
        try (Store store = Store.open(file())) {
            KeyedTable table = store.keyedTable("orders", KeyType.LONG, ORDER);
            Index prices = table.index("prices", "price");
            store.transact(tx -> LongStream.range(0, 5_000)
                    .forEach(key -> tx.upsert(table, key).set(PRICE, key)));
            store.transact(tx -> {
                for (Scan scan = tx.scan(prices); scan.next(); ) {
                    scan.row().add(PRICE, 100);
                    scan.row().add(SHARES, 1);
                }
            });

            long once = store.compute(tx -> LongStream.range(0, 5_000)
                    .filter(key -> tx.upsert(table, key).get(SHARES) == 1)
                    .count());
            assertThat(once).isEqualTo(5_000);
        }
    }

    @Test
    void lateRowsAreDeadAfterTheirRemovalAndAfterTheirTransaction() {
        try (Store store = Store.open(file());
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("orders", KeyType.LONG, ORDER);
            List<Row> kept = new ArrayList<>();
            client.transact(tx -> {
                kept.clear();
                LongStream.range(0, 5_000).forEach(key -> kept.add(tx.upsert(table, key)));
                assertThat(tx.find(table, 4_999)).isSameAs(kept.get(4_999));
                tx.remove(table, 4_999);
                tx.upsert(table, 4_999).set(PRICE, 7);
                assertThatThrownBy(() -> kept.get(4_999).get(PRICE)).hasMessageContaining("kept past");
            });
            client.transact(tx -> {
                LongStream.range(0, 5_000).forEach(key -> tx.find(table, key));
                assertThat(tx.upsert(table, 4_999).get(PRICE)).isEqualTo(7);
                assertThatThrownBy(() -> kept.get(4_998).get(PRICE)).hasMessageContaining("kept past");
            });
        }
    }

    @Test
    void clientLetsGoOfALargeTransactionHoweverThatEnds() throws InterruptedException {
        try (Store store = Store.open(file());
                Client client = store.connect()) {
            Table table = store.table("table", ACCOUNT, 9_000);
            List<WeakReference<Row>> late = new ArrayList<>();
            client.transact(tx -> late.add(writeAll(tx, table)));
            assertThatThrownBy(() -> client.transact(tx -> {
                        late.add(writeAll(tx, table));
                        throw new ArithmeticException();
                    }))
                    .isInstanceOf(ArithmeticException.class);
            assertThat(client.attempt.rows().heap.isInUse()).isFalse();
            client.await(tx -> !late.add(writeAll(tx, table)), Duration.ZERO, YieldingIdleStrategy.INSTANCE);

            System.gc();
            assertThat(late).hasSizeGreaterThan(2).allMatch(row -> row.get() == null);
            assertThat(client.attempt.rows().heap.isInUse()).isFalse();
        }
    }

    @Test
    void largeAwaitWakesForItsLastRow() throws InterruptedException {
        try (Store store = Store.open(file());
                Client client = store.connect()) {
            Table table = store.table("table", ACCOUNT, 9_000);
            AtomicInteger attempts = new AtomicInteger();
            boolean met = client.await(
                    tx -> {
                        long total = sum(tx, table, 0, 9_000);
                        if (attempts.getAndIncrement() == 0) {
                            store.transact(other -> increment(other, table, 8_999, 9_000));
                        }
                        return total == 1;
                    },
                    Duration.ofMinutes(1),
                    YieldingIdleStrategy.INSTANCE);
            assertThat(met).isTrue();
        }
    }

    @Test
    void attemptsOfOneTransactionShareTheirRoomButNotTheirRows() {
        try (Store store = Store.open(file());
                Client client = store.connect()) {
            Table table = store.table("table", ACCOUNT, 9_000);
            List<OpenRow> entries = new ArrayList<>();
            List<Row> late = new ArrayList<>();
            client.transact(tx -> {
                increment(tx, table, 0, 9_000);
                entries.add(tx.rows.set.entry(8_999));
                late.add(tx.row(table, 8_999));
                if (late.size() < 2) {
                    store.transact(other -> increment(other, table, 0, 1));
                }
            });

            assertThat(entries.get(1)).isSameAs(entries.get(0));
            assertThat(late.get(1)).isNotSameAs(late.get(0));
            assertThat(client.attempt.rows().heap.isInUse()).isFalse();
        }
    }

    /** The refusal may have come from within a step of the scan, which would then have passed a row. */
    @Test
    void attemptCannotGoOnAfterItHasCaughtARefusalOfHeap() {
        try (Store store = Store.open(file());
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("orders", KeyType.LONG, ORDER);
            Index prices = table.index("prices", "price");
            client.transact(tx -> tx.upsert(table, 1).set(PRICE, 1));

            assertThatThrownBy(() -> client.transact(tx -> {
                        tx.upsert(table, 1).set(PRICE, 2);
                        Scan scan = tx.scan(prices);
                        assertThatThrownBy(() -> tx.rows.set.heap.take(Long.MAX_VALUE))
                                .hasMessageContaining("Java heap");
                        assertThatThrownBy(scan::next).isInstanceOf(TransactionTooLargeException.class);
                    }))
                    .isInstanceOf(TransactionTooLargeException.class);

            assertThat(client.computeLong(tx -> tx.upsert(table, 1).get(PRICE))).isEqualTo(1);
        }
    }

    private static WeakReference<Row> writeAll(Transaction tx, Table table) {
        increment(tx, table, 0, 9_000);
        return new WeakReference<>(tx.row(table, 8_999));
    }
}
