import io.manyword.Client;
import io.manyword.Index;
import io.manyword.IndexCursor;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Scan;
import io.manyword.Store;
import io.manyword.Transaction;
import java.util.ArrayList;
import java.util.List;

/**
 * The resting orders of one security: a table keyed by order id, and two indexes that the store keeps up to date.
 *
 * <p>Rows that tie in an index sort by their key. Ids rise with time, so that is the order of arrival.
 */
final class Book {
    static final long BUY = 1;
    static final long SELL = -1;

    private static final Layout LAYOUT = Layout.parse("account:long, side:long, price:long, shares:long");
    private static final LongField ACCOUNT = LAYOUT.longField("account");
    private static final LongField SIDE = LAYOUT.longField("side");
    private static final LongField PRICE = LAYOUT.longField("price");
    private static final LongField SHARES = LAYOUT.longField("shares");

    record Order(long id, long account, long side, long price, long shares) {}

    /** A price, and the shares of all orders that rest at it. */
    record Level(long price, long shares) {}

    private final KeyedTable orders;
    private final Index byPrice;
    private final Index byAccount;

    /** Creates the table and its indexes, or joins them if another process already has. */
    Book(Store store) {
        orders = store.keyedTable("book", KeyType.LONG, LAYOUT);
        byPrice = orders.index("byPrice", "side, price");
        byAccount = orders.index("byAccount", "account");
    }

    void add(Transaction tx, Order order) {
        Row row = tx.upsert(orders, order.id());
        row.set(ACCOUNT, order.account());
        row.set(SIDE, order.side());
        row.set(PRICE, order.price());
        row.set(SHARES, order.shares());
    }

    /** Takes shares off an order, which keeps its place until none are left. */
    void reduce(Transaction tx, Order order, long shares) {
        if (tx.find(orders, order.id()).add(SHARES, -shares) == 0) {
            remove(tx, order);
        }
    }

    void remove(Transaction tx, Order order) {
        tx.remove(orders, order.id());
    }

    /** The order with that id, or null. */
    Order find(Transaction tx, long id) {
        Row row = tx.find(orders, id);
        return row == null ? null : orderOf(id, row);
    }

    /** The oldest order at the side's best price, or null. The best bid is the highest, and the best ask the lowest. */
    Order best(Transaction tx, long side) {
        Scan prices = tx.scan(byPrice).prefix(side);
        Order atBestPrice = first(side == BUY ? prices.reversed() : prices);
        return atBestPrice == null ? null : first(tx.scan(byPrice).prefix(side).prefix(atBestPrice.price()));
    }

    /** The account's oldest order, or null. */
    Order oldestOf(Transaction tx, long account) {
        return first(tx.scan(byAccount).prefix(account));
    }

    /** A transaction can read only so many rows. A cursor has no such limit, but each of its steps is atomic on its own. */
    List<Order> allOf(Client client, long account) {
        List<Order> found = new ArrayList<>();
        for (IndexCursor cursor = byAccount.cursor().prefix(account); cursor.next(client); ) {
            found.add(orderOf(cursor.longKey(), cursor.row()));
        }
        return found;
    }

    /** The side's best level, or null. It uses a cursor, as {@link #allOf} does. */
    Level top(Client client, long side) {
        IndexCursor cursor = byPrice.cursor().prefix(side);
        if (!(side == BUY ? cursor.reversed() : cursor).next(client)) {
            return null;
        }
        long price = cursor.row().get(PRICE);
        long shares = 0;
        do {
            shares += cursor.row().get(SHARES);
        } while (cursor.next(client) && cursor.row().get(PRICE) == price);
        return new Level(price, shares);
    }

    private static Order first(Scan scan) {
        return scan.next() ? orderOf(scan.longKey(), scan.row()) : null;
    }

    private static Order orderOf(long id, Row row) {
        return new Order(id, row.get(ACCOUNT), row.get(SIDE), row.get(PRICE), row.get(SHARES));
    }
}
