package io.manyword.benchmarks.tpcc;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.Prefetch;
import io.manyword.Row;
import io.manyword.Scan;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.TextField;
import io.manyword.Transaction;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Nine keyed tables and three indexes, with a journal that is never waited for. An order's lines are found by their keys. Plain tables
 * would be faster, but the specification's clause 1.4.10 forbids finding a row by its position.
 *
 * <p>Each transaction opens last what other processes change most often, which leaves them little time to make it run again.
 */
final class ManywordDatabase implements Database {
    /** Throwing is how a function rolls back. */
    private static final class UnknownItem extends RuntimeException {
        private static final long serialVersionUID = 1;

        UnknownItem() {
            super(null, null, false, false);
        }
    }

    /** A stock level may take several transactions, by clause 2.8.2.3. The private copies of so many orders stay in the cache. */
    private static final int ORDERS_IN_A_STEP = 4;

    private final Store store;
    private final Client client;
    private final Rows items;
    private final Rows warehouses;
    private final Rows stock;
    private final Rows districts;
    private final Rows customers;
    private final Rows history;
    private final Rows orders;
    private final Rows newOrders;
    private final Rows orderLines;
    private final Index customersByName;
    private final Index ordersByCustomer;
    private final Index oldestNewOrders;
    private final byte[] bytes = new byte[Relation.CUSTOMER_DATA_BYTES];
    private final StringBuilder text = new StringBuilder();
    private final int[] recentLines = new int[Request.RECENT_ORDERS];
    private final int[] recentItems = new int[Request.RECENT_ORDERS * Request.MAX_LINES];
    private final long[] amounts = new long[Request.MAX_LINES];
    private final Row[] supplies = new Row[Request.MAX_LINES];

    /** By district: the order that a delivery has found, or zero. */
    private final int[] dueOrders = new int[1 + Scale.DISTRICTS];

    private Request request = new Request();
    private Screen screen = new Screen();

    /** The number of the customer that {@link #chooseCustomer} found. */
    private int chosen;

    /** Of a stock level: the orders that it has yet to look at, and how many of the {@link #recentItems} it has found low. */
    private int nextOrder;

    private int endOfOrders;
    private int low;

    ManywordDatabase(Path file) {
        store = Store.open(
                file,
                StoreOptions.defaults()
                        .preTouch(true)
                        .journal(file.resolveSibling("journal"))
                        .journalWholeRows(false));
        client = store.connect();
        items = new Rows(store, Relation.ITEM);
        warehouses = new Rows(store, Relation.WAREHOUSE);
        stock = new Rows(store, Relation.STOCK);
        districts = new Rows(store, Relation.DISTRICT);
        customers = new Rows(store, Relation.CUSTOMER);
        history = new Rows(store, Relation.HISTORY);
        orders = new Rows(store, Relation.ORDERS);
        newOrders = new Rows(store, Relation.NEW_ORDER);
        orderLines = new Rows(store, Relation.ORDER_LINE);
        customersByName = customers.table.index("by_name", "key.w, key.d, last, first");
        ordersByCustomer = orders.table.index("by_customer", "key.w, key.d, c, key.o");
        oldestNewOrders = newOrders.table.index("oldest", "key");
    }

    @Override
    public void put(Relation relation, List<List<@Nullable Object>> rows) {
        Rows target = new Rows(store, relation);
        client.transact(tx -> rows.forEach(row -> target.put(tx, row)));
    }

    @Override
    public void forEach(Relation relation, List<String> columns, Consumer<long[]> action) {
        new Rows(store, relation).forEach(client, columns, action);
    }

    @Override
    public boolean run(Request next, Screen output) {
        request = next;
        screen = output;
        try {
            client.transact((tx, self) -> self.runIn(tx), this);
            if (next.kind == Request.Kind.STOCK_LEVEL) {
                countLowStock();
            }
            return true;
        } catch (UnknownItem e) {
            return false;
        }
    }

    @Override
    public void close() {
        store.close();
    }

    private void runIn(Transaction tx) {
        screen.clear();
        switch (request.kind) {
            case NEW_ORDER -> newOrder(tx, request.warehouse, request.district);
            case PAYMENT -> payment(tx, request.warehouse, request.district);
            case ORDER_STATUS -> orderStatus(tx, request.warehouse, request.district);
            case DELIVERY -> delivery(tx, request.warehouse);
            case STOCK_LEVEL -> findRecentOrders(tx, request.warehouse, request.district);
        }
    }

