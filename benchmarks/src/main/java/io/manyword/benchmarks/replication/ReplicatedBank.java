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

/** The application beside three nodes: one thread that moves money between two of 1,024 rows on whichever is the primary. */
final class ReplicatedBank implements AutoCloseable {
    private static final Layout ACCOUNT = Layout.parse("balance:long, updates:long");
    private static final LongField BALANCE = ACCOUNT.longField("balance");
    private static final LongField UPDATES = ACCOUNT.longField("updates");
    private static final int ROWS = 1_024;
    private static final int BURST = 20_000;
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /**
     * Transfers at full speed, timed until every replica has applied the last.
     *
     * @param unconfirmedBytes the most that the primary had
     * @param unappliedBytes the most that a replica had
     */
    record Run(double transfersPerSecond, double bytesPerSecond, long unconfirmedBytes, long unappliedBytes) {}

    private final Servers nodes;
    private final Map<String, Store> stores = new HashMap<>();
    private final SplittableRandom random = new SplittableRandom(1);

    ReplicatedBank(Servers nodes) {
        this.nodes = nodes;
    }

    Run stream(Duration duration) {
        Store store = store(confirmAnywhere());
        long transfers = 0;
        long unconfirmed = 0;
        long unapplied = 0;
        try (Client client = store.connect()) {
            Table accounts = store.table("accounts");
            long start = System.nanoTime();
            while (System.nanoTime() - start < duration.toNanos()) {
                transferBurst(client, accounts);
                transfers += BURST;
                for (String id : Servers.IDS) {
                    long lag = store(id).replication().lagBytes();
                    unconfirmed = Math.max(unconfirmed, store(id) == store ? lag : 0);
                    unapplied = Math.max(unapplied, store(id) == store ? 0 : lag);
                }
            }
            long mark = System.nanoTime();
            client.transact(tx -> tx.row(accounts, ROWS).set(BALANCE, mark));
            for (String replica : Servers.IDS) {
                Servers.await("the replicas to catch up", any -> store(replica)
                        .compute(tx ->
                                tx.row(store(replica).table("accounts"), ROWS).get(BALANCE) == mark));
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            return new Run(transfers / seconds, transfers * BareRatis.SMALL_BYTES / seconds, unconfirmed, unapplied);
        }
    }

    /** The median, in microseconds, of a transfer and the wait for its confirmation. */
    double roundTrip(Duration warmUp, Duration measured) {
        Store store = store(confirmAnywhere());
        Table accounts = store.table("accounts");
        return Timing.median(warmUp, measured, () -> {
            store.transact(this::transfer, accounts);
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
                "the node to rejoin", any -> store(primary).replication().role() == ReplicationStatus.Role.REPLICA);
        return seconds;
    }

    @Override
    public void close() {
        stores.values().forEach(Store::close);
    }

    private String confirmAnywhere() {
        return Servers.await("a confirmed commit", id -> {
            try {
                if (!Files.exists(NodeMain.storeIn(nodes.directory(id)))
                        || !store(id).isPrimary()) {
                    return false;
                }
                store(id).transact(this::transfer, store(id).table("accounts", ACCOUNT, ROWS + 1));
                return store(id).awaitReplicated(PATIENCE);
            } catch (NotPrimaryException deposed) {
                return false;
            }
        });
    }

    private void transferBurst(Client client, Table accounts) {
        for (int i = 0; i < BURST; i++) {
            client.transact(this::transfer, accounts);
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

    private Store store(String id) {
        Store store = stores.computeIfAbsent(
                id,
                unused -> Store.open(
                        NodeMain.storeIn(nodes.directory(id)),
                        StoreOptions.defaults().mustExist(true)));
        try {
            store.counters();
            return store;
        } catch (InvalidStoreException replaced) {
            stores.remove(id);
            return store(id);
        }
    }
}
