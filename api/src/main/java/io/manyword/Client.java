package io.manyword;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.RowReader;
import io.manyword.kinds.shape.Reshaper;
import io.manyword.kinds.shape.Worker;
import io.manyword.memory.Region;
import io.manyword.storage.clients.ClientGuard;
import io.manyword.storage.clients.Connection;
import io.manyword.storage.clients.Deadline;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongBiFunction;
import java.util.function.ToLongFunction;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * A participant in a store. One thread at a time may use it, and that may be any thread.
 *
 * <p><b>A transaction's function may run more than once</b>, so it should have no effect outside the transaction. If
 * it throws, nothing is changed and the exception reaches the caller. It must not call its own client.
 *
 * <p>A lambda that captures variables is an allocation. To avoid it, pass them as the {@code argument}.
 */
public final class Client implements AutoCloseable {
    final Store store;
    final Connection connection;
    final ClientGuard guard;

    /** Only within the guard. */
    final Attempt attempt;

    /** Only within the guard. */
    final IdleStrategy backOff;

    /** {@link io.manyword.storage.clients.ClientTable#NONE} in a read-only store. */
    final int slot;

    /** What named objects keep for this client. Only {@link ClientLocal} touches it. */
    @Nullable
    Object[] locals = new Object[0];

    /** Whose those are. */
    final List<ClientLocal<?>> owners = new ArrayList<>();

    private final RowReader reader;
    final TransactionRunner runner;

    /** Made at its first use. Threads that wrongly share the client may race for it, and then meet at the guard. */
    private @Nullable PairRunner pairs;

    Client(Store store, Connection connection) {
        this.store = store;
        this.connection = connection;
        this.slot = connection.slot();
        this.backOff = connection.backOff();
        this.guard = connection.guard();
        this.attempt = connection.attempt();
        this.reader = attempt.reader();
        if (store.isReadOnly() || !store.storage.oldReaders.remain()) {
            attempt.parts.allow();
        }
        this.runner = new TransactionRunner(store, attempt, guard, backOff);
    }

    /**
     * Runs the function as one atomic step: other clients see all of its changes or none.
     *
     * @throws TransactionTooLargeException if the function exceeds {@link StoreOptions#maxWrittenRows} or
     *     {@link StoreOptions#maxReadRows}, or the Java heap is too small for it; nothing is changed
     * @throws IllegalStateException if it writes to a read-only store
     * @throws NotPrimaryException if it writes to a replicated store that is not the primary; nothing is changed
     * @throws StoreFullException if the commit needs the file to grow and it cannot, or a primary has too many unconfirmed
     *     commits; nothing is changed
     */
    public void transact(Consumer<Transaction> function) {
        transact((tx, body) -> body.accept(tx), function);
    }

    /** As {@link #transact(Consumer)}, and passes {@code argument} to the function. */
    public <A extends @Nullable Object> void transact(BiConsumer<Transaction, A> function, A argument) {
        runner.transact(function, argument);
    }

    /**
     * As {@link #transact(Consumer)}, and returns only once the commit, and all that it read, would survive a power cut.
     * Other clients may see the commit before then.
     *
     * @throws IllegalStateException if the store has no journal; the function is not run
     * @throws java.io.UncheckedIOException if the commit was made but could not be synced
     */
    public void transactDurably(Consumer<Transaction> function) {
        transactDurably((tx, body) -> body.accept(tx), function);
    }

    /** As {@link #transactDurably(Consumer)}, and passes {@code argument} to the function. */
    public <A extends @Nullable Object> void transactDurably(BiConsumer<Transaction, A> function, A argument) {
        store.durability.checkCanSync();
        // Closing the store must not come between the commit and its sync.
        store.storage.lifetime.enter();
        try {
            transact(function, argument);
            store.durability.sync();
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            store.storage.lifetime.leave();
        }
    }

    /** As {@link #transact(Consumer)}, and returns the result of the attempt that committed. It may write too. */
    public <R extends @Nullable Object> R compute(Function<Transaction, R> function) {
        return compute((tx, body) -> body.apply(tx), function);
    }

    /** As {@link #compute(Function)}, and passes {@code argument} to the function. */
    public <A extends @Nullable Object, R extends @Nullable Object> R compute(
            BiFunction<Transaction, A, R> function, A argument) {
        return runner.run((run, body, value) -> body.apply(run.transaction, value), function, argument);
    }

    /** As {@link #compute(Function)}, without boxing the result. */
    public long computeLong(ToLongFunction<Transaction> function) {
        return computeLong((tx, body) -> body.applyAsLong(tx), function);
    }

    /** As {@link #computeLong(ToLongFunction)}, and passes {@code argument} to the function. */
    public <A extends @Nullable Object> long computeLong(ToLongBiFunction<Transaction, A> function, A argument) {
        return runner.runForBits(
                (run, body, value) -> run.result(body.applyAsLong(run.transaction, value)), function, argument);
    }

    /** As {@link #compute(Function)}, without boxing the result. */
    public double computeDouble(ToDoubleFunction<Transaction> function) {
        return computeDouble((tx, body) -> body.applyAsDouble(tx), function);
    }

