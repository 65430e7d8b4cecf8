package io.manyword.benchmarks.tpcc;

import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** The input of one transaction, and the rules of business that all contenders share. A {@link Terminal} refills it. */
final class Request {
    static final int MAX_LINES = 15;

    /** How many of a district's latest orders a stock level looks at. */
    static final int RECENT_ORDERS = 20;

    enum Kind {
        NEW_ORDER,
        PAYMENT,
        ORDER_STATUS,
        DELIVERY,
        STOCK_LEVEL
    }

    final int[] items = new int[MAX_LINES];
    final int[] suppliers = new int[MAX_LINES];
    final int[] quantities = new int[MAX_LINES];
    Kind kind = Kind.NEW_ORDER;
    long now;
    int warehouse;
    int district;
    int customerWarehouse;
    int customerDistrict;
    int customer;

    /** If there is one, it chooses the customer: the middle one of that name, by first name. */
    @Nullable
    String lastName;

    int lines;
    boolean allLocal;
    long amount;
    long historyKey;
    int carrier;
    int threshold;

    int stockAfter(int line, int inStock) {
        int left = inStock - quantities[line];
        return left >= 10 ? left : left + 91;
    }

    /** From the sum of the lines in cents, and from rates in ten-thousandths. */
    static long total(long sum, long discount, long taxes) {
        return sum * (10_000 - discount) * (10_000 + taxes) / 100_000_000;
    }

    /** The new data of a customer with bad credit: this payment, and then as much of the old data as fits. */
    String noteBefore(int payer, byte[] data, int length) {
        String note = payer + " " + customerDistrict + " " + customerWarehouse + " " + district + " " + warehouse + " "
                + amount + " ";
        int kept = Math.min(length, Relation.CUSTOMER_DATA_BYTES - note.length());
        return note + new String(data, 0, kept, StandardCharsets.ISO_8859_1);
    }
}
