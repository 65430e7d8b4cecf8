package io.manyword.benchmarks.transfer;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.TextField;
import io.manyword.Transaction;
import io.manyword.benchmarks.Dice;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import org.agrona.CloseHelper;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** What a transfer of Manyword's costs as its accounts get a longer text beside their two numbers, on one thread. */
@State(Scope.Thread)
public class WideTransferBenchmark implements Teller {
    /** What the journal gets of each changed row. No transfer waits for it. */
    public enum Journal {
        NONE,
        WHOLE_ROWS,
        CHANGED_PARTS
    }

    private static final int ACCOUNTS = 1024;
    private static final int NUMBER_BYTES = 2 * Long.BYTES;

    /** Of a row: 16, or a multiple of 8 from 24 on. */
    @Param("16")
    public int bytes = NUMBER_BYTES;

    @Param("NONE")
    public Journal journal = Journal.NONE;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private final Dice dice = new Dice(1);
    private Scratch scratch;
    private Store store;
    private Client client;
    private Table table;
    private LongField balance;
    private LongField updates;
    private int payer;
    private int payee;
    private long sum;
    private long transfers;

    @Setup
    @Initializer
    public void open() throws IOException {
        int textBytes = bytes - NUMBER_BYTES - Integer.BYTES;
        Layout layout = Layout.parse(ManywordBank.ACCOUNT + (textBytes > 0 ? ", notes:text(" + textBytes + ")" : ""));
        balance = layout.longField("balance");
        updates = layout.longField("updates");
        scratch = new Scratch(directory);
        StoreOptions options = StoreOptions.defaults().preTouch(true).journalWholeRows(journal == Journal.WHOLE_ROWS);
        store = Store.open(
                scratch.file(),
                journal == Journal.NONE
                        ? options
                        : options.journal(scratch.file().resolveSibling("journal")));
        table = store.table("accounts", layout, ACCOUNTS);
        client = store.connect();
        if (textBytes > 0) {
            TextField notes = layout.textField("notes");
            client.transact(tx -> {
                for (int account = 0; account < ACCOUNTS; account++) {
                    tx.row(table, account).set(notes, "n".repeat(textBytes));
                }
            });
        }
    }

    @Benchmark
    public void transferAtRandom() {
        int from = dice.below(ACCOUNTS);
        transfer(from, dice.belowExcept(ACCOUNTS, from), 1 + (transfers++ & 63));
    }

    @TearDown
    public void auditAndClose() {
        try {
            Audit.check(this, ACCOUNTS, 2 * transfers);
        } finally {
            CloseHelper.closeAll(store, scratch);
        }
    }

    @Override
    public void transfer(int from, int to, long amount) {
        payer = from;
        payee = to;
        sum = amount;
        client.transact((tx, self) -> self.move(tx), this);
    }

    @Override
    public long balance(int account) {
        return client.get(table, account, balance);
    }

    @Override
    public long updates(int account) {
        return client.get(table, account, updates);
    }

    private void move(Transaction tx) {
        Row from = tx.row(table, payer);
        Row to = tx.row(table, payee);
        from.add(balance, -sum);
        from.add(updates, 1);
        to.add(balance, sum);
        to.add(updates, 1);
    }
}
