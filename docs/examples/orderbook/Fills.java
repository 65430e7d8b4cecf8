import io.manyword.ChangeView;
import io.manyword.Client;
import io.manyword.ConsumerInfo;
import io.manyword.FeedConsumer;
import io.manyword.FeedOptions;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.Transaction;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.IdleStrategy;

/**
 * Two consumers of the change feed, which each get every fill exactly once. The tape adds up what has traded, and the biller
 * charges fees. Neither takes anything from the queue of events, so they hold up nobody, and may run at any time.
 */
final class Fills {
    private static final List<String> CONSUMERS = List.of("tape", "biller");
    private static final FeedOptions EVENTS =
            FeedOptions.defaults().only("events").beforeDurable();

    private static final Layout TAPE = Layout.parse("trades:long, shares:long, last:long");
    private static final LongField TRADES = TAPE.longField("trades");
    private static final LongField SHARES = TAPE.longField("shares");
    private static final LongField LAST = TAPE.longField("last");
    private static final Layout BILL = Layout.parse("cents:long");
    private static final LongField CENTS = BILL.longField("cents");

    private final Store store;
    private final Table tape;
    private final KeyedTable bills;
    private final IdleStrategy idle = new BackoffIdleStrategy();

    /** Creates the consumers that do not exist yet. From then on the journal is kept for them. */
    Fills(Store store) {
        this.store = store;
        tape = store.table("tape", TAPE, 1);
        bills = store.keyedTable("bills", KeyType.LONG, BILL);
        List<String> known = store.consumers().stream().map(ConsumerInfo::name).toList();
        for (String name : CONSUMERS) {
            if (!known.contains(name)) {
                store.consumer(name, EVENTS).close();
            }
        }
    }

    void runTape() throws InterruptedException {
        consume("tape", (tx, fill) -> {
            Row totals = tx.row(tape, 0);
            totals.add(TRADES, 1);
            totals.add(SHARES, fill.get(Market.SHARES));
            totals.set(LAST, fill.get(Market.PRICE));
        });
    }

    /** The account of the incoming order pays a cent for each share. */
    void runBiller() throws InterruptedException {
        consume(
                "biller",
                (tx, fill) -> tx.upsert(bills, fill.get(Market.ACCOUNT)).add(CENTS, fill.get(Market.SHARES)));
    }

    /** Waits until both have caught up. */
    void report(Client client, PrintStream out) throws InterruptedException {
        while (store.consumers().stream().anyMatch(consumer -> consumer.lagBytes() > 0)) {
            Thread.sleep(20);
        }
        out.println(client.<String>compute(tx -> {
            Row totals = tx.row(tape, 0);
            return totals.get(TRADES) + " trades of " + totals.get(SHARES) + " shares, the last at " + totals.get(LAST);
        }));
        Map<Long, Long> fees = new TreeMap<>();
        for (KeyedCursor bill = bills.cursor(); bill.next(client); ) {
            fees.put(bill.longKey(), bill.row().get(CENTS));
        }
        fees.forEach((account, cents) -> out.println("account " + account + " owes " + cents + " in fees"));
    }

    /** The action commits together with the consumer's position, so a kill neither loses a fill nor repeats one. */
    private void consume(String name, BiConsumer<Transaction, Row> action) throws InterruptedException {
        BiConsumer<Transaction, ChangeView> handler = (tx, change) -> {
            if (change.hasRow() && change.row().get(Market.KIND).equals("traded")) {
                action.accept(tx, change.row());
            }
        };
        try (FeedConsumer consumer = store.consumer(name, EVENTS)) {
            while (true) {
                consumer.await(Duration.ofMinutes(1), idle);
                consumer.process(handler);
            }
        }
    }
}
