package io.manyword;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A new store with a journal, a table to follow and a table to act on. */
@Timeout(90)
abstract class FeedFixture {
    static final Layout NUMBER = Layout.parse("n:long");
    static final LongField N = NUMBER.longField("n");
    static final FeedOptions EARLY = FeedOptions.defaults().beforeDurable();
    static final FeedOptions EVENTS = EARLY.only("events");

    static final int READS = 2_000;

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final Layout WIDE = Layout.parse("n:long, filler:bytes(65000)");

    @TempDir
    Path directory;

    Path path;
    Path journal;
    Store store;
    Client client;
    Table events;
    Table totals;

    @BeforeEach
    final void open() {
        path = directory.resolve("store.mw");
        journal = directory.resolve("journal");
        store = Store.open(path, StoreOptions.defaults().journal(journal).checkpointBytes(1 << 20));
        client = store.connect();
        events = store.table("events", NUMBER, 4);
        totals = store.table("totals", NUMBER, 4);
    }

    @AfterEach
    final void close() {
        store.close();
    }

    final void publish(long... numbers) {
        for (long number : numbers) {
            client.transact(tx -> tx.row(events, 0).set(N, number));
        }
    }

    /** Lets the journal grow by about so many MiB with commits to another table, and checkpoints after each. */
    final void churn(int mebibytes) {
        Table wide = store.table("wide", WIDE, 1);
        for (int round = 0; round < mebibytes; round++) {
            for (int i = 0; i < 16; i++) {
                client.transact(tx -> tx.row(wide, 0).add(WIDE.longField("n"), 1));
            }
            store.durability.journal("a test").checkpoint();
        }
    }

    /** Runs the work, and then recovers the store from the journal as it was before. */
    final void loseInPowerCut(Runnable work) throws IOException {
        store.close();
        Path disk = Mishaps.copyTree(journal, directory.resolve("disk"));
        open();
        work.run();
        store.close();
        Files.delete(path);
        try (Stream<Path> files = Files.list(journal)) {
            for (Path file : files.toList()) {
                Files.delete(file);
            }
        }
        Files.delete(journal);
        Files.move(disk, journal);
        open();
    }

    static List<Long> numbersIn(ChangeFeed feed) {
        List<Long> numbers = new ArrayList<>();
        int changes = 1;
        while (changes > 0) {
            changes = feed.poll(change -> numbers.add(change.row().get(N)));
        }
        return numbers;
    }

    /** What the reader allocates for each commit when it keeps up, rounded down. Writing the journal is left out. */
    final long bytesPerRead(Runnable write, Runnable read) {
        long bytes = 0;
        for (int call = -READS; call < READS; call++) {
            if (call % (READS / 2) == 0) {
                store.sync();
            }
            write.run();
            long before = THREADS.getCurrentThreadAllocatedBytes();
            read.run();
            bytes += call < 0 ? 0 : THREADS.getCurrentThreadAllocatedBytes() - before;
        }
        return bytes / READS;
    }

    static void assertRefused(Class<? extends Throwable> type, ThrowingCallable call, String... phrases) {
        assertThatThrownBy(call).isInstanceOf(type).hasMessageContainingAll(phrases);
    }
}
