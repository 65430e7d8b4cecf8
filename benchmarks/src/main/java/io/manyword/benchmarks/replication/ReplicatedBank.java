package io.manyword.benchmarks.replication;

import io.manyword.Client;
import io.manyword.InvalidStoreException;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.NotPrimaryException;
import io.manyword.ReplicationStatus;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;

/** The application beside three nodes: one thread that moves money between two of 1,024 rows on whichever is the primary. */
final class ReplicatedBank implements AutoCloseable {
    private static final Layout ACCOUNT = Layout.parse("balance:long, updates:long");
    private static final LongField BALANCE = ACCOUNT.longField("balance");
    private static final LongField UPDATES = ACCOUNT.longField("updates");
    private static final int ROWS = 1_024;
    private static final int BURST = 1_000;
    private static final int BURSTS_BETWEEN_LOOKS = 200;
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /**
     * Transfers at full speed, timed until every replica has applied the last.
     *
     * @param unconfirmedBytes the most that the primary had
     * @param unappliedBytes the most that a replica had
     */
    record Run(double transfersPerSecond, double bytesPerSecond, long unconfirmedBytes, long unappliedBytes) {}

    private final Servers nodes;
    private final Map<String, Store> writers = new HashMap<>();
    private final Map<String, Store> readers = new HashMap<>();
    private final BiConsumer<Transaction, Table> transfer = this::transfer;
    private final SplittableRandom random = new SplittableRandom(1);

    ReplicatedBank(Servers nodes) {
        this.nodes = nodes;
    }

    Run stream(Duration duration) {
        String primary = confirmAnywhere();
        Store store = writer(primary);
        long transfers = 0;
        long unconfirmed = 0;
        long unapplied = 0;
        try (Client client = store.connect()) {
            Table accounts = store.table("accounts");
            long start = System.nanoTime();
            while (System.nanoTime() - start < duration.toNanos()) {
                for (int i = 0; i < BURSTS_BETWEEN_LOOKS; i++, transfers += BURST) {
                    transferBurst(client, accounts);
                }
                for (String id : Servers.IDS) {
                    long lag = reader(id).replication().lagBytes();
                    unconfirmed = Math.max(unconfirmed, id.equals(primary) ? lag : 0);
                    unapplied = Math.max(unapplied, id.equals(primary) ? 0 : lag);
                }
            }
            long mark = System.nanoTime();
            client.transact(tx -> tx.row(accounts, ROWS).set(BALANCE, mark));
            for (String replica : Servers.IDS) {
                Servers.await("the replicas to catch up", any -> reader(replica)
                        .compute(tx ->
                                tx.row(reader(replica).table("accounts"), ROWS).get(BALANCE) == mark));
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            return new Run(transfers / seconds, transfers * BareRatis.SMALL_BYTES / seconds, unconfirmed, unapplied);
        }
    }

    /** The median, in microseconds, of a transfer and the wait for its confirmation. */
    double roundTrip(Duration warmUp, Duration measured) {
        Store store = writer(confirmAnywhere());
        Table accounts = store.table("accounts");
        return Timing.median(warmUp, measured, () -> {
            store.transact(transfer, accounts);
            if (!store.awaitReplicated(PATIENCE)) {
                throw new IllegalStateException("The primary was deposed. Run this on a quiet machine.");
            }
        });
    }

    /** Kills the primary's node, and returns the seconds until another has confirmed a commit. The node then rejoins. */
    double failOver() throws IOException {
        String primary = confirmAnywhere();
        long start = System.nanoTime();
        nodes.kill(primary);
        confirmAnywhere();
        double seconds = (System.nanoTime() - start) / 1e9;
        nodes.start(primary);
        Servers.await(
                "the node to rejoin", any -> reader(primary).replication().role() == ReplicationStatus.Role.REPLICA);
        return seconds;
    }

    @Override
    public void close() {
        writers.values().forEach(Store::close);
        readers.values().forEach(Store::close);
    }

    private String confirmAnywhere() {
        return Servers.await("a confirmed commit", id -> {
            try {
                if (!Files.exists(NodeMain.storeIn(nodes.directory(id)))
                        || !reader(id).isPrimary()) {
                    return false;
                }
                writer(id).transact(transfer, writer(id).table("accounts", ACCOUNT, ROWS + 1));
                return writer(id).awaitReplicated(PATIENCE);
            } catch (NotPrimaryException deposed) {
                return false;
            }
        });
    }

    private void transferBurst(Client client, Table accounts) {
        for (int i = 0; i < BURST; i++) {
            client.transact(transfer, accounts);
        }
    }

    private void transfer(Transaction tx, Table accounts) {
        // Random, since regular transfers would travel in fewer bytes than real ones.
        int from = random.nextInt(ROWS);
        long amount = random.nextInt(1, 10_000);
        post(tx.row(accounts, from), -amount);
        post(tx.row(accounts, (from + random.nextInt(1, ROWS)) % ROWS), amount);
    }

    private static void post(Row account, long amount) {
        account.add(BALANCE, amount);
        account.add(UPDATES, 1);
    }

    private Store writer(String id) {
        return store(writers, id, StoreOptions.defaults().mustExist(true));
    }

    /** A writable one would sync and checkpoint beside the node. */
    private Store reader(String id) {
        return store(readers, id, StoreOptions.defaults().readOnly(true));
    }

    private Store store(Map<String, Store> stores, String id, StoreOptions options) {
        Store store = stores.computeIfAbsent(id, unused -> Store.open(NodeMain.storeIn(nodes.directory(id)), options));
        try {
            store.counters();
            return store;
        } catch (InvalidStoreException replaced) {
            stores.remove(id);
            return store(stores, id, options);
        }
    }
}
