package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.engine.keyed.IndexFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Indexes with the rest of a store: each way of writing, recovery, snapshots, the feed, read-only openers and limits. */
class IndexLifeTest extends IndexFixture {
    @Test
    void everyWayOfWritingKeepsAnIndexThatIsNewerThanItsHandle() {
        ConcurrentMap<Long, Long> prices =
                theirOrders.asMap(Long.class, row -> row.get(PRICE), (row, price) -> row.set(PRICE, price));
        LongStream.range(0, 8).forEach(key -> prices.put(key, 10 * key));
        put(rival, theirOrders, 8, 80);
        Index index = orders.uniqueIndex("price", "price desc");

        Row row = ORDER.newRow();
        row.set(PRICE, 95);
        theirOrders.put(rival, 0, row);
        theirOrders.remove(rival, 1);
        prices.merge(2L, 70L, Long::sum);
        prices.values().removeIf(price -> price == 30);
        prices.replace(4L, 40L, 5L);
        prices.putIfAbsent(9L, 65L);

        assertThat(keys(index, scan -> scan)).containsExactly(0L, 2L, 8L, 7L, 9L, 6L, 5L, 4L);
        assertThatThrownBy(() -> prices.put(5L, 95L)).isInstanceOf(DuplicateValueException.class);
        assertThatThrownBy(() -> theirOrders.put(rival, 5, row)).isInstanceOf(DuplicateValueException.class);
        assertThat(prices).containsEntry(5L, 50L);
        prices.clear();
        assertThat(keys(index, scan -> scan)).isEmpty();
    }

    @Test
    void indexThatIsDroppedAndCreatedAgainKnowsWhatHappenedBetween() {
        Index old = orders.uniqueIndex("price", "price");
        fill(0, 3);
        assertThatThrownBy(() -> theirOrders.index("price", "price desc"))
                .isInstanceOf(MismatchException.class)
                .hasMessageContaining("drop it first");

        assertThat(theirOrders.dropIndex("price")).isTrue();
        assertThat(theirOrders.dropIndex("price")).isFalse();
        put(client, orders, 0, 20);
        theirOrders.index("price", "price desc");
        put(client, orders, 3, 15);

        assertThatThrownBy(() -> old.cursor().next(client)).hasMessageContaining("has been dropped");
        assertThat(keys(orders.index("price"), scan -> scan)).containsExactly(0L, 2L, 3L, 1L);
    }

    @Test
    void readOnlyOpenerScansAndWritesNothing() {
        fill(0, 100);
        Store watcher = open("bank.mw", options().readOnly(true));
        KeyedTable table = watcher.keyedTable("orders");
        Client reader = watcher.connect();
        assertRefused(NoSuchElementException.class, () -> table.index("price", "price"), "read-only");
        orders.index("price", "price");
        Index index = table.index("price", "price");

        assertRefused(
                IllegalStateException.class,
                () -> reader.transact(tx -> {
                    assertThat(keysOf(tx.scan(index).from(975))).containsExactly(98L, 99L);
                    Scan scan = tx.scan(index);
                    scan.next();
                    scan.remove();
                }),
                "read-only");
        assertRefused(IllegalStateException.class, () -> table.dropIndex("price"), "read-only");
        put(client, orders, 0, 2_000);
        assertThat(walk(reader, index)).startsWith(1L).endsWith(0L);
        orders.dropIndex("price");
        assertThatThrownBy(() -> walk(reader, index)).hasMessageContaining("has been dropped");
    }

    @Test
    void restoredSnapshotKeepsItsIndexesThoughTheirIdsChange() {
        orders.index("gone", "shares");
        tinyIndex(orders, "price", true);
        fill(0, 300);
        LongStream.range(2, 299).forEach(key -> orders.remove(client, key));
        orders.dropIndex("gone");
        store.drop("accounts");
        store.snapshot(directory.resolve("copy.mw"));
        Store.restore(directory.resolve("copy.mw"), directory.resolve("restored.mw"), options());

        Store restored = open("restored.mw", options());
        KeyedTable table = restored.keyedTable("orders");
        Client writer = restored.connect();
        assertThat(table.indexes()).extracting(Index::name).containsExactly("price");
        assertThatThrownBy(() -> put(writer, table, 5, 10)).isInstanceOf(DuplicateValueException.class);
        LongStream.range(2, 400).forEach(key -> put(writer, table, key, 10 * key));
        assertThat(walk(writer, table.index("price")))
                .isEqualTo(LongStream.range(0, 400).boxed().toList());
        assertThat(Store.verify(directory.resolve("restored.mw"), options())).isEmpty();
    }

