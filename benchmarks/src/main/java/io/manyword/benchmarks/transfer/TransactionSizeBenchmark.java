package io.manyword.benchmarks.transfer;

import io.manyword.Client;
import io.manyword.Table;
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

/** What a transaction of Manyword's costs as it reads and writes more of the accounts, on one thread. */
@State(Scope.Thread)
public class TransactionSizeBenchmark {
    private static final int SLOTS = 64;

    /** A power of two. */
    @Param("1024")
    public int accounts = 1024;

    /** Rows that are only read. With the written ones, at most all accounts. */
    @Param("0")
    public int read;

    /** An even number: half of the rows pay, and the others are paid. */
    @Param("0")
    public int written;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private final Dice dice = new Dice(1);
    private Scratch scratch;
    private ManywordBank bank;
    private Client client;
    private Table table;
    private int first;
    private int stride;
    private long transactions;

    @Setup
    @Initializer
    public void open() throws IOException {
        scratch = new Scratch(directory);
        bank = new ManywordBank(scratch.file(), accounts, SLOTS);
        client = bank.store.connect();
        table = bank.table;
        // Reads should meet rows that somebody else has written.
        Teller opener = bank.newTeller();
        for (int account = 0; account < accounts; account += 2) {
            opener.transfer(account, account + 1, 1);
        }
    }

    @Benchmark
    public long transact() {
        first = dice.below(accounts);
        // An odd stride visits every account before it repeats one.
        stride = dice.below(accounts) | 1;
        transactions++;
        return client.computeLong((tx, self) -> self.readAndWrite(tx), this);
    }

    @TearDown
    public void auditAndClose() {
        try {
            Audit.check(bank.newTeller(), accounts, accounts + transactions * written);
        } finally {
            CloseHelper.closeAll(bank, scratch);
        }
    }

    private long readAndWrite(Transaction tx) {
        long sum = 0;
        for (int i = 0; i < read; i++) {
            sum += tx.row(table, account(i)).get(ManywordBank.BALANCE);
        }
        for (int i = 0; i < written; i++) {
            ManywordBank.post(tx.row(table, account(read + i)), i % 2 == 0 ? -1 : 1);
        }
        return sum;
    }

    private int account(int position) {
        return (first + position * stride) & (accounts - 1);
    }
}