    /** As {@link #computeDouble(ToDoubleFunction)}, and passes {@code argument} to the function. */
    public <A extends @Nullable Object> double computeDouble(ToDoubleBiFunction<Transaction, A> function, A argument) {
        return Double.longBitsToDouble(runner.runForBits(
                (run, body, value) ->
                        run.result(Double.doubleToRawLongBits(body.applyAsDouble(run.transaction, value))),
                function,
                argument));
    }

    /** As {@link #compute(Function)}, without boxing the result. The transaction commits whichever result it has. */
    public boolean computeBoolean(Predicate<Transaction> function) {
        return computeBoolean((tx, body) -> body.test(tx), function);
    }

    /** As {@link #computeBoolean(Predicate)}, and passes {@code argument} to the function. */
    public <A extends @Nullable Object> boolean computeBoolean(BiPredicate<Transaction, A> function, A argument) {
        return runner.runForBits(
                        (run, body, value) -> run.result(body.test(run.transaction, value) ? 1 : 0), function, argument)
                != 0;
    }

    /**
     * Runs the function on two rows as one atomic step. It does what a transaction on them would, and is faster, since it knows
     * them from the start. If the indexes are equal, the function gets the same row twice. A commit may change the
     * {@link #version} of both rows, even if the function changed only one.
     *
     * @param argument is passed to the function, which then need capture nothing
     * @return what the function returned: whether its changes were committed
     * @throws IndexOutOfBoundsException if the table has no such row
     */
    public boolean update(Table table, long first, long second, long argument, PairUpdate function) {
        return pairs(table.layout()).update(table, first, second, argument, function);
    }

    /**
     * As {@link #update(Table, long, long, long, PairUpdate)}, for the rows of two {@code long} keys. If either key is absent, it
     * changes nothing and returns false.
     */
    public boolean update(KeyedTable table, long first, long second, long argument, PairUpdate function) {
        return pairs(table.layout()).update(table, first, second, argument, function);
    }

    /**
     * Updates each pair of the batch in turn, as {@link #update(Table, long, long, long, PairUpdate)} would. <b>Each pair is an
     * atomic step of its own.</b> It fetches the rows of many pairs at once, which pays in a table too large for the
     * processor's cache. If it throws, the pairs before {@link PairBatch#finished} stay done, and the others are not.
     *
     * @return how many pairs were committed; {@link PairBatch#isCommitted} says which
     */
    public int update(Table table, PairBatch batch, PairUpdate function) {
        return pairs(table.layout()).update(table, batch, function);
    }

    /** As {@link #update(Table, PairBatch, PairUpdate)}, for pairs of {@code long} keys. It skips a pair with an absent key. */
    public int update(KeyedTable table, PairBatch batch, PairUpdate function) {
        return pairs(table.layout()).update(table, batch, function);
    }

    /**
     * Runs the function on the store as it was at one instant during this call, and returns its result. The function runs
     * <b>exactly once</b>, so it may have side effects, and it may read any number of rows. It must not call this client.
     *
     * <p>Writers go on, and save the old value of each row that they change until the view ends. Every {@link Row} that the
     * function gets is a new copy, which stays right for as long as it is kept. Its long values can be read only inside the
     * function. An object that is cleared, altered or dropped meanwhile is read as it was.
     *
     * @throws ViewFailedException if the saved values would take more than {@link StoreOptions#maxViewBytes}, too many views
     *     are open, or the store is read-only here and has changed without its writers hearing of the view
     * @throws StoreFullException if the file cannot grow for the saved values
     * @throws IllegalStateException if the function tries to write
     */
    public <R extends @Nullable Object> R view(Function<Transaction, R> function) {
        return view((tx, body) -> body.apply(tx), function);
    }

    /** As {@link #view(Function)}, and passes {@code argument} to the function. */
    public <A extends @Nullable Object, R extends @Nullable Object> R view(
            BiFunction<Transaction, A, R> function, A argument) {
        return runner.view(function, argument);
    }

    /**
     * If every word has its expected value, gives each its new value and returns true, all in one atomic step.
     * Otherwise it changes nothing. It never fails spuriously.
     */
    public boolean compareAndSet(MultiCas words) {
        return computeBoolean(MultiCas::apply, words);
    }

    /**
     * Reads one field atomically, outside any transaction. It writes nothing to the store.
     *
     * @throws IndexOutOfBoundsException if the table has no such row
     * @throws IllegalArgumentException if the field is of another layout
     * @throws java.util.NoSuchElementException if the field is null; a transaction can ask {@link Row#isNull}
     */
    public long get(Table table, long index, LongField field) {
        return word(table, index, field);
    }

    /** As {@link #get(Table, long, LongField)}. */
    public int get(Table table, long index, IntField field) {
        return field.from(word(table, index, field));
    }

    /** As {@link #get(Table, long, LongField)}. */
    public double get(Table table, long index, DoubleField field) {
        return Double.longBitsToDouble(word(table, index, field));
    }

    /** As {@link #get(Table, long, LongField)}. */
    public boolean get(Table table, long index, BooleanField field) {
        return field.from(word(table, index, field));
    }

