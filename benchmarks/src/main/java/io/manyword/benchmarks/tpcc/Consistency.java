package io.manyword.benchmarks.tpcc;

import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Checks a database at rest against the twelve conditions of the specification's clause 3.3.2, and two more. The eleventh
 * holds as written only until the first delivery, so deliveries are added to it.
 */
final class Consistency {
    /** The stock has given out what the new orders' lines took. */
    static final int STOCK_MATCHES_LINES = 13;

    /** The database has exactly the orders and payments that the terminals saw commit. */
    static final int NOTHING_LOST = 14;

    /** What is added up over the rows of one warehouse, district, customer or order. */
    private static final class Sums {
        long ytd;
        long districtsYtd;
        long history;
        long nextOrder;
        long lastOrder;
        long orders;
        long firstNew = Long.MAX_VALUE;
        long lastNew;
        long newOrders;
        long linesDeclared;
        long lines;
        long deliveries;
        long deliveredAmount;
        long buyer;
        boolean hasCarrier;
    }

    private final Database database;
    private final Scale scale;
    private final SortedMap<Integer, String> broken = new TreeMap<>();
    private final Map<Long, Sums> warehouses = new HashMap<>();
    private final Map<List<Long>, Sums> districts = new HashMap<>();
    private final Map<List<Long>, Sums> customers = new HashMap<>();
    private final Map<List<Long>, Sums> orders = new HashMap<>();
    private long payments;
    private long unitsUnaccounted;

    private Consistency(Database database, Scale scale) {
        this.database = database;
        this.scale = scale;
    }

    /** The numbers of the conditions that do not hold, each with one place where it fails. */
    static SortedMap<Integer, String> broken(Database database, Scale scale, Tally tally) throws SQLException {
        Consistency check = new Consistency(database, scale);
        check.addUpMoney();
        check.addUpOrders();
        check.checkCustomers();
        check.checkSums(tally);
        return check.broken;
    }

    private void addUpMoney() throws SQLException {
        read(Relation.WAREHOUSE, "w ytd", row -> warehouse(row[0]).ytd = row[1]);
        read(Relation.DISTRICT, "w d ytd next_order", row -> {
            warehouse(row[0]).districtsYtd += row[2];
            district(row).ytd = row[2];
            district(row).nextOrder = row[3];
        });
        read(Relation.HISTORY, "w d c_w c_d c amount", row -> {
            payments++;
            warehouse(row[0]).history += row[5];
            district(row).history += row[5];
            customer(row[2], row[3], row[4]).history += row[5];
        });
    }

    private void addUpOrders() throws SQLException {
        read(Relation.ORDERS, "w d o c carrier lines", row -> {
            Sums district = district(row);
            district.orders++;
            district.lastOrder = Math.max(district.lastOrder, row[2]);
            district.linesDeclared += row[5];
            Sums order = order(row);
            order.buyer = row[3];
            order.hasCarrier = row[4] != Database.NULL;
            order.linesDeclared = row[5];
        });
        read(Relation.NEW_ORDER, "w d o", row -> {
            Sums district = district(row);
            district.newOrders++;
            district.firstNew = Math.min(district.firstNew, row[2]);
            district.lastNew = Math.max(district.lastNew, row[2]);
            order(row).newOrders++;
        });
        read(Relation.ORDER_LINE, "w d o delivered amount quantity", row -> {
            Sums order = order(row);
            boolean delivered = row[3] != Database.NULL;
            district(row).lines++;
            order.lines++;
            require(7, delivered == order.hasCarrier, List.of(row[0], row[1], row[2]));
            customer(row[0], row[1], order.buyer).deliveredAmount += delivered ? row[4] : 0;
            unitsUnaccounted += row[2] > scale.customers() ? row[5] : 0;
        });
        read(Relation.STOCK, "ytd", row -> unitsUnaccounted -= row[0]);
    }

    private void checkCustomers() throws SQLException {
        read(Relation.CUSTOMER, "w d c balance ytd deliveries", row -> {
            Sums customer = customer(row[0], row[1], row[2]);
            List<Long> key = List.of(row[0], row[1], row[2]);
            district(row).deliveries += row[5];
            require(10, row[3] == customer.deliveredAmount - customer.history, key);
            require(12, row[3] + row[4] == customer.deliveredAmount, key);
        });
    }

    private void checkSums(Tally tally) {
        warehouses.forEach((key, sums) -> {
            require(1, sums.ytd == sums.districtsYtd, key);
            require(8, sums.ytd == sums.history, key);
        });
        districts.forEach((key, sums) -> {
            boolean noneNew = sums.newOrders == 0;
            require(2, sums.nextOrder - 1 == sums.lastOrder && (noneNew || sums.lastNew == sums.lastOrder), key);
            require(3, noneNew || sums.lastNew - sums.firstNew + 1 == sums.newOrders, key);
            require(4, sums.linesDeclared == sums.lines, key);
            require(9, sums.ytd == sums.history, key);
            require(11, sums.orders - sums.newOrders == scale.delivered() + sums.deliveries, key);
        });
        orders.forEach((key, sums) -> {
            require(5, sums.hasCarrier == (sums.newOrders == 0), key);
            require(6, sums.linesDeclared == sums.lines, key);
        });
        require(STOCK_MATCHES_LINES, unitsUnaccounted == 0, unitsUnaccounted + " units");
        long loaded = (long) scale.warehouses() * Scale.DISTRICTS * scale.customers();
        Tally found = new Tally(tally.transactions(), orders.size() - loaded, payments - loaded);
        require(NOTHING_LOST, found.equals(tally), found + " instead of " + tally);
    }

    private void require(int condition, boolean holds, Object place) {
        if (!holds) {
            broken.putIfAbsent(condition, place.toString());
        }
    }

    private void read(Relation relation, String columns, Consumer<long[]> action) throws SQLException {
        database.forEach(relation, List.of(columns.split(" ", -1)), action);
    }

    private Sums warehouse(long w) {
        return warehouses.computeIfAbsent(w, absent -> new Sums());
    }

    private Sums district(long[] row) {
        return districts.computeIfAbsent(List.of(row[0], row[1]), absent -> new Sums());
    }

    private Sums customer(long w, long d, long c) {
        return customers.computeIfAbsent(List.of(w, d, c), absent -> new Sums());
    }

    private Sums order(long[] row) {
        return orders.computeIfAbsent(List.of(row[0], row[1], row[2]), absent -> new Sums());
    }
}
