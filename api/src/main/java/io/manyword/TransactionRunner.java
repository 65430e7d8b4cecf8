package io.manyword;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.HeapShare;
import io.manyword.engine.rows.OutOfLine;
import io.manyword.engine.rows.TooLargeException;
import io.manyword.kinds.index.Upkeep;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.clients.ClientGuard;
import io.manyword.storage.clients.Deadline;
import io.manyword.storage.views.OpenView;
import io.manyword.storage.views.Views;
import io.manyword.transaction.OpenRows;
import io.manyword.transaction.ViewRows;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** Runs one client's functions until they commit. */
final class TransactionRunner {
    private static final OutOfLine.Action<TransactionRunner> BACK_OFF = TransactionRunner::backOff;
    private static final OutOfLine.Step<TransactionRunner, BiConsumer<Transaction, ?>, Result> RETRY =
            (runner, function, unused) -> runner.retry(function);
    private static final Caller<BiConsumer<Transaction, ?>, TransactionRunner, Result> ACCEPT =
            (runner, function, same) -> runner.acceptAgain(function);

    /** Calls one shape of function. Instances capture nothing, so no call allocates. */
    @FunctionalInterface
    interface Caller<F, A extends @Nullable Object, R extends @Nullable Object> {
        R call(TransactionRunner runner, F function, A argument);
    }

    /** Carries a primitive result past the generic loop without boxing it. */
    static final class Result {
        long bits;
    }

    final Transaction transaction;
    private final Store store;
    private final OpenRows rows;
    private final Upkeep upkeep;
    private final Attempt attempt;
    private final ClientGuard guard;
    private final IdleStrategy backOff;
    private final Result result = new Result();

    /** Only during {@link #retry}. */
    private @Nullable Object retriedArgument;

    TransactionRunner(Store store, Attempt attempt, ClientGuard guard, IdleStrategy backOff) {
        this.store = store;
        this.transaction = new Transaction(store, attempt, null);
        this.rows = transaction.rows;
        this.upkeep = transaction.upkeep;
        this.attempt = attempt;
        this.guard = guard;
        this.backOff = backOff;
    }

    /**
     * The first attempt goes through no {@link Caller}, whose three frames would put the function's calls past the JIT's inlining depth.
     * It is in no loop either, which the JIT would compile twice over.
     */
    <A extends @Nullable Object> void transact(BiConsumer<Transaction, A> function, A argument) {
        guard.enter();
        try {
            transaction.begin();
            try {
                function.accept(transaction, argument);
                if (commit()) {
                    return;
                }
            } catch (Throwable thrown) {
                if (endsTransaction(thrown)) {
                    throw thrown;
                }
            } finally {
                transaction.end();
            }
            retriedArgument = argument;
            OutOfLine.take(RETRY, this, function, 0);
        } catch (Throwable thrown) {
            transaction.shrink();
            throw thrown;
        } finally {
            guard.exit();
        }
    }

    <F, A extends @Nullable Object, R extends @Nullable Object> R run(Caller<F, A, R> caller, F function, A argument) {
        guard.enter();
        try {
            return untilCommitted(caller, function, argument);
        } finally {
            guard.exit();
        }
    }

    <F, A extends @Nullable Object> long runForBits(Caller<F, A, Result> caller, F function, A argument) {
        guard.enter();
        try {
            return untilCommitted(caller, function, argument).bits;
        } finally {
            guard.exit();
        }
    }

    /** The view gets a transaction of its own, so that it shares no state with the client's commits. */
    <A extends @Nullable Object, R extends @Nullable Object> R view(
            BiFunction<Transaction, A, R> function, A argument) {
        guard.enter();
        try (OpenView opened = store.storage.views.open(Views.Purpose.READING)) {
            ViewRows view = new ViewRows(opened, store.contents.slots, guard);
            Transaction reader = new Transaction(store, view.attempt, view);
            try {
                return function.apply(reader, argument);
            } catch (InvalidStoreException damage) {
                // The space of a failed view's objects may have been reused, which looks like damage.
                view.view.checkIntact();
                throw damage;
            } finally {
                reader.end();
            }
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            guard.exit();
        }
    }

    Result result(long bits) {
        result.bits = bits;
        return result;
    }

