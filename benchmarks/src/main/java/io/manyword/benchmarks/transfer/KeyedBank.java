package io.manyword.benchmarks.transfer;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.LongField;
import io.manyword.PairBatch;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Manyword's accounts in a keyed table. */
final class KeyedBank implements Bank {
    private static final long ABSENT = Long.MIN_VALUE;

    private final Store store;
    private final KeyedTable table;
    private final boolean upFront;
    /** Null if the keys are longs. */
    private final String @Nullable [] names;

    KeyedBank(Path file, int accounts, int slots, Variant variant) {
        upFront = variant == Variant.LONG_KEYS_UP_FRONT;
        store = Store.open(file, StoreOptions.defaults().clientSlots(slots).preTouch(true));
        names = variant == Variant.TEXT_KEYS ? Variant.textKeys(accounts) : null;
        table = store.keyedTable(
                "accounts", names == null ? KeyType.LONG : KeyType.text(names[0].length()), ManywordBank.ACCOUNT);
        Row empty = ManywordBank.ACCOUNT.newRow();
        try (Client client = store.connect()) {
            for (int account = 0; account < accounts; account++) {
                if (names == null) {
                    table.put(client, account, empty);
                } else {
                    table.put(client, names[account], empty);
                }
            }
        }
    }

    @Override
    public Teller newTeller() {
        return upFront ? new UpFrontTeller() : new KeyedTeller();
    }

    @Override
    public void close() {
        store.close();
    }

    private final class UpFrontTeller extends KeyedTeller {
        private final PairBatch batch = new PairBatch();

        @Override
        public void transfer(int from, int to, long amount) {
            client.update(table, from, to, amount, ManywordBank.TRANSFER);
        }

        @Override
        public void transferAll(int[] from, int[] to, long amount) {
            client.update(table, ManywordBank.fill(batch, from, to, amount), ManywordBank.TRANSFER);
        }
    }

    private class KeyedTeller implements Teller {
        final Client client = store.connect();
        private int from;
        private int to;
        private long amount;

        @Override
        public void transfer(int from, int to, long amount) {
            this.from = from;
            this.to = to;
            this.amount = amount;
            client.transact((tx, teller) -> teller.move(tx), this);
        }

        @Override
        public long balance(int account) {
            return read(account, ManywordBank.BALANCE);
        }

        @Override
        public long updates(int account) {
            return read(account, ManywordBank.UPDATES);
        }

        private long read(int account, LongField field) {
            return names == null
                    ? table.get(client, account, field, ABSENT)
                    : Objects.requireNonNull(table.get(client, names[account])).get(field);
        }

        private void move(Transaction tx) {
            Row payer = find(tx, from);
            Row payee = find(tx, to);
            ManywordBank.post(payer, -amount);
            ManywordBank.post(payee, amount);
        }

        private Row find(Transaction tx, int account) {
            return Objects.requireNonNull(names == null ? tx.find(table, account) : tx.find(table, names[account]));
        }
    }
}
