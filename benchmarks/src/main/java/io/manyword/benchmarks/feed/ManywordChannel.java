package io.manyword.benchmarks.feed;

import io.manyword.ChangeFeed;
import io.manyword.ChangeView;
import io.manyword.Client;
import io.manyword.FeedConsumer;
import io.manyword.FeedOptions;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** A message is a commit to one row of a store with a journal, and is read before it is durable. */
final class ManywordChannel extends Channel {
    private static final Layout MESSAGE = Layout.parse("a:long, b:long, c:long, d:long");
    private static final LongField A = MESSAGE.longField("a");
    private static final LongField B = MESSAGE.longField("b");
    private static final LongField C = MESSAGE.longField("c");
    private static final LongField D = MESSAGE.longField("d");
    private static final FeedOptions MESSAGES =
            FeedOptions.defaults().beforeDurable().only("messages");

    private final Store store;
    private final Client client;
    private final Table messages;
    private final Table totals;
    private final ChangeFeed feed;
    private final Consumer<Transaction> writing = this::write;
    private final Consumer<ChangeView> reading = this::read;
    private final BiConsumer<Transaction, ChangeView> acting = this::act;
    private long outgoing;

    ManywordChannel(Path file) {
        store = Store.open(file, StoreOptions.defaults().journal(file.resolveSibling("journal")));
        client = store.connect();
        messages = store.table("messages", MESSAGE, 1);
        totals = store.table("totals", MESSAGE, 1);
        feed = store.changes(MESSAGES);
    }

    @Override
    public void publish(long number) {
        outgoing = number;
        client.transact(writing);
    }

    @Override
    public boolean poll() {
        return feed.poll(reading) > 0;
    }

    @Override
    public void close() {
        feed.close();
        store.close();
    }

    FeedConsumer consumer() {
        return store.consumer("benchmark", MESSAGES);
    }

    /** Reads messages in one transaction, which also counts them. */
    boolean process(FeedConsumer consumer, boolean singly) {
        return singly ? consumer.process(1, acting) > 0 : consumer.process(acting);
    }

    private void write(Transaction tx) {
        Row row = tx.row(messages, 0);
        row.set(A, outgoing);
        row.set(B, outgoing + 1);
        row.set(C, outgoing + 2);
        row.set(D, outgoing + 3);
    }

    private void read(ChangeView change) {
        Row row = change.row();
        receive(row.get(A), row.get(B), row.get(C), row.get(D));
    }

    private void act(Transaction tx, ChangeView change) {
        Row total = tx.row(totals, 0);
        if (total.add(A, 1) != change.row().get(B)) {
            throw new IllegalStateException("The consumer got " + change + " as message " + total.get(A));
        }
    }

    long processed() {
        return client.get(totals, 0, A);
    }
}
