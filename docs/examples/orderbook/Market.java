import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.RowQueue;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.TextField;
import io.manyword.Transaction;
import java.time.Duration;
import java.util.function.Predicate;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;

/** All that the processes share. None of them keeps any state of its own, so any can be killed and started again. */
final class Market {
    /** What a trader asks for, and also what came of it. In a trade, {@code other} is the resting order. */
    static final Layout MESSAGE = Layout.parse(
            "kind:text(16), id:long, account:long, side:long, price:long, shares:long, other:long, otherAccount:long");

    static final TextField KIND = MESSAGE.textField("kind");
    static final LongField ID = MESSAGE.longField("id");
    static final LongField ACCOUNT = MESSAGE.longField("account");
    static final LongField SIDE = MESSAGE.longField("side");
    static final LongField PRICE = MESSAGE.longField("price");
    static final LongField SHARES = MESSAGE.longField("shares");
    static final LongField OTHER = MESSAGE.longField("other");
    static final LongField OTHER_ACCOUNT = MESSAGE.longField("otherAccount");

    /** {@code suspendedAfter} is the number of events that the matcher had reported by then, or 0. */
    static final Layout BALANCE = Layout.parse("position:long, cash:long, suspendedAfter:long");

    static final LongField POSITION = BALANCE.longField("position");
    static final LongField CASH = BALANCE.longField("cash");
    static final LongField SUSPENDED_AFTER = BALANCE.longField("suspendedAfter");

    private static final Layout NUMBER = Layout.parse("value:long");
    private static final LongField VALUE = NUMBER.longField("value");

    /** How far each process has come. It changes in the same transaction as the work that it counts. */
    enum Progress {
        SENT,
        REPORTED,
        RECORDED,
        /** A hash of the requests that were sent. */
        FINGERPRINT,
        /** The shares that the oldest request has traded so far. */
        TRADED
    }

    final Book book;

    /** From the gateway to the matcher. */
    final RowQueue requests;

    /** From the matcher to the risk process. */
    final RowQueue events;

    final KeyedTable accounts;

    /** Every event, by its number. */
    final KeyedTable history;

    final Fills fills;

    private final Table progress;
    private final IdleStrategy idle = new BackoffIdleStrategy();

    Market(Store store) {
        book = new Book(store);
        requests = store.queue("requests", MESSAGE, 256);
        events = store.queue("events", MESSAGE, 256);
        accounts = store.keyedTable("accounts", KeyType.LONG, BALANCE);
        history = store.keyedTable("history", KeyType.LONG, MESSAGE);
        progress = store.table("progress", NUMBER, Progress.values().length);
        // Before any process can trade, so that the consumers miss no fill.
        fills = new Fills(store);
    }

    Row account(Transaction tx, long account) {
        return tx.upsert(accounts, account);
    }

    long get(Transaction tx, Progress counter) {
        return tx.row(progress, counter.ordinal()).get(VALUE);
    }

    void set(Transaction tx, Progress counter, long value) {
        tx.row(progress, counter.ordinal()).set(VALUE, value);
    }

    /** Returns the new value. */
    long add(Transaction tx, Progress counter, long amount) {
        return tx.row(progress, counter.ordinal()).add(VALUE, amount);
    }

    /** Commits the step once. While it returns false it changes nothing, and waits until what it read has changed. */
    void take(Client client, Predicate<Transaction> step) throws InterruptedException {
        boolean taken = false;
        while (!taken) {
            taken = client.await(step, Duration.ofMinutes(1), idle);
        }
    }
}
