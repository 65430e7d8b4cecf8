package io.manyword.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.FeedOptions;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.TransactionTooLargeException;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Transactions that a heap of 128 MB cannot hold, and one with a long journal record that it can, also in feeds. */
class SmallHeapTest {
    private static final Layout NARROW = Layout.parse("n:long");
    private static final Layout WIDE = Layout.parse("n:long, rest:bytes(8000)");
    private static final LongField N = WIDE.longField("n");

    @Test
    void refusesWhatDoesNotFitAndGivesTheHeapBack(@TempDir Path directory) {
        try (ChildJvm child = ChildJvm.start(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeapTest.class.getName(),
                directory.toString()))) {
            assertThat(child.readLine())
                    .contains("needs more of the Java heap", "-Xmx")
                    .doesNotContain("less was free");
            assertThat(child.readLine()).contains("needs more of the Java heap");
            assertThat(child.readLine()).contains("needs more of the Java heap", "less was free");
            child.expect("committed");
            child.expect("1000");
            child.expect("1000");
            assertThat(Integer.parseInt(child.readLine())).as("MiB of heap").isLessThan(20);
            child.finish();
        }
    }

    public static void main(String[] arguments) {
        StoreOptions options = StoreOptions.defaults().journal(Path.of(arguments[0], "journal"));
        try (Store store = Store.open(Path.of(arguments[0], "small.mw"), options);
                Client client = store.connect()) {
            Table narrow = store.table("narrow", NARROW, 1_000_000);
            Table wide = store.table("wide", WIDE, 9_000);
            Consumer<Transaction> readAll = tx -> LongStream.range(0, 1_000_000).forEach(row -> tx.row(narrow, row));
            attempt(client, readAll);
            attempt(client, tx -> write(tx, wide, 9_000));
            long[][] applicationData = new long[1_000][10_000];
            attempt(client, readAll);
            Reference.reachabilityFence(applicationData);
            applicationData = null;
            attempt(client, tx -> write(tx, wide, 3_000));
            store.sync();
            try (ChangeFeed early = store.changes(FeedOptions.defaults().beforeDurable());
                    ChangeFeed durable = store.changes(FeedOptions.defaults())) {
                client.transact(tx -> write(tx, wide, 1_000));
                System.out.println(drain(early));
                store.sync();
                System.out.println(drain(durable));
                System.gc();
                System.out.println(
                        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20);
            }
        }
    }

    private static int drain(ChangeFeed feed) {
        int changes = 0;
        for (int more = 1; more > 0; changes += more) {
            more = feed.poll(change -> {});
        }
        return changes;
    }

    private static void write(Transaction tx, Table table, int rows) {
        LongStream.range(0, rows).forEach(row -> tx.row(table, row).add(N, 1));
    }

    private static void attempt(Client client, Consumer<Transaction> function) {
        try {
            client.transact(function);
            System.out.println("committed");
        } catch (TransactionTooLargeException e) {
            System.out.println(e.getMessage());
        }
    }
}
