package io.manyword.benchmarks.tpcc;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The five transactions as prepared statements. Those that write take the lock as they begin, so none has to start again. */
final class SqliteDatabase implements Database {
    private static final String ADDRESS = String.join(", ", Relation.ADDRESS);
    private static final String OF_DISTRICT = " WHERE w = ? AND d = ?";
    private static final String OF_CUSTOMER = OF_DISTRICT + " AND c = ?";
    private static final String OF_ORDER = OF_DISTRICT + " AND o = ?";

    /** Every statement but those that read stock, which differ by district. */
    private enum Sql {
        BEGIN_READING("BEGIN"),
        BEGIN_WRITING("BEGIN IMMEDIATE"),
        COMMIT("COMMIT"),
        ROLLBACK("ROLLBACK"),
        ORDER_HEAD("SELECT warehouse.tax, district.tax, next_order, discount, last, credit"
                + " FROM warehouse, district, customer WHERE warehouse.w = ?1 AND district.w = ?1 AND district.d = ?2"
                + " AND customer.w = ?1 AND customer.d = ?2 AND c = ?3"),
        COUNT_ORDER("UPDATE district SET next_order = next_order + 1" + OF_DISTRICT),
        ADD_ORDER("INSERT INTO orders VALUES (?, ?, ?, ?, ?, NULL, ?, ?)"),
        ADD_NEW_ORDER("INSERT INTO new_order VALUES (?, ?, ?, 0)"),
        TAKE_STOCK("UPDATE stock SET quantity = ?, ytd = ytd + ?, order_count = order_count + 1,"
                + " remote_count = remote_count + ? WHERE w = ? AND i = ?"),
        ADD_LINE("INSERT INTO order_line VALUES (?, ?, ?, ?, ?, ?, NULL, ?, ?, CAST(? AS TEXT))"),
        PAY_WAREHOUSE("UPDATE warehouse SET ytd = ytd + ? WHERE w = ?"),
        PAY_DISTRICT("UPDATE district SET ytd = ytd + ?" + OF_DISTRICT),
        WAREHOUSE("SELECT name, " + ADDRESS + " FROM warehouse WHERE w = ?"),
        DISTRICT("SELECT name, " + ADDRESS + " FROM district" + OF_DISTRICT),
        NAMESAKES("SELECT c FROM customer INDEXED BY by_name" + OF_DISTRICT + " AND last = ? ORDER BY first"),
        PAYER("SELECT balance, discount, credit_limit, since, first, middle, last, phone, " + ADDRESS
                + ", credit, data FROM customer" + OF_CUSTOMER),
        PAY("UPDATE customer SET balance = balance - ?1, ytd = ytd + ?1, payments = payments + 1" + OF_CUSTOMER),
        PAY_AND_NOTE("UPDATE customer SET balance = balance - ?1, ytd = ytd + ?1, payments = payments + 1, data = ?5"
                + " WHERE w = ?2 AND d = ?3 AND c = ?4"),
        ADD_HISTORY("INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)"),
        BUYER("SELECT balance, first, middle, last FROM customer" + OF_CUSTOMER),
        LATEST_ORDER("SELECT o, entered, carrier FROM orders INDEXED BY by_customer" + OF_CUSTOMER
                + " ORDER BY o DESC LIMIT 1"),
        LINES("SELECT i, supplier, quantity, amount, delivered FROM order_line" + OF_ORDER + " ORDER BY n"),
        OLDEST_NEW_ORDER("SELECT o FROM new_order" + OF_DISTRICT + " ORDER BY o LIMIT 1"),
        REMOVE_NEW_ORDER("DELETE FROM new_order" + OF_ORDER),
        SET_CARRIER("UPDATE orders SET carrier = ?" + OF_ORDER),
        DELIVER_LINES("UPDATE order_line SET delivered = ?" + OF_ORDER),
        CHARGE("UPDATE customer SET deliveries = deliveries + 1,"
                + " balance = balance + (SELECT sum(amount) FROM order_line WHERE w = ?1 AND d = ?2 AND o = ?3)"
                + " WHERE w = ?1 AND d = ?2 AND c = (SELECT c FROM orders WHERE w = ?1 AND d = ?2 AND o = ?3)"),
        NEXT_ORDER("SELECT next_order FROM district" + OF_DISTRICT),
        LOW_STOCK("SELECT count(DISTINCT stock.i) FROM order_line AS line CROSS JOIN stock"
                + " WHERE line.w = ?1 AND d = ?2 AND o >= ?3 AND o < ?4"
                + " AND stock.w = ?1 AND stock.i = line.i AND stock.quantity < ?5");

        final String text;

        Sql(String text) {
            this.text = text;
        }
    }

    private final Sqlite sqlite;
    private final Map<Sql, PreparedStatement> statements = new EnumMap<>(Sql.class);
    private final List<PreparedStatement> supplyByDistrict = new ArrayList<>();
    private final List<Long> namesakes = new ArrayList<>();

