package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The space of dropped objects, and what a store says about its space. */
class SpaceTest {
    private static final Layout LAYOUT = Layout.parse("n:long, body:bytes");
    private static final LongField N = LAYOUT.longField("n");
    private static final BytesField BODY = LAYOUT.bytesField("body");
    private static final int ROWS = 10_000;

    /** More than the catalog's entries of a test take, and less than any of its objects. */
    private static final long SLACK = 4096;

    @TempDir
    Path directory;

    private Path path;
    private Store store;
    private Client client;

    @BeforeEach
    void open() {
        path = directory.resolve("store.mw");
        store = Store.open(path);
        client = store.connect();
    }

    @AfterEach
    void close() {
        store.close();
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    @Test
    void everyKindGivesBackAllItsBlocksAndTheNextObjectStartsAsZeros() {
        createEveryKind();
        store.objects().forEach(object -> store.drop(object.name()));
        long used = store.status().usedBytes();
        long file = store.status().fileBytes();

        createEveryKind();
        assertThat(store.status().usedBytes()).isGreaterThan(used + 500_000);
        store.objects().forEach(object -> store.drop(object.name()));
        assertThat(store.status().usedBytes()).isBetween(used, used + SLACK);

        Table table = store.table("next", LAYOUT, ROWS / 2);
        assertThat(LongStream.range(0, table.size()).map(row -> client.get(table, row, N)))
                .containsOnly(0L);
        assertThat(store.status().fileBytes()).isEqualTo(file);
    }

    @Test
    void droppedIndexAndClearedRowsComeBack() {
        KeyedTable table = filled("table", 1_000);
        table.index("by_n", "n");
        table.dropIndex("by_n");
        long withRows = store.status().usedBytes();
        table.index("by_n", "n");
        table.dropIndex("by_n");
        assertThat(store.status().usedBytes()).isBetween(withRows, withRows + SLACK);

        table.clear(client);
        assertThat(store.status().usedBytes()).isLessThan(withRows - 300_000);
    }

    @Test
    void queueThatIsClearedAgainAndAgainStaysWithinThreeTimesBesideAPausedClient() {
        RowQueue queue = store.queue("queue", LAYOUT, 3 * ROWS);
        store.transact(tx -> tx.offer(queue).set(BODY, new byte[1_000]));
        long file = store.status().fileBytes();
        client.transact(paused -> {
            if (paused.peek(queue) != null) {
                try (Client other = store.connect()) {
                    for (int cycle = 0; cycle < 12; cycle++) {
                        other.transact(tx -> tx.offer(queue).set(BODY, new byte[1_000]));
                        queue.clear(other);
                    }
                }
            }
        });
        assertThat(store.status().fileBytes()).isLessThanOrEqualTo(3 * file);
    }

    @Test
    void oldShapesOfAnAlterComeBack() {
        Table table = store.table("plain", Layout.parse("n:long"), ROWS);
        long[] used = new long[4];
        for (int round = 0; round < used.length; round++) {
            store.resize("plain", ROWS + 1 + round);
            store.table("small" + round, LAYOUT, 1);
            used[round] = store.status().usedBytes();
        }
        assertThat(used[3]).isLessThan(used[0] + table.size() * 32 / 4);
    }

    @Test
    void viewKeepsWhatIsDroppedUnderItAndOnlyUntilItEnds() {
        KeyedTable table = filled("table", 100);
        long used = store.status().usedBytes();
        long sum = client.view(tx -> {
            store.drop("table");
            filled("other", 100);
            return LongStream.range(0, 100)
                    .map(key -> tx.find(table, key).get(BODY)[200])
                    .sum();
        });
        assertThat(sum).isEqualTo(99 * 100 / 2);
        long withBoth = store.status().usedBytes();
        store.table("small", LAYOUT, 1);
        assertThat(store.status().usedBytes()).isLessThan(withBoth - 100_000).isGreaterThan(used);
    }

    @Test
    void readOnlyTransactionNeverSeesTheNextOwnerOfItsBlocks() {
        filled("table", 100);
        try (Store reader = Store.open(path, StoreOptions.defaults().readOnly(true))) {
            KeyedTable table = reader.keyedTable("table");
            AtomicInteger attempts = new AtomicInteger();
            assertThatThrownBy(() -> reader.connect().transact(tx -> {
                        attempts.incrementAndGet();
                        Row row = tx.find(table, 5);
                        store.drop("table");
                        store.table("next", LAYOUT, ROWS / 4);
                        throw new AssertionError("It read " + Arrays.toString(row.get(BODY)));
                    }))
                    .hasMessageContaining("has been dropped");
            assertThat(attempts).hasValue(2);
        }
    }

    @Test
    void readOnlyTransactionDoesNotTakeADroppedRowForTheOneInItsPlace() {
        Table first = tableBelowTheTop("first");
        client.transact(tx -> tx.row(first, 0).set(N, 1));
        try (Store reader = Store.open(path, StoreOptions.defaults().readOnly(true))) {
            long seen = reader.connect().computeLong(tx -> {
                if (reader.objects().get(0).name().equals("first")) {
                    tx.row(reader.table("first"), 0);
                    Table next = replace(first, "first");
                    client.transact(writer -> writer.row(next, 0).set(N, 2));
                }
                return tx.row(reader.table("next"), 0).get(N);
            });
            assertThat(seen).isEqualTo(2);
        }
    }

    @Test
    void readOnlyTransactionDoesNotTakeReusedZerosForARowThatIsUnchanged() {
        Table credits = store.table("credits", LAYOUT, 1);
        Table debits = tableBelowTheTop("debits");
        try (Store reader = Store.open(path, StoreOptions.defaults().readOnly(true))) {
            Table readCredits = reader.table("credits");
            Table readDebits = reader.table("debits");
            assertThatThrownBy(() -> reader.connect().transact(tx -> {
                        long debit = tx.row(readDebits, 0).get(N);
                        client.transact(writer -> {
                            writer.row(debits, 0).add(N, -10);
                            writer.row(credits, 0).add(N, 10);
                        });
                        replace(debits, "debits");
                        assertThat(debit + tx.row(readCredits, 0).get(N)).isZero();
                    }))
                    .hasMessageContaining("has been dropped");
        }
    }

    @Test
    void clientThatWaitsHoldsNoObjectThatIsDroppedMeanwhile() throws InterruptedException {
        RowQueue queue = store.queue("queue", LAYOUT, 1);
        store.table("large", LAYOUT, ROWS);
        long used = store.status().usedBytes();
        AtomicInteger pauses = new AtomicInteger();
        IdleStrategy others = new IdleStrategy() {
            @Override
            public void idle(int workCount) {
                idle();
            }

            @Override
            public void idle() {
                if (pauses.incrementAndGet() == 1) {
                    store.drop("large");
                } else {
                    store.table("small", LAYOUT, 1);
                    assertThat(store.status().usedBytes()).isLessThan(used - ROWS * 64L);
                    store.transact(tx -> tx.offer(queue));
                }
            }

            @Override
            public void reset() {}
        };
        assertThat(client.await(tx -> tx.peek(queue) != null, Duration.ofHours(1), others))
                .isTrue();
    }

    @Test
    void objectsTellTheirRowsAndTheirUsedAndFreeBytes() {
        KeyedTable table = filled("table", 1_000);
        table.index("by_n", "n");
        RowQueue queue = store.queue("queue", Layout.parse("n:long"), 100);
        client.transact(tx -> LongStream.range(0, 30).forEach(i -> tx.offer(queue)));
        client.transact(tx -> tx.poll(queue));
        store.table("plain", Layout.parse("n:long"), 7);
        store.dcasArray("words", 2);

        assertThat(store.objects())
                .extracting(ObjectInfo::rows)
                .containsExactly(OptionalLong.of(1_000), OptionalLong.of(29), OptionalLong.of(7), OptionalLong.empty());
        assertThat(store.objects().get(1).freeBytes()).isEqualTo(71 * 32);
        assertThat(store.objects().get(2).freeBytes()).isZero();

        ObjectInfo full = store.objects().get(0);
        assertThat(full.usedBytes()).isBetween(1_000 * 300L, full.bytes());
        client.transact(tx -> LongStream.range(0, 1_000).forEach(key -> tx.remove(table, key)));
        ObjectInfo emptied = store.objects().get(0);
        assertThat(emptied.rows()).hasValue(0);
        assertThat(emptied.usedBytes()).isLessThan(full.usedBytes() - 1_000 * 300L);
        assertThat(emptied.usedBytes() + emptied.freeBytes()).isEqualTo(emptied.bytes());
    }

    @Test
    void statusTellsWhetherTheStoreIsCleanAndHowManyObjectsItCanStillHave() {
        store.table("table", LAYOUT, 1);
        store.drop("table");
        assertThat(store.status().isClean()).isFalse();
        store.close();
        try (Store reader = Store.open(path, StoreOptions.defaults().readOnly(true))) {
            assertThat(reader.status().isClean()).isTrue();
            assertThat(reader.status().objectsLeft()).isEqualTo(16_777_215);
        }
    }

    /** Permanent blocks leave its space alone once it is dropped. */
    private Table tableBelowTheTop(String name) {
        Table table = store.table(name, LAYOUT, ROWS);
        store.table("top", LAYOUT, 1);
        return table;
    }

    /** Drops the table, and returns one that lies in the same place. */
    private Table replace(Table table, String name) {
        store.drop(name);
        Table next = store.table("next", LAYOUT, ROWS);
        assertThat(next.offsetAt(0)).isEqualTo(table.offsetAt(0));
        return next;
    }

    private void createEveryKind() {
        filled("keyed", 1_000).index("by_n", "n");
        Table table = store.table("table", LAYOUT, 100);
        RowQueue queue = store.queue("queue", LAYOUT, 100);
        client.transact(tx -> {
            tx.row(table, 0).set(BODY, new byte[1_000]);
            tx.offer(queue).set(BODY, new byte[1_000]);
        });
        Layout number = Layout.parse("n:long");
        store.register("register", number).update(client, row -> row.add(number.longField("n"), 1));
        assertThat(store.dcasArray("words", 2).compareAndSet(client, 0, 0, 1, 1, 0, 1))
                .isTrue();
    }

    private KeyedTable filled(String name, int keys) {
        KeyedTable table = store.keyedTable(name, KeyType.LONG, LAYOUT);
        byte[] body = new byte[300];
        store.transact(tx -> LongStream.range(0, keys).forEach(key -> {
            Arrays.fill(body, (byte) key);
            tx.upsert(table, key).set(N, key);
            tx.upsert(table, key).set(BODY, body);
        }));
        return table;
    }
}