    private void newOrder(Transaction tx, int w, int d) {
        Row district = districts.get(tx, w, d);
        long districtTax = screen.show(district.getUnscaled(Fields.D_TAX));
        int o = (int) screen.show(district.add(Fields.D_NEXT_ORDER, 1) - 1L);
        prefetchOrder(tx.prefetch(), w, d, o);
        Row customer = customers.get(tx, w, d, request.customer);
        long discount = screen.show(customer.getUnscaled(Fields.C_DISCOUNT));
        show(customer, Fields.C_LAST);
        show(customer, Fields.C_CREDIT);
        int known = 0;
        while (known < request.lines && takeStock(tx, known)) {
            known++;
        }
        Row order = tx.upsert(orders.table, orders.key(w, d, o));
        order.set(Fields.O_C, request.customer);
        order.set(Fields.O_ENTERED, request.now);
        order.set(Fields.O_LINES, request.lines);
        order.set(Fields.O_ALL_LOCAL, request.allLocal ? 1 : 0);
        tx.upsert(newOrders.table, newOrders.key(w, d, o));
        long sum = 0;
        for (int line = 0; line < known; line++) {
            addLine(tx, line);
            sum += amounts[line];
        }
        long taxes = districtTax + warehouses.get(tx, w).getUnscaled(Fields.W_TAX);
        if (known < request.lines) {
            throw new UnknownItem();
        }
        screen.show(Request.total(sum, discount, screen.show(taxes)));
    }

    private void prefetchOrder(Prefetch ahead, int w, int d, int o) {
        ahead.add(customers.table, customers.key(w, d, request.customer))
                .add(orders.table, orders.key(w, d, o))
                .add(newOrders.table, newOrders.key(w, d, o));
        for (int line = 0; line < request.lines; line++) {
            ahead.add(items.table, request.items[line])
                    .add(stock.table, stock.key(request.suppliers[line], request.items[line]));
        }
        addLines(ahead, w, d, o, request.lines).load();
    }

    /** Leaves the key of {@link #orderLines} on that order. */
    private Prefetch addLines(Prefetch ahead, int w, int d, int o, int lines) {
        orderLines.key(w, d, o);
        for (int n = 1; n <= lines; n++) {
            ahead.add(orderLines.table, orderLines.keyEndingIn(n));
        }
        return ahead;
    }

    /** False for an unknown item. */
    private boolean takeStock(Transaction tx, int line) {
        Row item = tx.find(items.table, request.items[line]);
        if (item == null) {
            return false;
        }
        int quantity = request.quantities[line];
        int supplier = request.suppliers[line];
        amounts[line] = screen.show(quantity * screen.show(item.getUnscaled(Fields.I_PRICE)));
        show(item, Fields.I_NAME);
        Row supply = stock.get(tx, supplier, request.items[line]);
        supply.set(Fields.S_QUANTITY, (int) screen.show(request.stockAfter(line, supply.get(Fields.S_QUANTITY))));
        supply.add(Fields.S_YTD, quantity);
        supply.add(Fields.S_ORDER_COUNT, 1);
        supply.add(Fields.S_REMOTE_COUNT, supplier == request.warehouse ? 0 : 1);
        boolean itemIsBrand = Screen.isOriginal(bytes, read(item, Fields.I_DATA));
        boolean stockIsBrand = Screen.isOriginal(bytes, read(supply, Fields.S_DATA));
        screen.show(itemIsBrand && stockIsBrand ? 1 : 0);
        supplies[line] = supply;
        return true;
    }

    private void addLine(Transaction tx, int line) {
        Row added = tx.upsert(orderLines.table, orderLines.keyEndingIn(line + 1));
        added.set(Fields.OL_I, request.items[line]);
        added.set(Fields.OL_SUPPLIER, request.suppliers[line]);
        added.set(Fields.OL_QUANTITY, request.quantities[line]);
        added.setUnscaled(Fields.OL_AMOUNT, amounts[line]);
        text.setLength(0);
        added.set(Fields.OL_NOTE, supplies[line].appendTo(Fields.S_NOTES[request.district - 1], text));
    }