    SqliteDatabase(Path file) throws SQLException {
        sqlite = new Sqlite(file);
        for (Sql sql : Sql.values()) {
            statements.put(sql, sqlite.prepare(sql.text));
        }
        for (int d = 1; d <= Scale.DISTRICTS; d++) {
            supplyByDistrict.add(sqlite.prepare("SELECT price, name, item.data, quantity, stock.data, note" + d
                    + " FROM item, stock WHERE item.i = ?2 AND w = ?1 AND stock.i = ?2"));
        }
    }

    @Override
    public void put(Relation relation, List<List<@Nullable Object>> rows) throws SQLException {
        String marks = String.join(", ", Collections.nCopies(relation.columns().size(), "?"));
        update(Sql.BEGIN_WRITING);
        try (PreparedStatement insert =
                sqlite.prepare("REPLACE INTO " + relation.table() + " VALUES (" + marks + ")")) {
            for (List<@Nullable Object> row : rows) {
                for (int i = 0; i < row.size(); i++) {
                    insert.setObject(i + 1, row.get(i));
                }
                insert.executeUpdate();
            }
        }
        update(Sql.COMMIT);
    }

    @Override
    public void forEach(Relation relation, List<String> columns, Consumer<long[]> action) throws SQLException {
        long[] numbers = new long[columns.size()];
        try (PreparedStatement all =
                        sqlite.prepare("SELECT " + String.join(", ", columns) + " FROM " + relation.table());
                ResultSet row = all.executeQuery()) {
            while (row.next()) {
                for (int i = 0; i < numbers.length; i++) {
                    long number = row.getLong(i + 1);
                    numbers[i] = row.wasNull() ? NULL : number;
                }
                action.accept(numbers);
            }
        }
    }

    @Override
    public boolean run(Request request, Screen screen) throws SQLException {
        screen.clear();
        boolean onlyReads = request.kind == Request.Kind.ORDER_STATUS || request.kind == Request.Kind.STOCK_LEVEL;
        update(onlyReads ? Sql.BEGIN_READING : Sql.BEGIN_WRITING);
        boolean commits = true;
        switch (request.kind) {
            case NEW_ORDER -> commits = newOrder(request, screen);
            case PAYMENT -> payment(request, screen);
            case ORDER_STATUS -> orderStatus(request, screen);
            case DELIVERY -> delivery(request, screen);
            case STOCK_LEVEL -> stockLevel(request, screen);
        }
        update(commits ? Sql.COMMIT : Sql.ROLLBACK);
        return commits;
    }

    @Override
    public void close() throws SQLException {
        sqlite.close();
    }

    private boolean newOrder(Request request, Screen screen) throws SQLException {
        int w = request.warehouse;
        int d = request.district;
        long taxes;
        long o;
        long discount;
        try (ResultSet head = one(Sql.ORDER_HEAD, w, d, request.customer)) {
            taxes = head.getLong(1) + screen.show(head.getLong(2));
            o = screen.show(head.getLong(3));
            discount = screen.show(head.getLong(4));
            showTexts(screen, head, 5, 6);
        }
        update(Sql.COUNT_ORDER, w, d);
        update(Sql.ADD_ORDER, w, d, o, request.customer, request.now, request.lines, request.allLocal ? 1 : 0);
        update(Sql.ADD_NEW_ORDER, w, d, o);
        long sum = 0;
        for (int line = 0; line < request.lines; line++) {
            long amount = addLine(request, screen, o, line);
            if (amount < 0) {
                return false;
            }
            sum += amount;
        }
        screen.show(Request.total(sum, discount, screen.show(taxes)));
        return true;
    }

    /** The line's amount, or -1 for an unknown item. */
    private long addLine(Request request, Screen screen, long o, int line) throws SQLException {
        int item = request.items[line];
        int supplier = request.suppliers[line];
        int quantity = request.quantities[line];
        long amount;
        long left;
        byte[] note;
        try (ResultSet supply =
                bind(supplyByDistrict.get(request.district - 1), supplier, item).executeQuery()) {
            if (!supply.next()) {
                return -1;
            }
            amount = screen.show(quantity * screen.show(supply.getLong(1)));
            showTexts(screen, supply, 2, 2);
            left = screen.show(request.stockAfter(line, supply.getInt(4)));
            byte[] itemData = supply.getBytes(3);
            byte[] stockData = supply.getBytes(5);
            screen.show(
                    Screen.isOriginal(itemData, itemData.length) && Screen.isOriginal(stockData, stockData.length)
                            ? 1
                            : 0);
            note = supply.getBytes(6);
        }
        update(Sql.TAKE_STOCK, left, quantity, supplier == request.warehouse ? 0 : 1, supplier, item);
        statement(Sql.ADD_LINE).setBytes(9, note);
        update(Sql.ADD_LINE, request.warehouse, request.district, o, line + 1L, item, supplier, quantity, amount);
        return amount;
    }

