package io.manyword.benchmarks.index;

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
import java.nio.file.Path;

/**
 * One keyed table with one index, shaped as in {@link LmdbBook}. The level sorts each side's best price first, and the index holds the shares,
 * so a quote needs no row.
 */
final class ManywordBook implements Book {
    private static final Layout ORDER = Layout.parse("level:long, shares:long");
    private static final LongField LEVEL = ORDER.longField("level");
    private static final LongField SHARES = ORDER.longField("shares");

    private final Store store;
    private final Client client;
    private final KeyedTable orders;
    private final Index book;
    private Message message = Message.reduction(0, 0);

    ManywordBook(Path file) {
        store = Store.open(file, StoreOptions.defaults().preTouch(true));
        client = store.connect();
        orders = store.keyedTable("orders", KeyType.LONG, ORDER);
        book = orders.index("book", "level, key, shares");
    }

    @Override
    public long apply(Message next) {
        message = next;
        return client.computeLong((tx, self) -> self.applyIn(tx), this);
    }

    @Override
    public void close() {
        store.close();
    }

    private long applyIn(Transaction tx) {
        Row order = tx.upsert(orders, message.order());
        if (message.adds()) {
            order.set(LEVEL, message.side() == Message.BUY ? -message.price() : message.price());
            order.set(SHARES, message.shares());
        } else if (order.add(SHARES, -message.shares()) <= 0) {
            tx.remove(orders, message.order());
        }
        return 3 * best(tx.scan(book).before(0)) + best(tx.scan(book).after(0));
    }

    private static long best(Scan side) {
        if (!side.next()) {
            return 0;
        }
        long level = side.get(LEVEL);
        long shares = 0;
        do {
            shares += side.get(SHARES);
        } while (side.next() && side.get(LEVEL) == level);
        return Book.quote(Math.abs(level), shares);
    }
}
