package io.manyword.benchmarks.transfer;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.Dice;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.agrona.CloseHelper;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Transfers, and consistent reads of all accounts. One of the two is measured while a second thread never rests. */
@State(Scope.Benchmark)
public class ViewBenchmark {
    /** What the second thread does. Only Manyword takes snapshots. */
    public enum Neighbour {
        SPINNING,
        VIEWS,
        SNAPSHOTS,
        TRANSFERS
    }

    @Param("MANYWORD")
    public Contender contender = Contender.MANYWORD;

    @Param("SPINNING")
    public Neighbour neighbour = Neighbour.SPINNING;

    /** Whether Manyword sums with {@code Transaction.row}. LMDB always uses a cursor. */
    @Param("false")
    public boolean byRow;

    @Param("1000000")
    public int rows;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private final Dice dice = new Dice(1);
    private Scratch scratch;
    private Bank bank;
    private Teller teller;
    private LongSupplier summer;
    private CompletableFuture<Void> secondThread;
    private volatile boolean stopping;

    @Setup
    @Initializer
    public void open() throws IOException {
        scratch = new Scratch(directory);
        bank = Bank.open(contender, scratch.file(), rows, 64);
        teller = bank.newTeller();
        summer = byRow && bank instanceof ManywordBank ours ? ours.newSummerByRow() : bank.newSummer();
        // A row of zeros is left out of a snapshot, and need not be saved word by word.
        for (int account = 1; account < rows; account += 2) {
            teller.transfer(account - 1, account, 1);
        }
        if (neighbour == Neighbour.SNAPSHOTS) {
            // The first loads classes that make the JIT compile the commit again.
            snapshot();
        }
        Runnable step =
                switch (neighbour) {
                    case SPINNING -> () -> {};
                    case VIEWS -> this::sum;
                    case SNAPSHOTS -> this::snapshot;
                    case TRANSFERS -> transfers(bank.newTeller(), new Dice(2));
                };
        secondThread = CompletableFuture.runAsync(
                () -> {
                    while (!stopping) {
                        step.run();
                    }
                },
                task -> new Thread(task, "neighbour").start());
    }

    @Benchmark
    public void transfer() {
        transfer(teller, dice);
    }

    /** Only the balances of one instant sum to zero. */
    @Benchmark
    public void sum() {
        long sum = summer.getAsLong();
        if (sum != 0) {
            throw new IllegalStateException("The balances sum to " + sum + " instead of 0.");
        }
    }

    @TearDown
    public void auditAndClose() {
        stopping = true;
        try {
            secondThread.join();
            Audit.checkBalances(teller, rows);
        } finally {
            CloseHelper.closeAll(bank, scratch);
        }
    }

    private Runnable transfers(Teller own, Dice ownDice) {
        return () -> transfer(own, ownDice);
    }

    private void transfer(Teller through, Dice random) {
        int from = random.below(rows);
        through.transfer(from, random.belowExcept(rows, from), 1);
    }

    private void snapshot() {
        Path copy = scratch.directory().resolve("snapshot");
        ((ManywordBank) bank).store.snapshot(copy);
        try {
            Files.delete(copy);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
