package io.manyword.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.InvalidStoreException;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.NotPrimaryException;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.TextField;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.agrona.CloseHelper;
import org.apache.ratis.util.FileUtils;

/** The application beside one node of the soak. It tries to write all the time, and notes what is confirmed to it. */
final class SoakWriter implements Runnable {
    private static final Layout NUMBER = Layout.parse("value:long");
    private static final LongField VALUE = NUMBER.longField("value");
    private static final Layout ENTRY = Layout.parse("token:long, note:text");
    private static final LongField TOKEN = ENTRY.longField("token");
    private static final TextField NOTE = ENTRY.textField("note");

    /** What all writers have been told: the token of each confirmed commit by its number, and who confirmed in each term. */
    static final class Confirmations {
        final Map<Long, Long> tokens = new ConcurrentHashMap<>();
        final Map<Long, String> primaries = new ConcurrentHashMap<>();
        final Queue<Throwable> violations = new ConcurrentLinkedQueue<>();
    }

    volatile boolean resting;
    volatile long lastConfirmedStart = System.nanoTime();
    private final String id;
    private final Path path;
    private final Confirmations confirmations;
    private Store store;

    SoakWriter(String id, Path path, Confirmations confirmations) {
        this.id = id;
        this.path = path;
        this.confirmations = confirmations;
    }

    /** Fails if the store lacks a commit that was confirmed anywhere. */
    static void checkHasAll(Store store, Map<Long, Long> tokens) {
        KeyedTable entries = store.keyedTable("entries");
        try (Client client = store.connect()) {
            tokens.forEach((number, token) -> assertThat(entries.get(client, number, TOKEN, 0))
                    .as("the confirmed commit %d in %s", number, store)
                    .isEqualTo(token));
        }
    }

    /** Opened again if it has been replaced. */
    synchronized Store store() {
        try {
            if (store != null) {
                store.counters();
                return store;
            }
        } catch (InvalidStoreException replaced) {
            store = null;
        }
        store = Store.open(path, StoreOptions.defaults().mustExist(true));
        return store;
    }

    /** Deletes the node's whole directory, between two writes. */
    synchronized void wipe() throws IOException {
        CloseHelper.quietClose(store);
        store = null;
        FileUtils.deleteFully(path.getParent());
    }

    @Override
    public void run() {
        while (true) {
            try {
                writeUnlessResting();
            } catch (NotPrimaryException | InvalidStoreException expected) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
            } catch (RuntimeException | Error e) {
                confirmations.violations.add(e);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(resting ? 20 : 10));
        }
    }

    private synchronized void writeUnlessResting() {
        if (!resting && Files.exists(path)) {
            writeAndConfirm(store());
        }
    }

    /** It does not ask whether its store is the primary, so that a deposed one gets commits too. */
    private void writeAndConfirm(Store target) {
        long start = System.nanoTime();
        long term = target.replication().term();
        Table counter = target.table("counter", NUMBER, 1);
        KeyedTable entries = target.keyedTable("entries", KeyType.LONG, ENTRY);
        entries.index("by token", "token");
        Map<Long, Long> made = new HashMap<>();
        for (int i = 0; i < 3; i++) {
            long token = ThreadLocalRandom.current().nextLong() | 1;
            made.put(
                    target.compute(tx -> {
                        long number = tx.row(counter, 0).add(VALUE, 1);
                        Row entry = tx.upsert(entries, number);
                        entry.set(TOKEN, token);
                        entry.set(NOTE, id.repeat((int) (token & 255)));
                        return number;
                    }),
                    token);
        }
        if (target.awaitReplicated(Duration.ofMillis(200))) {
            made.forEach((number, token) -> assertThat(confirmations.tokens.put(number, token))
                    .as("an earlier confirmation of commit %d", number)
                    .isNull());
            if (target.replication().term() == term) {
                assertThat(confirmations.primaries.computeIfAbsent(term, unused -> id))
                        .as("the primary of term %d", term)
                        .isEqualTo(id);
            }
            lastConfirmedStart = start;
        }
    }
}