    /** Commits the first attempt whose function returns true. After any other it waits for what that read to change. */
    boolean await(Predicate<Transaction> condition, Deadline deadline) throws InterruptedException {
        guard.enter();
        try {
            transaction.keepsRows = true;
            while (true) {
                transaction.shrink();
                long changes = changesOfShape();
                // A client that waits must not keep dropped objects from reuse.
                attempt.hazard.renew();
                if (untilCommitted((runner, test, unused) -> runner.commitOnlyIfMet(test), condition, this).bits != 0) {
                    return true;
                }
                do {
                    if (!deadline.pause(guard)) {
                        return false;
                    }
                } while (attempt.isCurrent() && changesOfShape() == changes);
            }
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            transaction.keepsRows = false;
            transaction.shrink();
            guard.exit();
        }
    }

    /** Within the guard. */
    <F, A extends @Nullable Object, R extends @Nullable Object> R untilCommitted(
            Caller<F, A, R> caller, F function, A argument) {
        try {
            for (long failures = 0; ; failures++) {
                transaction.begin();
                try {
                    R value = caller.call(this, function, argument);
                    if (commit()) {
                        return value;
                    }
                } catch (Throwable thrown) {
                    if (endsTransaction(thrown)) {
                        throw thrown;
                    }
                } finally {
                    transaction.end();
                }
                OutOfLine.run(BACK_OFF, this, failures);
            }
        } catch (Throwable thrown) {
            transaction.shrink();
            throw thrown;
        }
    }

    private Result retry(BiConsumer<Transaction, ?> function) {
        try {
            backOff(0);
            return untilCommitted(ACCEPT, function, this);
        } finally {
            retriedArgument = null;
        }
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // The argument came with that function.
    private Result acceptAgain(BiConsumer<Transaction, ?> function) {
        ((BiConsumer<Transaction, Object>) function).accept(transaction, retriedArgument);
        return result;
    }

    /** It grows with each drop, clear and alter, which change no row that an attempt has read. */
    private long changesOfShape() {
        return store.contents.slots.epoch()
                + store.contents.catalog.successions.count()
                + store.contents.heap.eras.now();
    }

    private boolean commit() {
        guard.checkOpen();
        upkeep.beforeCommit();
        if (transaction.values.isInUse) {
            transaction.values.beforeCommit();
        }
        if (rows.mayCommit() && attempt.commit()) {
            return true;
        }
        rows.noteConflict();
        return false;
    }

    /** After a conflict, whatever the function throws is only its way of passing the conflict on. */
    private boolean endsTransaction(Throwable thrown) {
        String lack = lackOfRoom(thrown);
        if (lack != null && givesWay(lack)) {
            return false;
        }
        if (thrown instanceof OutOfMemoryError && rows.mayHaveFilledHeap()) {
            transaction.shrink();
            throw store.translate(HeapShare.exhausted(thrown));
        }
        if (rows.mayHaveMisread(thrown)) {
            return false;
        }
        if (!rows.conflicted && thrown instanceof RuntimeException failure) {
            throw store.translate(failure);
        }
        return !rows.conflicted;
    }

    /** Null unless the attempt has run out of room, and has not taken effect. */
    private @Nullable String lackOfRoom(Throwable thrown) {
        if (thrown instanceof OutOfSpaceException || thrown instanceof StoreFullException) {
            return "the disk is full";
        }
        return thrown instanceof TooLargeException
                        || thrown instanceof TransactionTooLargeException
                        || (thrown instanceof OutOfMemoryError && rows.mayHaveFilledHeap())
                ? "its transaction was too large for that"
                : null;
    }

    private boolean givesWay(String lack) {
        try {
            return transaction.mirror.giveWay(lack);
        } catch (RuntimeException e) {
            throw store.translate(e);
        }
    }

    private Result commitOnlyIfMet(Predicate<Transaction> condition) {
        boolean met = condition.test(transaction);
        if (!met) {
            rows.discardWrites();
        }
        return result(met ? 1 : 0);
    }

    private void backOff(long earlierFailures) {
        guard.checkOpen();
        attempt.countRetry();
        attempt.hazard.renew();
        if (earlierFailures == 0) {
            backOff.reset();
        }
        Uninterruptibly.idle(backOff);
    }
}
