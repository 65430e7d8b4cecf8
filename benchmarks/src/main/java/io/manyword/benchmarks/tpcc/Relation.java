package io.manyword.benchmarks.tpcc;

import io.manyword.Field;
import io.manyword.Layout;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The nine tables, with the same columns for every contender. Dates are in milliseconds, and decimals are passed unscaled. */
@SuppressWarnings("ImmutableEnumChecker") // A layout never changes.
enum Relation {
    ITEM("i:long", "image:int, price:decimal(2), name:text(24), data:text(50)"),
    WAREHOUSE("w:long", "tax:decimal(4), ytd:decimal(2), name:text(10), " + address()),
    STOCK(
            "w:int, i:int",
            "quantity:int, ytd:int, order_count:int, remote_count:int, data:text(50), " + districtNotes()),
    DISTRICT("w:int, d:int", "tax:decimal(4), ytd:decimal(2), next_order:int, name:text(10), " + address()),
    CUSTOMER(
            "w:int, d:int, c:int",
            "balance:decimal(2), ytd:decimal(2), payments:int, deliveries:int, discount:decimal(4),"
                    + " credit_limit:decimal(2), since:long, credit:text(2), first:text(16), middle:text(2),"
                    + " last:text(16), phone:text(16), " + address() + ", data:text(500)"),
    /** The specification gives it no key, so any unused number will do. */
    HISTORY("h:long", "c_w:int, c_d:int, c:int, w:int, d:int, paid:long, amount:decimal(2), data:text(24)"),
    ORDERS("w:int, d:int, o:int", "c:int, entered:long, carrier:int?, lines:int, all_local:int"),
    /** A layout needs a field, and the specification has none here beyond the key. */
    NEW_ORDER("w:int, d:int, o:int", "unused:int"),
    ORDER_LINE(
            "w:int, d:int, o:int, n:int",
            "i:int, supplier:int, delivered:long?, quantity:int, amount:decimal(2), note:text(24)");

    static final List<String> ADDRESS = List.of("street1", "street2", "city", "state", "zip");
    static final int CUSTOMER_DATA_BYTES = 500;

    final Layout key;
    final Layout value;

    Relation(String key, String value) {
        this.key = Layout.parse(key);
        this.value = Layout.parse(value);
    }

    String table() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Those of the key come first. */
    List<Field> columns() {
        return Stream.concat(key.fields().stream(), value.fields().stream()).toList();
    }

    boolean hasCompositeKey() {
        return key.fields().size() > 1;
    }

    private static String address() {
        return "street1:text(20), street2:text(20), city:text(20), state:text(2), zip:text(9)";
    }

    private static String districtNotes() {
        return IntStream.rangeClosed(1, Scale.DISTRICTS)
                .mapToObj(district -> "note" + district + ":text(24)")
                .collect(Collectors.joining(", "));
    }
}
