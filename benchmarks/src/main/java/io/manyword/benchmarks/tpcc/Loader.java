package io.manyword.benchmarks.tpcc;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Fills an empty database with the specification's first population. Every contender gets the same rows. */
final class Loader {
    private static final int BATCH_ROWS = 500;
    private static final long DATE = 1_700_000_000_000L;
    private static final long FIRST_PAYMENT = 1_000;

    private final Database database;
    private final Scale scale;
    private final Chance chance;
    private final Map<Relation, List<List<@Nullable Object>>> batches = new EnumMap<>(Relation.class);
    private long historyKey;

    private Loader(Database database, Scale scale) {
        this.database = database;
        this.scale = scale;
        chance = new Chance(scale, -1);
    }

    static void load(Database database, Scale scale) throws SQLException {
        new Loader(database, scale).loadAll();
    }

    private void loadAll() throws SQLException {
        for (int i = 1; i <= scale.items(); i++) {
            add(Relation.ITEM, i, chance.between(1, 10_000), chance.between(100, 10_000), chance.text(14, 24), data());
        }
        for (int w = 1; w <= scale.warehouses(); w++) {
            warehouse(w);
        }
        for (var batch : batches.entrySet()) {
            database.put(batch.getKey(), batch.getValue());
        }
    }

    private void warehouse(int w) throws SQLException {
        long paid = FIRST_PAYMENT * scale.customers();
        add(Relation.WAREHOUSE, w, chance.between(0, 2_000), paid * Scale.DISTRICTS, chance.text(6, 10), address());
        for (int i = 1; i <= scale.items(); i++) {
            List<String> notes = IntStream.range(0, Scale.DISTRICTS)
                    .mapToObj(district -> chance.text(24, 24))
                    .toList();
            add(Relation.STOCK, w, i, chance.between(10, 100), 0, 0, 0, data(), notes);
        }
        for (int d = 1; d <= Scale.DISTRICTS; d++) {
            int tax = chance.between(0, 2_000);
            add(Relation.DISTRICT, w, d, tax, paid, scale.customers() + 1, chance.text(6, 10), address());
            List<Integer> buyers = new ArrayList<>();
            for (int c = 1; c <= scale.customers(); c++) {
                customer(w, d, c);
                buyers.add(c);
            }
            Collections.shuffle(buyers, new Random(chance.between(0, 1 << 30)));
            for (int o = 1; o <= scale.customers(); o++) {
                order(w, d, o, buyers.get(o - 1));
            }
        }
    }

    private void customer(int w, int d, int c) throws SQLException {
        String last = c <= scale.lastNames() ? Chance.lastName(c - 1) : chance.anyLastName(Chance.NAME_SHIFT_OF_LOAD);
        List<?> account = List.of(-FIRST_PAYMENT, FIRST_PAYMENT, 1, 0, chance.between(0, 5_000), 5_000_000, DATE);
        List<?> person = List.of(chance.percent(10) ? "BC" : "GC", chance.text(8, 16), "OE", last, chance.digits(16));
        add(Relation.CUSTOMER, w, d, c, account, person, address(), chance.text(300, Relation.CUSTOMER_DATA_BYTES));
        add(Relation.HISTORY, ++historyKey, w, d, c, w, d, DATE, FIRST_PAYMENT, chance.text(12, 24));
    }

    private void order(int w, int d, int o, int buyer) throws SQLException {
        boolean delivered = o <= scale.delivered();
        int lines = chance.between(5, Request.MAX_LINES);
        add(Relation.ORDERS, w, d, o, buyer, DATE, delivered ? chance.between(1, 10) : null, lines, 1);
        for (int n = 1; n <= lines; n++) {
            int item = chance.between(1, scale.items());
            int amount = delivered ? 0 : chance.between(1, 999_999);
            add(Relation.ORDER_LINE, w, d, o, n, item, w, delivered ? DATE : null, 5, amount, chance.text(24, 24));
        }
        if (!delivered) {
            add(Relation.NEW_ORDER, w, d, o, 0);
        }
    }

    private List<String> address() {
        return List.of(
                chance.text(10, 20),
                chance.text(10, 20),
                chance.text(10, 20),
                chance.text(2, 2),
                chance.digits(4) + "11111");
    }

    private String data() {
        String data = chance.text(26, 50);
        int at = chance.between(0, data.length() - 8);
        return chance.percent(10) ? data.substring(0, at) + "ORIGINAL" + data.substring(at + 8) : data;
    }

    /** A list among the values stands for several columns. */
    private void add(Relation relation, @Nullable Object... values) throws SQLException {
        List<@Nullable Object> row = new ArrayList<>();
        for (Object value : values) {
            if (value instanceof List<?> several) {
                row.addAll(several);
            } else {
                row.add(value);
            }
        }
        List<List<@Nullable Object>> batch = batches.computeIfAbsent(relation, absent -> new ArrayList<>());
        batch.add(row);
        if (batch.size() == BATCH_ROWS) {
            database.put(relation, batch);
            batch.clear();
        }
    }
}