    private void payment(Request request, Screen screen) throws SQLException {
        int w = request.warehouse;
        int d = request.district;
        update(Sql.PAY_WAREHOUSE, request.amount, w);
        update(Sql.PAY_DISTRICT, request.amount, w, d);
        int c = chooseCustomer(request, screen);
        Sql pay = Sql.PAY;
        try (ResultSet payer = one(Sql.PAYER, request.customerWarehouse, request.customerDistrict, c)) {
            screen.show(payer.getLong(1) - request.amount);
            showNumbers(screen, payer, 2, 4);
            showTexts(screen, payer, 5, 14);
            if (screen.text[screen.textLength - 2] == 'B') {
                byte[] old = payer.getBytes(15);
                String data = request.noteBefore(c, old, old.length);
                screen.show(data.getBytes(StandardCharsets.ISO_8859_1), 200);
                pay = Sql.PAY_AND_NOTE;
                statement(pay).setString(5, data);
            }
        }
        update(pay, request.amount, request.customerWarehouse, request.customerDistrict, c);
        String district = showPlace(screen, Sql.DISTRICT, w, d);
        statement(Sql.ADD_HISTORY).setString(8, showPlace(screen, Sql.WAREHOUSE, w) + "    " + district);
        update(
                Sql.ADD_HISTORY,
                request.customerWarehouse,
                request.customerDistrict,
                c,
                w,
                d,
                request.now,
                request.amount);
    }

    private void orderStatus(Request request, Screen screen) throws SQLException {
        int c = chooseCustomer(request, screen);
        try (ResultSet buyer = one(Sql.BUYER, request.warehouse, request.district, c)) {
            showNumbers(screen, buyer, 1, 1);
            showTexts(screen, buyer, 2, 4);
        }
        long o;
        try (ResultSet order = one(Sql.LATEST_ORDER, request.warehouse, request.district, c)) {
            o = screen.show(order.getLong(1));
            showNumbers(screen, order, 2, 3);
        }
        try (ResultSet line = query(Sql.LINES, request.warehouse, request.district, o)) {
            while (line.next()) {
                showNumbers(screen, line, 1, 5);
            }
        }
    }

    private void delivery(Request request, Screen screen) throws SQLException {
        int w = request.warehouse;
        for (int d = 1; d <= Scale.DISTRICTS; d++) {
            long o;
            try (ResultSet oldest = query(Sql.OLDEST_NEW_ORDER, w, d)) {
                if (!oldest.next()) {
                    continue;
                }
                o = screen.show(oldest.getLong(1));
            }
            update(Sql.REMOVE_NEW_ORDER, w, d, o);
            update(Sql.SET_CARRIER, request.carrier, w, d, o);
            update(Sql.DELIVER_LINES, request.now, w, d, o);
            update(Sql.CHARGE, w, d, o);
        }
    }

    private void stockLevel(Request request, Screen screen) throws SQLException {
        long next;
        try (ResultSet district = one(Sql.NEXT_ORDER, request.warehouse, request.district)) {
            next = district.getLong(1);
        }
        long first = next - Request.RECENT_ORDERS;
        try (ResultSet low = one(Sql.LOW_STOCK, request.warehouse, request.district, first, next, request.threshold)) {
            showNumbers(screen, low, 1, 1);
        }
    }

    private int chooseCustomer(Request request, Screen screen) throws SQLException {
        if (request.lastName == null) {
            return (int) screen.show(request.customer);
        }
        namesakes.clear();
        statement(Sql.NAMESAKES).setString(3, request.lastName);
        try (ResultSet namesake = query(Sql.NAMESAKES, request.customerWarehouse, request.customerDistrict)) {
            while (namesake.next()) {
                namesakes.add(namesake.getLong(1));
            }
        }
        return (int) screen.show(namesakes.get((namesakes.size() - 1) / 2));
    }

    /** Shows the address of a warehouse or a district, and returns its name. */
    private String showPlace(Screen screen, Sql sql, long... key) throws SQLException {
        try (ResultSet place = one(sql, key)) {
            showTexts(screen, place, 2, 6);
            return new String(place.getBytes(1), StandardCharsets.ISO_8859_1);
        }
    }

    private static void showNumbers(Screen screen, ResultSet row, int first, int last) throws SQLException {
        for (int column = first; column <= last; column++) {
            screen.show(row.getLong(column));
        }
    }

    private static void showTexts(Screen screen, ResultSet row, int first, int last) throws SQLException {
        for (int column = first; column <= last; column++) {
            byte[] text = row.getBytes(column);
            screen.show(text, text.length);
        }
    }

    private void update(Sql sql, long... numbers) throws SQLException {
        bind(statement(sql), numbers).executeUpdate();
    }

    private ResultSet query(Sql sql, long... numbers) throws SQLException {
        return bind(statement(sql), numbers).executeQuery();
    }

    private ResultSet one(Sql sql, long... numbers) throws SQLException {
        ResultSet row = query(sql, numbers);
        if (!row.next()) {
            throw new SQLException("No row answers " + sql.text);
        }
        return row;
    }

    private PreparedStatement statement(Sql sql) {
        return Objects.requireNonNull(statements.get(sql));
    }

    private static PreparedStatement bind(PreparedStatement statement, long... numbers) throws SQLException {
        for (int i = 0; i < numbers.length; i++) {
            statement.setLong(i + 1, numbers[i]);
        }
        return statement;
    }
}