    /** As {@link #get(Table, long, LongField)}. It allocates the result, which {@link #getUnscaled} does not. */
    public BigDecimal get(Table table, long index, DecimalField field) {
        return field.from(word(table, index, field));
    }

    /** As {@link #get(Table, long, LongField)}, in units of the field's last decimal place. */
    public long getUnscaled(Table table, long index, DecimalField field) {
        return word(table, index, field);
    }

    /** As {@link #get(Table, long, LongField)}. It allocates the result. */
    public String get(Table table, long index, TextField field) {
        return compute(tx -> tx.row(table, index).get(field));
    }

    /** As {@link #get(Table, long, LongField)}. It allocates the result. */
    public byte[] get(Table table, long index, BytesField field) {
        return compute(tx -> tx.row(table, index).get(field));
    }

    /**
     * Runs a transaction until its function returns true, and commits that attempt. After an attempt that returns false,
     * whose changes are discarded, it idles until something that the attempt read has changed.
     *
     * @return false if the time ran out; the function is tried at least once
     */
    public boolean await(Predicate<Transaction> condition, Duration timeout, IdleStrategy idle)
            throws InterruptedException {
        return runner.await(condition, new Deadline(timeout, idle));
    }

    /**
     * A number that is the same in every process, and changes with each commit to the row. Rarely it changes without one.
     * Compare versions only for equality.
     */
    public long version(Table table, long index) {
        while (true) {
            Table now = table.now(store);
            long row = now.checkedOffset(index);
            // A copy of a row may have the same head with another value.
            long mixed = now.since * 0x9E3779B97F4A7C15L;
            guard.enter();
            try {
                long version = reader.version(row);
                if (!hasDied(now)) {
                    return version ^ mixed;
                }
            } catch (RuntimeException e) {
                if (!hasDied(now)) {
                    throw store.translate(e);
                }
            } finally {
                guard.exit();
            }
        }
    }

    /**
     * Idles until the row's {@link #version} is no longer the given one.
     *
     * @return false if the time ran out
     */
    public boolean awaitChange(Table table, long index, long version, Duration timeout, IdleStrategy idle)
            throws InterruptedException {
        Deadline deadline = new Deadline(timeout, idle);
        while (version(table, index) == version) {
            if (!deadline.pause(guard)) {
                return false;
            }
        }
        return true;
    }

    /**
     * Gives up the slot. If an operation is running, it either commits or throws, and the slot is given up soon
     * after. Closing twice does nothing.
     */
    @Override
    public void close() {
        guard.close();
    }

    /** Runs a change to an object's shape, whose transactions are this client's. */
    boolean reshape(Predicate<Reshaper> change) {
        Transaction tx = runner.transaction;
        guard.enter();
        try {
            return change.test(
                    new Reshaper(store.storage, store.indexes, new Worker(attempt, tx.rows, tx.mirror, step -> {
                        attempt.hazard.renew();
                        return runner.untilCommitted((run, body, unused) -> body.applyAsLong(tx.upkeep), step, this);
                    })));
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            guard.exit();
        }
    }

    /** For reads outside transactions. */
    long read(ToLongFunction<RowReader> reading) {
        guard.enter();
        try {
            return reading.applyAsLong(reader);
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            guard.exit();
        }
    }

    private PairRunner pairs(Layout layout) {
        PairRunner made = pairs;
        if (made == null) {
            made = new PairRunner(this, layout);
            pairs = made;
        }
        return made;
    }

    private long word(Table table, long index, Field field) {
        if (guard.isFree() && table.hasPlace(index, field, store)) {
            Region memory = table.region;
            long word = reader.tryToReadWord(memory, table.placeAt(index), field.word);
            // Asked last, since nothing keeps a dropped table's block from reuse under this read.
            if (word != RowReader.NOT_READ && table.isAliveIn(memory)) {
                return word;
            }
        }
        return guardedWord(table, index, field);
    }

    private long guardedWord(Table table, long index, Field field) {
        while (true) {
            Table now = table.now(store);
            Field twin = OlderRow.Lens.twinIfAny(now.lens, field);
            if (twin != null && now != table && guard.isFree() && now.hasPlace(index, twin, store)) {
                long word = reader.tryToReadWord(now.region, now.placeAt(index), twin.word);
                if (word != RowReader.NOT_READ && now.isUsableBy(store)) {
                    return OlderRow.Lens.wordFrom(now.lens, twin, word, field);
                }
            }
            if (twin == null || twin.isNullable()) {
                return computeLong(tx -> tx.row(table, index).word(field));
            }
            long row = now.checkedOffset(index);
            field.checkBelongsTo(table.layout().identity());
            guard.enter();
            try {
                long word = reader.readWord(row, now.words, twin.word);
                if (!hasDied(now)) {
                    return OlderRow.Lens.wordFrom(now.lens, twin, word, field);
                }
            } catch (RuntimeException e) {
                if (!hasDied(now)) {
                    throw store.translate(e);
                }
            } finally {
                guard.exit();
            }
        }
    }

    /** If it has, what was just read may have been another object's. */
    private boolean hasDied(Table table) {
        return store.contents.catalog.hasDied(table.entry);
    }
}