    @Test
    void recoveryBringsBackIndexesAndTheFeedShowsOnlyTheTable() throws IOException {
        Path file = directory.resolve("journaled.mw");
        StoreOptions journaled = options().journal(directory.resolve("journal"));
        KeyType type = KeyType.parse("symbol:text(4), day:int");
        List<String> fed = new ArrayList<>();
        try (Store first = Store.open(file, journaled);
                ChangeFeed feed = first.changes(first.journalPosition())) {
            KeyedTable table = first.keyedTable("closes", type, ORDER);
            Client writer = first.connect();
            table.put(writer, type.newKey("B", 1), ORDER.newRow());
            table.index("gone", "price");
            table.index("latest", "key.day desc");
            table.put(writer, type.newKey("A", 2), ORDER.newRow());
            table.dropIndex("gone");
            table.put(writer, type.newKey("A", 1), ORDER.newRow());
            table.remove(writer, type.newKey("B", 1));
            first.sync();
            for (List<Change> changes = feed.poll(); !changes.isEmpty(); changes = feed.poll()) {
                changes.forEach(change -> fed.add(change.kind() + " " + change.object() + " " + change.key()));
            }
        }
        assertThat(fed)
                .containsExactly(
                        "CREATED closes null",
                        "PUT closes [B, 1]",
                        "PUT closes [A, 2]",
                        "PUT closes [A, 1]",
                        "REMOVED closes [B, 1]");

        Files.delete(file);
        Store recovered = open("journaled.mw", journaled);
        KeyedTable table = recovered.keyedTable("closes");
        Client writer = recovered.connect();
        table.put(writer, type.newKey("C", 3), ORDER.newRow());
        assertThat(table.indexes()).extracting(Index::name).containsExactly("latest");
        assertThat(walk(writer, table.index("latest")))
                .containsExactly(List.of("C", 3), List.of("A", 2), List.of("A", 1));
        assertThat(Store.verify(file, options())).isEmpty();
    }

    @Test
    void commitOfFarMoreIndexRowsThanItsLimitOnRowsIsRecovered() throws IOException {
        Path file = directory.resolve("large.mw");
        StoreOptions large = options().maxWrittenRows(2_000).journal(directory.resolve("journal"));
        try (Store first = Store.open(file, large)) {
            KeyedTable table = first.keyedTable("orders", KeyType.LONG, ORDER);
            IntStream.range(0, 9).forEach(i -> tinyIndex(table, "i" + i, false));
            Client writer = first.connect();

            writer.transact(tx -> add(tx, table, 0, 2_000));
        }
        Files.delete(file);
        Store recovered = open("large.mw", large);
        assertThat(walk(recovered.connect(), recovered.keyedTable("orders").index("i8")))
                .hasSize(2_000);
        assertThat(Store.verify(file, options())).isEmpty();
    }

    @Test
    void hashIndexStillGrowsIfEachInsertFollowsManyWrittenNodes() {
        Store small = open("small.mw", options().maxWrittenRows(8));
        KeyedTable table = small.keyedTable("orders", KeyType.LONG, ORDER);
        List<Index> indexes = IntStream.range(0, 24)
                .mapToObj(i -> tinyIndex(table, "i" + i, false))
                .toList();
        Client writer = small.connect();
        writer.transact(tx -> add(tx, table, 0, 8));
        for (long key = 8; key < 600; key += 4) {
            long first = key;
            writer.transact(tx -> {
                LongStream.range(0, 4)
                        .forEach(i -> tx.upsert(table, first / 4 * i).add(PRICE, first / 8));
                tx.scan(indexes.get(0)).next();
                add(tx, table, first, first + 4);
            });
        }

        assertThat(table.index.arrays().get(IndexFormat.BUCKET_ARRAY).extent()).isGreaterThan(128);
    }

    @Test
    void longestSortKeyWorksAndALongerOneIsRefused() {
        Layout wide = Layout.parse("fits:text(1526), over:text(1527)");
        KeyedTable table = store.keyedTable("wide", KeyType.bytes(1024), wide);
        assertRefused(IllegalArgumentException.class, () -> table.index("over", "over"), "the limit is 2560");
        assertRefused(IllegalArgumentException.class, () -> table.index("none", "price"), "no field \"price\"", "fits");
        assertRefused(IllegalArgumentException.class, () -> table.index("twice", "fits, fits desc"), "twice");
        assertRefused(IllegalArgumentException.class, () -> table.index("a\tb", "fits"), "control characters");
        Index index = table.index("fits", "fits desc");
        client.transact(tx -> IntStream.range(10, 74)
                .forEach(i -> tx.upsert(table, new byte[950 + i]).set(wide.textField("fits"), "x".repeat(1524) + i)));

        assertThat(walk(client, index))
                .extracting(key -> ((byte[]) key).length)
                .isEqualTo(IntStream.range(0, 64).mapToObj(i -> 1023 - i).toList());
    }

    @Test
    void warmScansChangesAndCursorStepsAllocateNothing() {
        fill(0, 100);
        Index prices = tinyIndex(orders, "price", true);
        Index notes = orders.index("notes", "note desc, key");
        long[] next = {100};
        Consumer<Transaction> slide = tx -> {
            tx.upsert(orders, next[0]).set(PRICE, 10 * next[0]);
            Scan oldest = tx.scan(prices);
            oldest.next();
            oldest.remove();
            for (Scan scan = tx.scan(notes).prefix("").after(next[0] - 5).reversed(); scan.next(); ) {
                scan.row().add(PRICE, 1);
            }
        };
        IndexCursor cursor = prices.cursor();

        assertThat(Allocations.bytesPerCall(() -> {
                    client.transact(slide);
                    cursor.reset().from(10 * next[0]++ - 50);
                    while (cursor.next(client)) {
                        cursor.row().add(PRICE, cursor.longKey());
                    }
                }))
                .isZero();
        assertThat(keys(prices, scan -> scan)).hasSize(100).endsWith(next[0] - 1);
    }

    private static void add(Transaction tx, KeyedTable table, long first, long end) {
        LongStream.range(first, end).forEach(key -> tx.upsert(table, key).set(PRICE, -key));
    }

    private static List<Object> walk(Client reader, Index index) {
        List<Object> keys = new ArrayList<>();
        for (IndexCursor cursor = index.cursor(); cursor.next(reader); ) {
            keys.add(cursor.key());
        }
        return keys;
    }
}
