package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class IndexTest extends StoreFixture {
    private static final Layout ORDER =
            Layout.parse("side:int, price:long, shares:long, owner:text(7), fee:decimal(2)");
    private static final IntField SIDE = ORDER.intField("side");
    private static final LongField PRICE = ORDER.longField("price");
    private static final LongField SHARES = ORDER.longField("shares");
    private static final TextField OWNER = ORDER.textField("owner");

    private KeyedTable orders;

    @BeforeEach
    void createOrders() {
        orders = store.keyedTable("orders", KeyType.LONG, ORDER);
    }

    @Test
    void scansFollowPrefixBoundsAndDirection() {
        add(1, 1, 5_800);
        add(2, 1, 5_900);
        add(3, 0, 5_850);
        Index book = orders.index("book", "side, price desc");
        add(4, 1, 5_900);
        add(5, 1, 5_950);

        assertThat(keys(book, scan -> scan)).containsExactly(3L, 5L, 2L, 4L, 1L);
        assertThat(keys(book, scan -> scan.prefix(1L).from(5_900L).to(5_800L))).containsExactly(2L, 4L, 1L);
        assertThat(keys(book, scan -> scan.prefix(1L).from(5_900L).to(5_800L).reversed()))
                .containsExactly(1L, 4L, 2L);
        assertThat(keys(book, scan -> scan.prefix(1).after(5_950).before(5_800)))
                .containsExactly(2L, 4L);
        assertThat(keys(book, scan -> scan.prefix(1).prefix(5_900).after(2))).containsExactly(4L);
        assertThat(keys(
                        book,
                        scan -> scan.prefix(1).from(new BigDecimal("5900.5")).to(5_800.5)))
                .containsExactly(2L, 4L);
        assertThat(keys(book, scan -> scan.prefix(1.5))).isEmpty();
    }

    @Test
    void scanReadsItsOwnFieldsWithoutTheRow() {
        Index book = orders.index("book", "side, price desc, key, fee");
        add(1, -1, Long.MIN_VALUE);
        client.transact(tx -> tx.upsert(orders, 1).set(ORDER.decimalField("fee"), new BigDecimal("-0.05")));

        client.transact(tx -> {
            Scan scan = tx.scan(book);
            assertThat(scan.next()).isTrue();
            assertThat(List.of((long) scan.get(SIDE), scan.get(PRICE), scan.getUnscaled(ORDER.decimalField("fee"))))
                    .containsExactly(-1L, Long.MIN_VALUE, -5L);
            assertThat(tx.rows.set.size()).as("only the leaf is open").isOne();
            assertThatThrownBy(() -> scan.get(SHARES)).hasMessageContaining("Read that through row()");
            assertThat(scan.row().get(SHARES)).isEqualTo(100);
        });
    }

    @Test
    void tinyNodesSplitAndMergeAsASortedMapWould() {
        Index index = orders.index(orders.definitionOf("price", "price", false).withCapacity(4));
        Map<Long, Long> prices = new HashMap<>();
        SplittableRandom random = new SplittableRandom(1);
        for (int step = 0; step < 1_200; step++) {
            int removalsInTen = step / 200 % 2 == 0 ? 2 : 10;
            long[] draws =
                    random.longs(1 + random.nextInt(6), 0, Long.MAX_VALUE).toArray();
            client.transact(tx -> {
                for (long draw : draws) {
                    if (draw / 200 % 10 < removalsInTen) {
                        tx.remove(orders, draw % 200);
                        prices.remove(draw % 200);
                    } else {
                        tx.upsert(orders, draw % 200).set(PRICE, draw % 37);
                        prices.put(draw % 200, draw % 37);
                    }
                    tx.scan(index).from(draw % 37).next();
                }
            });
            if (step % 10 == 0) {
                List<Long> expected = new ArrayList<>(prices.keySet());
                expected.sort(
                        Comparator.comparing((Long key) -> prices.get(key)).thenComparing(key -> key));
                assertThat(keys(index, scan -> scan)).isEqualTo(expected);
                Collections.reverse(expected);
                assertThat(keys(index, Scan::reversed)).isEqualTo(expected);
            }
        }
    }

    @Test
    void functionMayMoveAndRemoveRowsAsItScans() {
        Index index = orders.index("price", "price");
        LongStream.range(0, 50).forEach(id -> add(id, 0, id));
        client.transact(tx -> {
            for (Scan scan = tx.scan(index); scan.next(); ) {
                if (scan.longKey() % 10 == 0) {
                    scan.row().add(PRICE, 25);
                } else {
                    assertThat(scan.remove()).isTrue();
                    assertThatThrownBy(scan::row).isInstanceOf(NoSuchElementException.class);
                }
            }
        });

        List<Long> prices = new ArrayList<>();
        for (IndexCursor cursor = index.cursor().reversed(); cursor.next(client); ) {
            prices.add(cursor.row().get(PRICE));
        }
        assertThat(prices).containsExactly(65L, 55L, 45L, 35L, 25L);
    }

    @Test
    void uniqueIndexRefusesACommitButAllowsASwap() {
        add(1, 0, 10);
        add(2, 0, 10);
        assertThatThrownBy(() -> orders.uniqueIndex("price", "price"))
                .isInstanceOf(DuplicateValueException.class)
                .hasMessageContaining("keys 1 and 2");
        assertThat(orders.indexes()).isEmpty();
        add(2, 0, 20);
        Index index = orders.uniqueIndex("price", "price");

        assertThatThrownBy(() -> add(3, 0, 20)).isInstanceOf(DuplicateValueException.class);
        assertThat(orders.get(client, 3)).isNull();
        client.transact(tx -> {
            tx.upsert(orders, 1).set(PRICE, 20);
            tx.scan(index).next();
            tx.upsert(orders, 2).set(PRICE, 10);
        });
        assertThat(keys(index, scan -> scan)).containsExactly(2L, 1L);
    }

    @Test
    void transactionOfTheDefaultSizeFitsBesideManyIndexes() {
        List<Index> indexes = IntStream.range(0, 6)
                .mapToObj(i -> orders.index(
                        orders.definitionOf("i" + i, "price", false).withCapacity(4)))
                .toList();
        for (long round = 0; round < 6; round++) {
            long first = round * 64;
            client.transact(tx -> LongStream.range(first, first + 64)
                    .forEach(id -> tx.upsert(orders, id).set(PRICE, id % 64)));
        }

        assertThat(keys(indexes.get(5), scan -> scan.prefix(63))).containsExactly(63L, 127L, 191L, 255L, 319L, 383L);
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    @Test
    void compositeKeysAreFoundAndSortedByTheirParts() {
        KeyType type = KeyType.parse("symbol:text(8), date:int");
        KeyedTable closes = store.keyedTable("closes", type, ORDER);
        Index index = closes.index("latest", "symbol, key.date desc");
        for (List<Object> key : List.of(List.<Object>of("B", 1), List.<Object>of("A", -1), List.<Object>of("A", 2))) {
            client.transact(tx -> tx.upsert(closes, type.newKey(key.toArray())).set(OWNER, key.toString()));
        }

        List<Object> keys = new ArrayList<>();
        for (IndexCursor cursor = index.cursor(); cursor.next(client); ) {
            keys.add(cursor.key());
        }
        assertThat(keys).containsExactly(List.of("A", 2), List.of("A", -1), List.of("B", 1));
        assertThat(store.keyedTable("closes").get(client, type.newKey("A", 2)).get(OWNER))
                .isEqualTo("[A, 2]");
    }

    @Test
    void indexSurvivesASnapshotAndGoesWithItsTable() {
        Index index = orders.index("price", "price");
        LongStream.range(0, 100).forEach(id -> add(id, 0, -id));
        store.snapshot(directory.resolve("copy.mw"));
        Store copy = open("copy.mw", options().readOnly(true));
        IndexCursor cursor = copy.keyedTable("orders").index("price", "price").cursor();
        assertThat(cursor.next(copy.connect())).isTrue();
        assertThat(cursor.longKey()).isEqualTo(99);
        assertThat(store.objects()).extracting(ObjectInfo::name).containsExactly("accounts", "orders");

        store.drop("orders");
        assertThatThrownBy(() -> keys(index, scan -> scan)).hasMessageContaining("has been dropped");
        assertThat(store.keyedTable("orders", KeyType.LONG, ORDER).indexes()).isEmpty();
    }

    private void add(long id, int side, long price) {
        client.transact(tx -> {
            Row order = tx.upsert(orders, id);
            order.set(SIDE, side);
            order.set(PRICE, price);
            order.set(SHARES, 100);
        });
    }

    private List<Long> keys(Index index, UnaryOperator<Scan> range) {
        return client.compute(tx -> {
            List<Long> keys = new ArrayList<>();
            for (Scan scan = range.apply(tx.scan(index)); scan.next(); ) {
                keys.add(scan.longKey());
            }
            return keys;
        });
    }
}
