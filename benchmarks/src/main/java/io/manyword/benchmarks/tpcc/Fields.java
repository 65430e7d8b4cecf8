package io.manyword.benchmarks.tpcc;

import io.manyword.DecimalField;
import io.manyword.IntField;
import io.manyword.LongField;
import io.manyword.TextField;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The fields that Manyword's transactions use. As in the specification, a prefix names the table. */
final class Fields {
    static final DecimalField I_PRICE = Relation.ITEM.value.decimalField("price");
    static final TextField I_NAME = Relation.ITEM.value.textField("name");
    static final TextField I_DATA = Relation.ITEM.value.textField("data");

    static final DecimalField W_TAX = Relation.WAREHOUSE.value.decimalField("tax");
    static final DecimalField W_YTD = Relation.WAREHOUSE.value.decimalField("ytd");
    static final TextField W_NAME = Relation.WAREHOUSE.value.textField("name");
    static final TextField[] W_ADDRESS = texts(Relation.WAREHOUSE, Relation.ADDRESS.stream());

    static final IntField S_QUANTITY = Relation.STOCK.value.intField("quantity");
    static final IntField S_YTD = Relation.STOCK.value.intField("ytd");
    static final IntField S_ORDER_COUNT = Relation.STOCK.value.intField("order_count");
    static final IntField S_REMOTE_COUNT = Relation.STOCK.value.intField("remote_count");
    static final TextField S_DATA = Relation.STOCK.value.textField("data");
    static final TextField[] S_NOTES =
            texts(Relation.STOCK, IntStream.rangeClosed(1, Scale.DISTRICTS).mapToObj(d -> "note" + d));

    static final DecimalField D_TAX = Relation.DISTRICT.value.decimalField("tax");
    static final DecimalField D_YTD = Relation.DISTRICT.value.decimalField("ytd");
    static final IntField D_NEXT_ORDER = Relation.DISTRICT.value.intField("next_order");
    static final TextField D_NAME = Relation.DISTRICT.value.textField("name");
    static final TextField[] D_ADDRESS = texts(Relation.DISTRICT, Relation.ADDRESS.stream());

    static final DecimalField C_BALANCE = Relation.CUSTOMER.value.decimalField("balance");
    static final DecimalField C_YTD = Relation.CUSTOMER.value.decimalField("ytd");
    static final IntField C_PAYMENTS = Relation.CUSTOMER.value.intField("payments");
    static final IntField C_DELIVERIES = Relation.CUSTOMER.value.intField("deliveries");
    static final DecimalField C_DISCOUNT = Relation.CUSTOMER.value.decimalField("discount");
    static final DecimalField C_CREDIT_LIMIT = Relation.CUSTOMER.value.decimalField("credit_limit");
    static final LongField C_SINCE = Relation.CUSTOMER.value.longField("since");
    static final TextField C_CREDIT = Relation.CUSTOMER.value.textField("credit");
    static final TextField C_FIRST = Relation.CUSTOMER.value.textField("first");
    static final TextField C_MIDDLE = Relation.CUSTOMER.value.textField("middle");
    static final TextField C_LAST = Relation.CUSTOMER.value.textField("last");
    static final TextField C_PHONE = Relation.CUSTOMER.value.textField("phone");
    static final TextField C_DATA = Relation.CUSTOMER.value.textField("data");
    static final TextField[] C_ADDRESS = texts(Relation.CUSTOMER, Relation.ADDRESS.stream());

    static final IntField H_C_W = Relation.HISTORY.value.intField("c_w");
    static final IntField H_C_D = Relation.HISTORY.value.intField("c_d");
    static final IntField H_C = Relation.HISTORY.value.intField("c");
    static final IntField H_W = Relation.HISTORY.value.intField("w");
    static final IntField H_D = Relation.HISTORY.value.intField("d");
    static final LongField H_PAID = Relation.HISTORY.value.longField("paid");
    static final DecimalField H_AMOUNT = Relation.HISTORY.value.decimalField("amount");
    static final TextField H_DATA = Relation.HISTORY.value.textField("data");

    static final IntField O_C = Relation.ORDERS.value.intField("c");
    static final LongField O_ENTERED = Relation.ORDERS.value.longField("entered");
    static final IntField O_CARRIER = Relation.ORDERS.value.intField("carrier");
    static final IntField O_LINES = Relation.ORDERS.value.intField("lines");
    static final IntField O_ALL_LOCAL = Relation.ORDERS.value.intField("all_local");

    static final IntField OL_I = Relation.ORDER_LINE.value.intField("i");
    static final IntField OL_SUPPLIER = Relation.ORDER_LINE.value.intField("supplier");
    static final LongField OL_DELIVERED = Relation.ORDER_LINE.value.longField("delivered");
    static final IntField OL_QUANTITY = Relation.ORDER_LINE.value.intField("quantity");
    static final DecimalField OL_AMOUNT = Relation.ORDER_LINE.value.decimalField("amount");
    static final TextField OL_NOTE = Relation.ORDER_LINE.value.textField("note");

    private Fields() {}

    private static TextField[] texts(Relation relation, Stream<String> names) {
        return names.map(relation.value::textField).toArray(TextField[]::new);
    }
}
