package io.manyword.cli.demo;

import io.manyword.Client;
import io.manyword.IntField;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.Transaction;
import java.util.function.Predicate;

/**
 * The demo's tables, as one process sees them.
 *
 * <p>The payments of all repeats are numbered from 0 and dealt round into lanes. A lane's row counts the payments
 * applied from it, and so tells which is next. That count rises in the transaction that moves the money. Nothing else
 * makes a payment happen exactly once: any worker may serve any lane, and none remembers anything.
 */
final class Ledger implements AutoCloseable {
    private static final Layout ACCOUNT = Layout.parse("balance:long, updates:long");
    private static final LongField BALANCE = ACCOUNT.longField("balance");
    private static final LongField UPDATES = ACCOUNT.longField("updates");

    private static final Layout PAYMENT = Layout.parse("from:int, to:int, amount:long");
    private static final IntField FROM = PAYMENT.intField("from");
    private static final IntField TO = PAYMENT.intField("to");
    private static final LongField AMOUNT = PAYMENT.longField("amount");

    private static final Layout NUMBER = Layout.parse("value:long");
    private static final LongField VALUE = NUMBER.longField("value");

    private final Client client;
    private final Table accounts;
    private final Table payments;
    private final Table lanes;
    private final Table released;
    private final Table arrivals;

    // The arguments of applyNext are fields, so that a payment allocates nothing.
    private final Predicate<Transaction> applyNext = this::applyNext;
    private int lane;
    private long limit;

    /** Joins the tables that {@link #create} made. */
    Ledger(Store store) {

        accounts = store.table("accounts");
        payments = store.table("payments");
        lanes = store.table("lanes");
        released = store.table("released");
        arrivals = store.table("arrivals");
        client = store.connect();
    }

    static Ledger create(Store store, Payments payments, int workers) {
        store.table("accounts", ACCOUNT, payments.parties().size());
        store.table("payments", PAYMENT, payments.count());
        store.table("lanes", NUMBER, workers);
        store.table("released", NUMBER, 1);
        store.table("arrivals", NUMBER, workers);
        return new Ledger(store);
    }

    void record(long index, int from, int to, long amount) {
        client.transact(tx -> {
            Row payment = tx.row(payments, index);
            payment.set(FROM, from);
            payment.set(TO, to);
            payment.set(AMOUNT, amount);
        });
    }

    /** Lets the workers apply the payments that are numbered below {@code count}. */
    void release(long count) {
        client.transact(tx -> tx.row(released, 0).set(VALUE, count));
    }

    long released() {
        return client.get(released, 0, VALUE);
    }

    /** Applies up to {@code most} released payments from a lane, each in a transaction, and returns how many. */
    int apply(int fromLane, int most) {
        lane = fromLane;
        limit = released();
        int done = 0;
        while (done < most && client.computeBoolean(applyNext)) {
            done++;
        }
        return done;
    }

    /** Reads the lanes one by one. They only rise, so the sum is one that was true at some time during the call. */
    long applied() {
        long sum = 0;
        for (int each = 0; each < lanes(); each++) {
            sum += client.get(lanes, each, VALUE);
        }
        return sum;
    }

    int lanes() {
        return (int) lanes.size();
    }

    /** Tells the parent that the worker with this serial number is at work. */
    void arrive(int seat, long serial) {
        client.transact(tx -> tx.row(arrivals, seat).set(VALUE, serial));
    }

    boolean hasArrived(int seat, long serial) {
        return client.get(arrivals, seat, VALUE) == serial;
    }

    long balance(Party party) {
        return client.get(accounts, party.row, BALANCE);
    }

    long updates(Party party) {
        return client.get(accounts, party.row, UPDATES);
    }

    @Override
    public void close() {
        client.close();
    }

    private boolean applyNext(Transaction tx) {
        Row progress = tx.row(lanes, lane);
        long number = progress.get(VALUE) * lanes.size() + lane;
        if (number >= limit) {
            return false;
        }
        Row payment = tx.row(payments, number % payments.size());
        post(tx.row(accounts, payment.get(FROM)), -payment.get(AMOUNT));
        post(tx.row(accounts, payment.get(TO)), payment.get(AMOUNT));
        progress.add(VALUE, 1);
        return true;
    }

    private static void post(Row account, long change) {
        account.add(BALANCE, change);
        account.add(UPDATES, 1);
    }
}