    private void payment(Transaction tx, int w, int d) {
        Prefetch ahead = tx.prefetch().add(history.table, request.historyKey);
        if (request.lastName == null) {
            ahead.add(
                    customers.table,
                    customers.key(request.customerWarehouse, request.customerDistrict, request.customer));
        }
        ahead.load();
        Row customer = chooseCustomer(tx);
        screen.show(customer.addUnscaled(Fields.C_BALANCE, -request.amount));
        customer.addUnscaled(Fields.C_YTD, request.amount);
        customer.add(Fields.C_PAYMENTS, 1);
        screen.show(customer.getUnscaled(Fields.C_DISCOUNT));
        screen.show(customer.getUnscaled(Fields.C_CREDIT_LIMIT));
        screen.show(customer.get(Fields.C_SINCE));
        showName(customer);
        show(customer, Fields.C_PHONE);
        show(customer, Fields.C_ADDRESS);
        screen.show(bytes, read(customer, Fields.C_CREDIT));
        if (bytes[0] == 'B') {
            customer.set(Fields.C_DATA, request.noteBefore(chosen, bytes, read(customer, Fields.C_DATA)));
            screen.show(bytes, Math.min(200, read(customer, Fields.C_DATA)));
        }
        Row entry = tx.upsert(history.table, request.historyKey);
        entry.set(Fields.H_C_W, request.customerWarehouse);
        entry.set(Fields.H_C_D, request.customerDistrict);
        entry.set(Fields.H_C, chosen);
        entry.set(Fields.H_W, w);
        entry.set(Fields.H_D, d);
        entry.set(Fields.H_PAID, request.now);
        entry.setUnscaled(Fields.H_AMOUNT, request.amount);
        Row district = districts.get(tx, w, d);
        district.addUnscaled(Fields.D_YTD, request.amount);
        show(district, Fields.D_ADDRESS);
        Row warehouse = warehouses.get(tx, w);
        warehouse.addUnscaled(Fields.W_YTD, request.amount);
        show(warehouse, Fields.W_ADDRESS);
        text.setLength(0);
        entry.set(
                Fields.H_DATA,
                district.appendTo(
                        Fields.D_NAME, warehouse.appendTo(Fields.W_NAME, text).append("    ")));
    }

    private void orderStatus(Transaction tx, int w, int d) {
        Row customer = chooseCustomer(tx);
        screen.show(customer.getUnscaled(Fields.C_BALANCE));
        showName(customer);
        Scan latest =
                tx.scan(ordersByCustomer).prefix(w).prefix(d).prefix(chosen).reversed();
        latest.next();
        int o = (int) screen.show(lastKeyPart(latest));
        Row order = latest.row();
        screen.show(order.get(Fields.O_ENTERED));
        screen.show(order.isNull(Fields.O_CARRIER) ? 0 : order.get(Fields.O_CARRIER));
        addLines(tx.prefetch(), w, d, o, order.get(Fields.O_LINES)).load();
        for (int n = 1; n <= order.get(Fields.O_LINES); n++) {
            Row line = orderLines.getEndingIn(tx, n);
            screen.show(line.get(Fields.OL_I));
            screen.show(line.get(Fields.OL_SUPPLIER));
            screen.show(line.get(Fields.OL_QUANTITY));
            screen.show(line.getUnscaled(Fields.OL_AMOUNT));
            screen.show(line.isNull(Fields.OL_DELIVERED) ? 0 : line.get(Fields.OL_DELIVERED));
        }
    }

    private void delivery(Transaction tx, int w) {
        Prefetch ahead = tx.prefetch();
        for (int d = 1; d <= Scale.DISTRICTS; d++) {
            Scan oldest = tx.scan(oldestNewOrders).prefix(w).prefix(d);
            int o = oldest.next() ? (int) screen.show(lastKeyPart(oldest)) : 0;
            dueOrders[d] = o;
            ahead.add(newOrders.table, newOrders.key(w, d, o)).add(orders.table, orders.key(w, d, o));
        }
        ahead.load();
        for (int d = 1; d <= Scale.DISTRICTS; d++) {
            if (dueOrders[d] != 0) {
                deliver(tx, w, d, dueOrders[d]);
            }
        }
    }

