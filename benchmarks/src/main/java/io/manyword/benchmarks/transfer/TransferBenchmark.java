package io.manyword.benchmarks.transfer;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Dice;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Transfers between random accounts, and reads of one balance. */
public class TransferBenchmark {
    private static final int BATCH = 64;

    @Benchmark
    public void transfer(Worker worker) {
        worker.transfer();
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public void transferBatch(Worker worker) {
        worker.transferBatch();
    }

    @Benchmark
    public long readField(Worker worker) {
        return worker.teller.balance(worker.dice.below(worker.rows));
    }

    @State(Scope.Benchmark)
    public static class Accounts {
        /** Made before the trial, so that reads meet rows that somebody else has written. */
        private static final int OPENING_TRANSFERS = 4096;

        @Param("MANYWORD")
        public Contender contender = Contender.MANYWORD;

        @Param("PLAIN")
        public Variant variant = Variant.PLAIN;

        @Param("1024")
        public int rows;

        @Param("64")
        public int slots;

        @Param(Scratch.TMPFS)
        public String directory = Scratch.TMPFS;

        private final List<Worker> workers = new ArrayList<>();
        private Scratch scratch;
        private Bank bank;

        @Setup
        @Initializer
        public void open() throws IOException {
            scratch = new Scratch(directory);
            bank = Bank.open(contender, variant, scratch.file(), rows, slots);
            Worker opener = new Worker();
            opener.join(this);
            // With a sync each, they would take longer than the trial.
            int transfers = variant == Variant.DURABLE ? 0 : OPENING_TRANSFERS;
            for (int i = 0; i < transfers; i++) {
                opener.transfer();
            }
        }

        /** JMH calls this once all threads have stopped. */
        @TearDown
        public void auditAndClose() {
            try {
                long transfers =
                        workers.stream().mapToLong(worker -> worker.transfers).sum();
                Audit.check(workers.get(0).teller, rows, 2 * transfers);
            } finally {
                CloseHelper.closeAll(bank, scratch);
            }
        }

        /** Returns a number that no other worker has. */
        private synchronized int enlist(Worker worker) {
            workers.add(worker);
            return workers.size();
        }
    }

    @State(Scope.Thread)
    public static class Worker {
        Teller teller;
        private final int[] payers = new int[BATCH];
        private final int[] payees = new int[BATCH];
        private Dice dice;
        private int rows;
        private long transfers;

        @Setup
        @Initializer
        public void join(Accounts accounts) {
            teller = accounts.bank.newTeller();
            dice = new Dice(accounts.enlist(this));
            rows = accounts.rows;
        }

        private void transferBatch() {
            for (int i = 0; i < BATCH; i++) {
                payers[i] = dice.below(rows);
                payees[i] = dice.belowExcept(rows, payers[i]);
            }
            teller.transferAll(payers, payees, 1 + (transfers / BATCH & 63));
            transfers += BATCH;
        }

        private void transfer() {
            int from = dice.below(rows);
            teller.transfer(from, dice.belowExcept(rows, from), 1 + (transfers & 63));
            transfers++;
        }
    }
}
