package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.junit.jupiter.api.Test;

/** Emptying keyed tables and queues under the handles of other openers. */
class ClearTest extends ShapeFixture {
    private static final Layout ORDER = Layout.parse("price:long");
    private static final LongField PRICE = ORDER.longField("price");

    @Test
    void handlesIndexesAndMapsOfAnotherOpenerGoOn() {
        Store store = open(PLAIN);
        Store other = open(PLAIN);
        Client client = other.connect();
        KeyedTable orders = orders(other);
        Index byPrice = orders.uniqueIndex("byPrice", "price desc");
        Map<Long, Long> map = orders.asMap(Long.class, row -> row.get(PRICE), (row, price) -> row.set(PRICE, price));
        Store reader = open(READ_ONLY);
        Index seen = reader.keyedTable("orders").index("byPrice");

        for (long round = 0; round < 3; round++) {
            for (long key = 0; key < 100; key++) {
                map.put(key, key);
            }
            orders(store).clear(store.connect());

            assertThat(map).isEmpty();
            assertThat(orders.get(client, 5, PRICE, -1)).isEqualTo(-1);
            assertThat(keysOf(byPrice, client)).isEmpty();
            map.put(1L, 1L);
            map.put(2L, 2L);
            assertThat(keysOf(seen, reader.connect())).containsExactly(2L, 1L);
            assertRefused(DuplicateValueException.class, () -> map.put(3L, 2L), "byPrice");
        }
        assertThat(store.objects()).hasSize(1);
        assertThat(Store.verify(path, PLAIN)).isEmpty();

        assertThat(orders.dropIndex("byPrice")).isTrue();
        assertRefused(IllegalStateException.class, () -> keysOf(byPrice, client), "dropped");
        assertThat(store.drop("orders")).isTrue();
        assertRefused(IllegalStateException.class, () -> orders.get(client, 1), "dropped");
        assertRefused(IllegalStateException.class, () -> orders.clear(client), "dropped");
    }

    @Test
    void transactionNeverSeesBothSides() {
        Store store = open(PLAIN);
        KeyedTable orders = orders(store);
        Table total = store.table("total", ORDER, 1);
        Client writer = store.connect();
        List<String> seen = new ArrayList<>();
        AtomicInteger attempts = new AtomicInteger();

        writer.transact(tx -> tx.upsert(orders, 1));
        store.connect().transact(tx -> {
            long keys = tx.size(orders);
            if (attempts.getAndIncrement() == 0) {
                orders.clear(writer);
                writer.transact(after -> after.row(total, 0).set(PRICE, 7));
            }
            seen.add(keys + " " + tx.row(total, 0).get(PRICE));
        });

        assertThat(seen).containsExactly("0 7");
    }

    @Test
    void producerThatWaitsForRoomWakes() throws InterruptedException {
        Store store = open(PLAIN);
        RowQueue queue = store.queue("jobs", ORDER, 1);
        Client client = store.connect();
        Client clearer = store.connect();
        queue.offer(client, ORDER.newRow());
        AtomicInteger attempts = new AtomicInteger();

        boolean offered = client.await(
                tx -> {
                    boolean fits = tx.offer(queue) != null;
                    if (attempts.getAndIncrement() == 0) {
                        queue.clear(clearer);
                    }
                    return fits;
                },
                Duration.ofMinutes(1),
                new YieldingIdleStrategy());

        assertThat(offered).isTrue();
        assertThat(queue.size(client)).isEqualTo(1);
        assertThat(queue.poll(client)).isNotNull();
    }

    @Test
    void feedSnapshotAndRecoveryHaveItInOrder() throws IOException {
        Path snapshot = path.resolveSibling("snapshot.mw");
        try (Store store = open(journaled);
                Client client = store.connect()) {
            KeyedTable orders = orders(store);
            orders.index("byPrice", "price");
            client.transact(tx -> tx.upsert(orders, 1).set(PRICE, 10));
            orders.clear(client);
            client.transact(tx -> tx.upsert(orders, 2).set(PRICE, 20));
            store.snapshot(snapshot);

            assertThat(changesOf(store))
                    .containsExactly(
                            "CREATED orders", "PUT orders 1 {price=10}", "CLEARED orders", "PUT orders 2 {price=20}");
        }
        Files.delete(path);

        for (Store copy : List.of(open(journaled), Store.open(snapshot))) {
            try (copy) {
                assertThat(keysOf(orders(copy).index("byPrice"), copy.connect()))
                        .containsExactly(2L);
            }
        }
        assertThat(Store.verify(path, journaled)).isEmpty();
    }

    private static KeyedTable orders(Store store) {
        return store.keyedTable("orders", KeyType.LONG, ORDER);
    }
}
