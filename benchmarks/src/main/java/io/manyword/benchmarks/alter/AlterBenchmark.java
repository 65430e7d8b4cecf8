package io.manyword.benchmarks.alter;

import io.manyword.AlterOptions;
import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.Table;
import io.manyword.Transaction;
import io.manyword.benchmarks.Dice;
import io.manyword.benchmarks.Initializer;
import io.manyword.benchmarks.Scratch;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Transfers before, during and after alters of their table, and the time of one alter. */
@State(Scope.Benchmark)
public class AlterBenchmark {
    private static final String NAME = "accounts";
    private static final Layout OLD = Layout.parse("balance:long");
    private static final Layout NEW = Layout.parse("flags:int, balance:long");
    private static final AlterOptions BACK = AlterOptions.defaults().remove("flags");
    private static final long OPENING_BALANCE = 1000;

    /** What holds the accounts. */
    public enum Kind {
        TABLE,
        KEYED,
        /** With an index on the balance, which every transfer changes. */
        INDEXED
    }

    /** What the writer meets. */
    public enum Situation {
        /** The table was created with the new layout. */
        AS_CREATED,
        NEW_HANDLE,
        OLD_HANDLE,
        /** The table has the old layout, and another thread spins. */
        BESIDE_SPINNER,
        /** Another thread alters the table back and forth without rest. */
        BESIDE_ALTERS
    }

    @Param("1000000")
    public int rows;

    @Param("TABLE")
    public Kind kind = Kind.TABLE;

    @Param("BESIDE_SPINNER")
    public Situation situation = Situation.BESIDE_SPINNER;

    @Param("true")
    public boolean hasNeighbour = true;

    @Param(Scratch.TMPFS)
    public String directory = Scratch.TMPFS;

    private final Dice dice = new Dice(1);
    private Scratch scratch;
    private Store store;
    private Client client;
    private @Nullable Table table;
    private @Nullable KeyedTable keyed;
    private LongField balance;
    private CompletableFuture<Void> neighbour = CompletableFuture.completedFuture(null);
    private volatile boolean ended;
    private boolean isNew;
    private int from;
    private int to;

    @Setup
    @Initializer
    public void open() throws IOException {
        scratch = new Scratch(directory);
        store = Store.open(scratch.file());
        client = store.connect();
        isNew = situation == Situation.AS_CREATED;
        join(isNew ? NEW : OLD);
        forEachRow(row -> client.transact(tx -> rowOf(tx, row).set(balance, OPENING_BALANCE)));
        if (kind == Kind.INDEXED && keyed != null) {
            keyed.index("byBalance", "balance");
        }
        if (situation == Situation.NEW_HANDLE || situation == Situation.OLD_HANDLE) {
            alter();
            join(situation == Situation.NEW_HANDLE ? NEW : OLD);
        } else if (!isNew && hasNeighbour) {
            neighbour = CompletableFuture.runAsync(this::keepCompany, work -> new Thread(work).start());
        }
    }

    @Benchmark
    public void transfer() {
        from = dice.below(rows);
        to = dice.belowExcept(rows, from);
        client.transact(
                (tx, bank) -> {
                    bank.rowOf(tx, bank.from).add(bank.balance, -1);
                    bank.rowOf(tx, bank.to).add(bank.balance, 1);
                },
                this);
    }

    /** Adds a field to every row, or removes it again. */
    @Benchmark
    public void alter() {
        if (!(isNew ? store.alter(NAME, OLD, BACK) : store.alter(NAME, NEW))) {
            throw new IllegalStateException("The alter did nothing.");
        }
        isNew = !isNew;
    }

    @TearDown
    public void audit() {
        ended = true;
        try (Scratch files = scratch;
                Store opened = store) {
            neighbour.join();
            long[] sum = {0};
            forEachRow(row -> sum[0] += client.computeLong(tx -> rowOf(tx, row).get(balance)));
            if (sum[0] != OPENING_BALANCE * rows) {
                throw new IllegalStateException(opened + " in " + files.directory() + " sums to " + sum[0] + ".");
            }
        }
    }

    private void keepCompany() {
        while (!ended) {
            if (situation == Situation.BESIDE_ALTERS) {
                alter();
            } else {
                Thread.onSpinWait();
            }
        }
    }

    private void join(Layout layout) {
        table = kind == Kind.TABLE ? store.table(NAME, layout, rows) : null;
        keyed = kind == Kind.TABLE ? null : store.keyedTable(NAME, KeyType.LONG, layout);
        balance = layout.longField("balance");
    }

    private Row rowOf(Transaction tx, long number) {
        return keyed != null ? tx.upsert(keyed, number) : tx.row(Objects.requireNonNull(table), number);
    }

    private void forEachRow(LongConsumer action) {
        for (long row = 0; row < rows; row++) {
            action.accept(row);
        }
    }
}
