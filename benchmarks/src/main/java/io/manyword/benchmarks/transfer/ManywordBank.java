package io.manyword.benchmarks.transfer;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.PairBatch;
import io.manyword.PairUpdate;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.TableCursor;
import io.manyword.Transaction;
import java.nio.file.Path;
import java.util.function.LongSupplier;

final class ManywordBank implements Bank {
    static final Layout ACCOUNT = Layout.parse("balance:long, updates:long");
    static final LongField BALANCE = ACCOUNT.longField("balance");
    static final LongField UPDATES = ACCOUNT.longField("updates");
    static final PairUpdate TRANSFER = (payer, payee, amount) -> {
        post(payer, -amount);
        post(payee, amount);
        return true;
    };

    final Store store;
    final Table table;
    private final Variant variant;

    ManywordBank(Path file, int accounts, int slots) {
        this(file, accounts, slots, Variant.PLAIN);
    }

    ManywordBank(Path file, int accounts, int slots, Variant variant) {
        StoreOptions options = StoreOptions.defaults().clientSlots(slots).preTouch(true);
        this.variant = variant;
        boolean journaled = variant == Variant.JOURNALED || variant == Variant.DURABLE;
        store = Store.open(file, journaled ? options.journal(file.resolveSibling("journal")) : options);
        table = store.table("accounts", ACCOUNT, accounts);
    }

    static Teller tellerOf(Store store, Table table) {
        return new ManywordTeller(store.connect(), table);
    }

    static PairBatch fill(PairBatch batch, int[] from, int[] to, long amount) {
        batch.clear();
        for (int i = 0; i < from.length; i++) {
            batch.add(from[i], to[i], amount);
        }
        return batch;
    }

    static void post(Row account, long amount) {
        account.add(BALANCE, amount);
        account.add(UPDATES, 1);
    }

    @Override
    public Teller newTeller() {
        return switch (variant) {
            case DURABLE -> new DurableTeller(store.connect(), table);
            case UP_FRONT -> new UpFrontTeller(store.connect(), table);
            default -> tellerOf(store, table);
        };
    }

    @Override
    public LongSupplier newSummer() {
        Client client = store.connect();
        return () -> client.view(tx -> {
            long sum = 0;
            for (TableCursor cursor = table.cursor(); cursor.next(tx); ) {
                sum += cursor.row().get(BALANCE);
            }
            return sum;
        });
    }

    /** The same without a cursor, so that each row is an object of its own. */
    LongSupplier newSummerByRow() {
        Client client = store.connect();
        return () -> client.view(tx -> {
            long sum = 0;
            for (long account = 0; account < table.size(); account++) {
                sum += tx.row(table, account).get(BALANCE);
            }
            return sum;
        });
    }

    @Override
    public void close() {
        store.close();
    }

    private static class ManywordTeller implements Teller {
        final Client client;
        final Table table;
        private int from;
        private int to;
        private long amount;

        ManywordTeller(Client client, Table table) {
            this.client = client;
            this.table = table;
        }

        @Override
        public void transfer(int from, int to, long amount) {
            this.from = from;
            this.to = to;
            this.amount = amount;
            commit(client);
        }

        void commit(Client committer) {
            committer.transact((tx, teller) -> teller.move(tx), this);
        }

        @Override
        public long balance(int account) {
            return client.get(table, account, BALANCE);
        }

        @Override
        public long updates(int account) {
            return client.get(table, account, UPDATES);
        }

        final void move(Transaction tx) {
            Row payer = tx.row(table, from);
            Row payee = tx.row(table, to);
            post(payer, -amount);
            post(payee, amount);
        }
    }

    private static final class UpFrontTeller extends ManywordTeller {
        private final PairBatch batch = new PairBatch();

        UpFrontTeller(Client client, Table table) {
            super(client, table);
        }

        @Override
        public void transfer(int from, int to, long amount) {
            client.update(table, from, to, amount, TRANSFER);
        }

        @Override
        public void transferAll(int[] from, int[] to, long amount) {
            client.update(table, fill(batch, from, to, amount), TRANSFER);
        }
    }

    private static final class DurableTeller extends ManywordTeller {
        DurableTeller(Client client, Table table) {
            super(client, table);
        }

        @Override
        void commit(Client committer) {
            committer.transactDurably((tx, teller) -> teller.move(tx), this);
        }
    }
}
