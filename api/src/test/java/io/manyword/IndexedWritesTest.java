package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.storage.verify.StructureCheck;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** A table's own put and remove, which mostly edit a leaf in place. */
class IndexedWritesTest extends IndexFixture {
    private static final long[] PRICES = {Long.MIN_VALUE, -1, 0, 1L << 40, Long.MAX_VALUE - 300};

    private final Map<Long, Long> prices = new HashMap<>();

    @Test
    void twoOpenersKeepSeveralDeepIndexesInOrder() {
        Index byPrice = tinyIndex(orders, "price", false);
        Index byKey = orders.index("key", "key desc");
        orders.index("shares", "shares, note, price");
        SplittableRandom random = new SplittableRandom(1);
        for (int call = 0; call < 6_000; call++) {
            boolean own = call % 200 < 150;
            long key = random.nextInt(500);
            long price = PRICES[random.nextInt(PRICES.length)] + random.nextInt(call < 3_000 ? 3 : 300);
            if (random.nextInt(10) < (call % 2_000 < 1_200 ? 8 : 2)) {
                assertThat((own ? orders : theirOrders).put(own ? client : rival, key, order(price)))
                        .isEqualTo(prices.put(key, price) == null);
            } else {
                assertThat((own ? orders : theirOrders).remove(own ? client : rival, key))
                        .isEqualTo(prices.remove(key) != null);
            }
            if (call % 600 == 0) {
                assertThat(keys(byPrice, scan -> scan)).isEqualTo(keysBy(Comparator.comparing(prices::get)));
            }
        }
        assertThat(keys(byKey, scan -> scan)).isEqualTo(keysBy(Comparator.reverseOrder()));
        assertThat(StructureCheck.findingsIn(store.contents)).isEmpty();
    }

    @Test
    void uniqueIndexRefusesATwinOnEitherSideOfAFence() {
        tinyIndex(orders, "price", true);
        for (long price = 0; price < 40; price++) {
            orders.put(client, 100 + price, order(price));
        }
        for (long price = 0; price < 40; price++) {
            for (long key : new long[] {1, 1_000}) {
                // A commit that succeeds lets the next call make its quick try.
                orders.put(client, 100, order(0));
                Row twin = order(price);
                assertThatThrownBy(() -> orders.put(client, key, twin)).isInstanceOf(DuplicateValueException.class);
            }
        }
        assertThat(orders.size(client)).isEqualTo(40);
    }

    @Test
    void writesFollowTheIndexesThatAnotherOpenerDropsAndCreates() {
        for (int round = 0; round < 4; round++) {
            tinyIndex(theirOrders, "price", false);
            for (long key = 20L * round; key < 20L * round + 20; key++) {
                orders.put(client, key, order(-key));
                prices.put(key, -key);
            }
            assertThat(keys(orders.index("price"), scan -> scan)).isEqualTo(keysBy(Comparator.reverseOrder()));
            theirOrders.dropIndex("price");
            assertThat(orders.remove(client, 20L * round)).isTrue();
            prices.remove(20L * round);
        }
        assertThat(StructureCheck.findingsIn(store.contents)).isEmpty();
    }

    /** The twin table is written only by transactions. */
    @Test
    void compositeKeysNullsAndManyIndexesEndAsInATransaction() {
        KeyType keyType = KeyType.composite(Layout.parse("symbol:text(11), day:int"));
        Layout layout = Layout.parse("rank:long?, name:text(20)?, filler:bytes(1500)");
        KeyedTable quick = store.keyedTable("quick", keyType, layout);
        KeyedTable twin = store.keyedTable("twin", keyType, layout);
        for (KeyedTable table : List.of(quick, twin)) {
            table.uniqueIndex("rank", "rank desc");
            table.uniqueIndex("both", "name, key.day");
            for (int more = 0; more < 14; more++) {
                table.index("more" + more, more % 2 == 0 ? "name desc, rank" : "key.day");
            }
        }
        Client other = store.connect();
        SplittableRandom random = new SplittableRandom(2);
        for (int call = 0; call < 400; call++) {
            Row key = keyType.newKey("abcdefghijk".substring(random.nextInt(12)), random.nextInt(3));
            Row row = layout.newRow();
            row.setObject(layout.field("rank"), random.nextBoolean() ? null : (Object) random.nextLong(30));
            row.setObject(layout.field("name"), random.nextBoolean() ? null : "n".repeat(random.nextInt(21)));
            if (random.nextInt(5) < 2) {
                assertThat(quick.remove(client, key)).isEqualTo(other.computeBoolean(tx -> tx.remove(twin, key)));
            } else {
                assertThat(isRefused(() -> quick.put(client, key, row)))
                        .isEqualTo(isRefused(
                                () -> other.transact(tx -> tx.upsert(twin, key).copyFrom(row))));
            }
        }
        for (Index index : quick.indexes()) {
            assertThat(rowsOf(index)).isNotEmpty().isEqualTo(rowsOf(twin.index(index.name())));
        }
        assertThat(StructureCheck.findingsIn(store.contents)).isEmpty();
    }

    private List<String> rowsOf(Index index) {
        return client.compute(tx -> {
            List<String> rows = new ArrayList<>();
            for (Scan scan = tx.scan(index); scan.next(); ) {
                rows.add(scan.key() + " " + scan.row());
            }
            return rows;
        });
    }

    private static boolean isRefused(Runnable put) {
        try {
            put.run();
            return false;
        } catch (DuplicateValueException twins) {
            return true;
        }
    }

    private List<Long> keysBy(Comparator<Long> order) {
        return prices.keySet().stream().sorted().sorted(order).toList();
    }

    private static Row order(long price) {
        Row row = ORDER.newRow();
        row.set(PRICE, price);
        row.set(SHARES, (int) (price % 7));
        return row;
    }
}
