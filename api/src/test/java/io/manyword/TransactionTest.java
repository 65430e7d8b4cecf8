package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class TransactionTest extends StoreFixture {
    @Test
    void findsRowsOfSeveralTablesAsItGoesAndSeesItsOwnWrites() {
        Table pointers = store.table("pointers", ACCOUNT, 1);
        client.transact(tx -> tx.row(pointers, 0).set(BALANCE, 7));
        client.transact(tx -> {
            tx.row(accounts, tx.row(pointers, 0).add(BALANCE, 1)).set(BALANCE, 40);
            tx.row(store.table("accounts"), 8).add(BALANCE, 2);
        });
        assertThat(balance(8)).isEqualTo(42);
        assertThat(client.get(pointers, 0, BALANCE)).isEqualTo(8);
    }

    @Test
    void everyShapeOfFunctionCommitsAndReturnsItsResult() {
        client.transact((tx, amount) -> deposit(tx, amount), 1L);
        assertThat(client.<Long>compute(tx -> deposit(tx, 1))).isEqualTo(2);
        assertThat(client.<Long, Long>compute(this::deposit, 1L)).isEqualTo(3);
        assertThat(client.computeLong(tx -> deposit(tx, 1))).isEqualTo(4);
        assertThat(client.computeLong(this::deposit, 1L)).isEqualTo(5);
        assertThat(client.computeDouble(tx -> deposit(tx, 1) / 4.0)).isEqualTo(1.5);
        assertThat(client.computeDouble(this::deposit, 1L)).isEqualTo(7);
        assertThat(client.computeBoolean(tx -> deposit(tx, 1) == 8)).isTrue();
        assertThat(client.computeBoolean((tx, amount) -> deposit(tx, amount) == 8, 1L))
                .isFalse();
        assertThat(client.<String>compute(tx -> null)).isNull();
        assertThat(balance(0)).isEqualTo(9);
    }

    @Test
    void anExceptionOrErrorReachesTheCallerAndChangesNothing() {
        RuntimeException failure = new UnsupportedOperationException("no funds");
        Consumer<Transaction> failing = tx -> {
            increment(tx, accounts, 0, 5);
            throw failure;
        };
        assertThatThrownBy(() -> client.transact(failing)).isSameAs(failure);
        assertRefused(UnsupportedOperationException.class, () -> client.transact(failing), "no funds");
        assertThatThrownBy(() -> client.transact(this::depositForEver)).isInstanceOf(StackOverflowError.class);
        assertThat(client.computeLong(tx -> deposit(tx, 1))).isEqualTo(1);
    }

    @Test
    void limitsThatWereSetHold() {
        checkLimits(open("small.mw", options().maxWrittenRows(1).maxReadRows(1)), 1, 1);
        checkLimits(open("large.mw", options().maxWrittenRows(4096).maxReadRows(20_000)), 4096, 20_000);
    }

    @Test
    void writesStayPrivateUntilTheCommit() {
        Client rival = store.connect();
        client.transact(tx -> {
            deposit(tx, 5);
            assertThat(rival.get(accounts, 0, BALANCE)).isZero();
        });
        assertThat(rival.get(accounts, 0, BALANCE)).isEqualTo(5);
    }

    @Test
    void runsAgainWhenARowThatItWroteHasChanged() {
        Runnable interference = interferenceOnce(tx -> deposit(tx, 10));
        long result = client.computeLong(tx -> {
            long balance = deposit(tx, 1);
            interference.run();
            return balance;
        });
        assertThat(result).isEqualTo(11).isEqualTo(balance(0));
    }

    @Test
    void runsAgainWhenARowThatItOnlyReadHasChanged() {
        Runnable interference = interferenceOnce(tx -> deposit(tx, 10));
        client.transact(tx -> {
            tx.row(accounts, 1).set(BALANCE, tx.row(accounts, 0).get(BALANCE));
            interference.run();
        });
        assertThat(balance(1)).isEqualTo(10);
    }

    @Test
    void noAttemptSeesHalfOfAnotherTransaction() {
        Runnable interference = interferenceOnce(tx -> increment(tx, accounts, 0, 2));
        List<String> seen = new ArrayList<>();
        client.transact(tx -> {
            long first = tx.row(accounts, 0).get(BALANCE);
            interference.run();
            seen.add(first + "," + tx.row(accounts, 1).get(BALANCE));
        });
        assertThat(seen).containsExactly("1,1");
    }

    @Test
    void aSwallowedConflictStillRunsTheFunctionAgain() {
        checkConflictHandledBy(conflict -> {});
    }

    @Test
    void aWrappedConflictStillRunsTheFunctionAgain() {
        checkConflictHandledBy(conflict -> {
            throw new IllegalStateException(conflict);
        });
    }

    private void checkConflictHandledBy(Consumer<Throwable> handler) {
        Runnable interference = interferenceOnce(tx -> increment(tx, accounts, 0, 2));
        AtomicInteger caught = new AtomicInteger();
        long seen = client.computeLong(tx -> {
            tx.row(accounts, 2).add(BALANCE, 1);
            tx.row(accounts, 0);
            interference.run();
            try {
                return tx.row(accounts, 1).get(BALANCE);
            } catch (Throwable conflict) {
                caught.incrementAndGet();
                handler.accept(conflict);
                return -1;
            }
        });
        assertThat(caught).hasValue(1);
        assertThat(seen).isEqualTo(1);
        assertThat(balance(2)).isEqualTo(1);
    }

    private void checkLimits(Store limited, int written, int read) {
        Client user = limited.connect();
        Table table = limited.table("limits", ACCOUNT, written + read + 1);
        user.transact(tx -> {
            sum(tx, table, 0, written + read);
            increment(tx, table, 0, written);
        });
        assertRefused(
                TransactionTooLargeException.class,
                () -> user.transact(tx -> increment(tx, table, 0, written + 1)),
                "write at most " + written + " rows",
                "maxWrittenRows");
        for (int rows : new int[] {read + 1, written + read + 1}) {
            assertRefused(
                    TransactionTooLargeException.class,
                    () -> user.transact(tx -> sum(tx, table, 0, rows)),
                    "read at most " + read + " rows",
                    "maxReadRows");
        }
        assertThat(user.computeLong(tx -> sum(tx, table, 0, read))).isEqualTo(written);
    }

    /** Commits through another client the first time that it is run. */
    private Runnable interferenceOnce(Consumer<Transaction> function) {
        Client rival = store.connect();
        AtomicInteger calls = new AtomicInteger();
        return () -> {
            if (calls.getAndIncrement() == 0) {
                rival.transact(function);
            }
        };
    }

    private long deposit(Transaction tx, long amount) {
        return tx.row(accounts, 0).add(BALANCE, amount);
    }

    private void depositForEver(Transaction tx) {
        deposit(tx, 1);
        depositForEver(tx);
    }
}
