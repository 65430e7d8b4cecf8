package io.manyword;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;

/** Adds an empty keyed table of orders, and a second opener that stands for another process. */
abstract class IndexFixture extends StoreFixture {
    static final Layout ORDER = Layout.parse("price:long, shares:int, note:text(8)");
    static final LongField PRICE = ORDER.longField("price");
    static final IntField SHARES = ORDER.intField("shares");

    KeyedTable orders;
    KeyedTable theirOrders;
    Client rival;

    @BeforeEach
    final void createOrders() {
        orders = store.keyedTable("orders", KeyType.LONG, ORDER);
        Store theirs = open("bank.mw", options());
        theirOrders = theirs.keyedTable("orders");
        rival = theirs.connect();
    }

    /** Gives each key from {@code first} up to, but not including, {@code end} ten times itself as its price. */
    final void fill(long first, long end) {
        for (long key = first; key < end; key++) {
            put(client, orders, key, 10 * key);
        }
    }

    static void put(Client writer, KeyedTable table, long key, long price) {
        writer.transact(tx -> tx.upsert(table, key).set(PRICE, price));
    }

    /** Its nodes hold four items. */
    static Index tinyIndex(KeyedTable table, String name, boolean unique) {
        return table.index(table.definitionOf(name, "price", unique).withCapacity(4));
    }

    static List<Long> keysOf(Scan scan) {
        List<Long> keys = new ArrayList<>();
        while (scan.next()) {
            keys.add(scan.longKey());
        }
        return keys;
    }

    final List<Long> keys(Index index, UnaryOperator<Scan> range) {
        return client.compute(tx -> keysOf(range.apply(tx.scan(index))));
    }
}