    private void deliver(Transaction tx, int w, int d, int o) {
        tx.remove(newOrders.table, newOrders.key(w, d, o));
        Row order = orders.get(tx, w, d, o);
        order.set(Fields.O_CARRIER, request.carrier);
        int lines = order.get(Fields.O_LINES);
        int c = order.get(Fields.O_C);
        addLines(tx.prefetch(), w, d, o, lines)
                .add(customers.table, customers.key(w, d, c))
                .load();
        long sum = 0;
        for (int n = 1; n <= lines; n++) {
            Row line = orderLines.getEndingIn(tx, n);
            line.set(Fields.OL_DELIVERED, request.now);
            sum += line.getUnscaled(Fields.OL_AMOUNT);
        }
        Row customer = customers.get(tx, w, d, c);
        customer.addUnscaled(Fields.C_BALANCE, sum);
        customer.add(Fields.C_DELIVERIES, 1);
    }

    private void findRecentOrders(Transaction tx, int w, int d) {
        endOfOrders = districts.get(tx, w, d).get(Fields.D_NEXT_ORDER);
        nextOrder = Math.max(1, endOfOrders - Request.RECENT_ORDERS);
        Prefetch ahead = tx.prefetch();
        for (int o = nextOrder; o < endOfOrders; o++) {
            ahead.add(orders.table, orders.key(w, d, o));
        }
        ahead.load();
        for (int o = nextOrder; o < endOfOrders; o++) {
            recentLines[o % Request.RECENT_ORDERS] = orders.get(tx, w, d, o).get(Fields.O_LINES);
        }
    }

    /** Adds the low items of the next few orders to the {@link #recentItems}, and returns how many those then have. */
    private int findLowItems(Transaction tx, int w, int d) {
        int end = Math.min(endOfOrders, nextOrder + ORDERS_IN_A_STEP);
        Prefetch ahead = tx.prefetch();
        for (int o = nextOrder; o < end; o++) {
            addLines(ahead, w, d, o, recentLines[o % Request.RECENT_ORDERS]);
        }
        ahead.load();
        int count = low;
        for (int o = nextOrder; o < end; o++) {
            orderLines.key(w, d, o);
            for (int n = 1; n <= recentLines[o % Request.RECENT_ORDERS]; n++) {
                recentItems[count] = orderLines.getEndingIn(tx, n).get(Fields.OL_I);
                ahead.add(stock.table, stock.key(w, recentItems[count++]));
            }
        }
        ahead.load();
        int found = low;
        for (int i = low; i < count; i++) {
            if (stock.get(tx, w, recentItems[i]).get(Fields.S_QUANTITY) < request.threshold) {
                recentItems[found++] = recentItems[i];
            }
        }
        return found;
    }

    private void countLowStock() {
        for (low = 0; nextOrder < endOfOrders; nextOrder += ORDERS_IN_A_STEP) {
            low = (int) client.computeLong(
                    (tx, self) -> self.findLowItems(tx, self.request.warehouse, self.request.district), this);
        }
        Arrays.sort(recentItems, 0, low);
        int distinct = 0;
        for (int i = 0; i < low; i++) {
            distinct += i == 0 || recentItems[i] != recentItems[i - 1] ? 1 : 0;
        }
        screen.show(distinct);
    }

    private Row chooseCustomer(Transaction tx) {
        String name = request.lastName;
        if (name == null) {
            chosen = (int) screen.show(request.customer);
            return customers.get(tx, request.customerWarehouse, request.customerDistrict, chosen);
        }
        // The second scan takes one step for every two of the first, and so ends in the middle.
        Scan all = namesakes(tx, name);
        Scan middle = namesakes(tx, name);
        for (int seen = 0; all.next(); seen++) {
            if (seen % 2 == 0) {
                middle.next();
            }
        }
        chosen = (int) screen.show(lastKeyPart(middle));
        return middle.row();
    }

    private Scan namesakes(Transaction tx, String name) {
        return tx.scan(customersByName)
                .prefix(request.customerWarehouse)
                .prefix(request.customerDistrict)
                .prefix(name);
    }

    private static int lastKeyPart(Scan scan) {
        return (Integer) Objects.requireNonNull(((List<?>) scan.key()).get(2));
    }

    private int read(Row row, TextField field) {
        return row.read(field, 0, bytes, 0, bytes.length);
    }

    private void showName(Row customer) {
        show(customer, Fields.C_FIRST);
        show(customer, Fields.C_MIDDLE);
        show(customer, Fields.C_LAST);
    }

    private void show(Row row, TextField[] fields) {
        for (TextField field : fields) {
            show(row, field);
        }
    }

    private void show(Row row, TextField field) {
        screen.textLength += row.read(field, 0, screen.text, screen.textLength, field.capacity());
    }
}
