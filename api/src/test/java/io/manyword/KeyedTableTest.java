package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class KeyedTableTest extends StoreFixture {
    private KeyedTable table;

    @BeforeEach
    void createTable() {
        table = store.keyedTable("positions", KeyType.LONG, ACCOUNT);
    }

    @Test
    void agreesWithAMapThroughGrowthAndRemoval() {
        SplittableRandom random = new SplittableRandom(1);
        Map<Long, Long> model = new HashMap<>();
        for (int round = 0; round < 1_500; round++) {
            // Multiples of 2^32, several to a transaction, and now and then the same one twice.
            long[] keys = random.longs(8, -3_000, 3_000).map(key -> key << 32).toArray();
            boolean removes = random.nextInt(round < 1_000 ? 4 : 2) == 0;
            client.transact(tx -> LongStream.of(keys).forEach(key -> {
                if (removes) {
                    tx.remove(table, key);
                } else {
                    tx.upsert(table, key).add(BALANCE, 1);
                }
            }));
            LongStream.of(keys)
                    .forEach(key -> model.compute(
                            key, (same, old) -> removes ? null : Long.valueOf(old == null ? 1 : old + 1)));
        }

        Map<Long, Long> found = new HashMap<>();
        for (KeyedCursor cursor = table.cursor(); cursor.next(client); ) {
            assertThat(found.put(cursor.longKey(), cursor.row().get(BALANCE))).isNull();
        }
        assertThat(found).isEqualTo(model);
        assertThat(List.of(table.size(client), client.computeLong(tx -> tx.size(table))))
                .containsOnly((long) model.size());
        LongStream.range(-3_000, 3_000).map(key -> key << 32).forEach(key -> assertThat(
                        table.get(client, key, BALANCE, -1))
                .isEqualTo(model.getOrDefault(key, -1L)));
        assertThat(Store.verify(path, options())).isEmpty();
    }

    @Test
    void textAndByteKeysDifferByEveryByteAndByLength() {
        KeyedTable symbols = store.keyedTable("symbols", KeyType.text(12), ACCOUNT);
        KeyedTable blobs = store.keyedTable("blobs", KeyType.BYTES, ACCOUNT);
        Row row = ACCOUNT.newRow();
        for (String key : List.of("", "a", "a\0", "\u20ac\u20ac\u20ac\u20ac")) {
            row.add(BALANCE, 1);
            assertThat(symbols.put(client, key, row)).isTrue();
            assertThat(blobs.put(client, new byte[(int) row.get(BALANCE)], row)).isTrue();
        }
        assertThat(symbols.put(client, new StringBuilder("a"), row)).isFalse();
        assertThat(symbols.get(client, "a\0").get(BALANCE)).isEqualTo(3);
        assertThat(blobs.get(client, new byte[2]).get(BALANCE)).isEqualTo(2);
        assertThat(blobs.get(client, new byte[0])).isNull();
        assertThat(symbols.remove(client, "")).isTrue();
        assertThat(symbols.remove(client, "")).isFalse();

        assertRefused(
                IllegalArgumentException.class, () -> symbols.get(client, "thirteen long"), "13 bytes", "text(12)");
        assertRefused(IllegalArgumentException.class, () -> symbols.get(client, 1L), "keys of type text(12)");
        assertRefused(NullPointerException.class, () -> symbols.put(client, (String) null, row), "key");
        assertRefused(
                MismatchException.class, () -> store.keyedTable("symbols", KeyType.LONG, ACCOUNT), "key type text(12)");
    }

    @Test
    void absenceIsValidatedAtTheCommit() {
        Client rival = store.connect();
        AtomicInteger attempts = new AtomicInteger();
        client.transact(tx -> {
            tx.row(accounts, 0).set(BALANCE, tx.find(table, 42L) == null ? 1 : 2);
            if (attempts.incrementAndGet() == 1) {
                table.put(rival, 42L, ACCOUNT.newRow());
            }
        });
        assertThat(balance(0)).isEqualTo(2);
    }

    @Test
    void rowOfARemovedKeyIsDeadEvenWhenItsPlaceIsReused() {
        client.transact(tx -> {
            Row removed = tx.upsert(table, 1L);
            removed.set(BALANCE, 5);
            tx.remove(table, 1L);
            assertThat(tx.upsert(table, 1L).get(BALANCE)).isZero();
            assertThatThrownBy(() -> removed.set(BALANCE, 6)).hasMessageContaining("removal");
        });
    }

    @Test
    void writeLimitCountsKeysAndLeavesTheIndexWhole() {
        Store small = open("small.mw", options().maxWrittenRows(64));
        KeyedTable keys = small.keyedTable("keys", KeyType.LONG, ACCOUNT);
        Client writer = small.connect();
        writer.transact(tx -> {
            LongStream.range(0, 64).forEach(key -> tx.upsert(keys, key));
            assertThatThrownBy(() -> tx.upsert(keys, 64L)).hasMessageContaining("at most 64");
        });
        assertThat(keys.size(writer)).isEqualTo(64);
        assertThat(keys.put(writer, 64L, ACCOUNT.newRow())).isTrue();
    }

    @Test
    void roomForIndexRowsEndsWithItsTransaction() {
        Store small = open("small.mw", options().maxWrittenRows(64));
        KeyedTable keys = small.keyedTable("keys", KeyType.LONG, ACCOUNT);
        Table rows = small.table("rows", ACCOUNT, 65);
        Client writer = small.connect();
        writer.transact(tx -> tx.upsert(keys, 1L));
        assertThatThrownBy(() -> writer.transact(tx -> increment(tx, rows, 0, 65)))
                .hasMessageContaining("at most 64");
    }

    @Test
    void everNewKeysReuseTheSpaceOfRemovedOnes() {
        Row row = ACCOUNT.newRow();
        long early = 0;
        for (long key = 0; key < 20_000; key++) {
            table.put(client, key, row);
            table.remove(client, key - 200);
            early = key == 5_000 ? store.objects().get(1).bytes() : early;
        }
        assertThat(store.objects().get(1).bytes()).isLessThan(2 * early).isLessThan(200_000);
    }

    @Test
    void hotPathsAllocateNothing() {
        KeyedTable symbols = store.keyedTable("symbols", KeyType.TEXT, ACCOUNT);
        Consumer<Transaction> transfer = tx -> {
            tx.upsert(table, 1L).add(BALANCE, 1);
            tx.upsert(symbols, "ACME").add(BALANCE, -1);
            tx.upsert(table, 2L);
            tx.remove(table, 2L);
        };
        assertThat(Allocations.bytesPerCall(() -> {
                    client.transact(transfer);
                    table.get(client, 1L, BALANCE, 0);
                    table.get(client, 3L, BALANCE, 0);
                    symbols.get(client, "ACME");
                }))
                .isZero();
    }

    @Test
    @Races
    void mapViewServesMoreThreadsThanThereAreSlots() {
        Store small = open("small.mw", options().clientSlots(4));
        Map<ByteBuffer, Long> map = small.keyedTable("counts", KeyType.BYTES, ACCOUNT)
                .asMap(ByteBuffer.class, row -> row.get(BALANCE), (row, value) -> row.set(BALANCE, value));
        IntStream.range(0, 12)
                .mapToObj(thread -> onNewThread(() ->
                        IntStream.range(0, 100).forEach(i -> map.merge(ByteBuffer.allocate(i % 2), 1L, Long::sum))))
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(map)
                .containsExactlyInAnyOrderEntriesOf(Map.of(ByteBuffer.allocate(0), 600L, ByteBuffer.allocate(1), 600L));
        assertThatThrownBy(() -> small.transact(tx -> map.size())).hasMessageContaining("nested");
    }
}
