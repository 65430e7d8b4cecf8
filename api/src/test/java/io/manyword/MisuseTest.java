package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each misuse is named and changes no byte of the store, which goes on working. */
class MisuseTest extends StoreFixture {
    @BeforeEach
    void deposit() {
        client.transact(tx -> increment(tx, accounts, 0, 1));
    }

    @AfterEach
    void theStoreStillWorks() {
        assertThat(client.computeLong(tx -> tx.row(accounts, 0).add(BALANCE, 1)))
                .isEqualTo(2);
    }

    @Test
    void aLayoutMismatchPrintsBothLayouts() {
        Layout swapped = Layout.parse("updates:long, balance:long");
        for (Store opener : List.of(store, open("bank.mw", options().readOnly(true)))) {
            assertRefused(
                    MismatchException.class,
                    () -> opener.table("accounts", swapped, ROWS),
                    "accounts in " + path,
                    ACCOUNT.toString(),
                    swapped.toString());
        }
    }

    @Test
    void aSizeMismatch() {
        assertRefused(MismatchException.class, () -> store.table("accounts", ACCOUNT, 5), "size 2000, but 5");
    }

    @Test
    void aBadOrUnknownName() {
        for (String name : List.of("", "a\nb", "é".repeat(128))) {
            assertRefused(IllegalArgumentException.class, () -> store.table(name, ACCOUNT, 1), "1 to 255 bytes");
        }
        assertRefused(NoSuchElementException.class, () -> store.table("other"), "no table named \"other\"");
    }

    @Test
    void anImpossibleSize() {
        for (long size : new long[] {0, -1, Long.MAX_VALUE}) {
            assertRefused(IllegalArgumentException.class, () -> store.table("t", ACCOUNT, size), "not " + size);
        }
        assertRefused(StoreFullException.class, () -> store.table("t", ACCOUNT, 1L << 35), "1 TiB");
    }

    @Test
    void anIndexOutOfRange() {
        for (long index : new long[] {-1, ROWS, 1L << 32, 1L << 59, Long.MIN_VALUE}) {
            String fact = "Index " + index + " is out of range";
            assertRefused(IndexOutOfBoundsException.class, () -> balance(index), fact, "rows 0 to 1999");
            assertAborted(IndexOutOfBoundsException.class, tx -> tx.row(accounts, index), fact);
        }
    }

    @Test
    void aFieldOfAnotherLayout() {
        LongField foreign = Layout.parse("balance:long").longField("balance");
        String[] phrases = {"another layout", "\"balance:long\"", ACCOUNT.toString()};
        assertRefused(IllegalArgumentException.class, () -> client.get(accounts, 0, foreign), phrases);
        assertAborted(IllegalArgumentException.class, tx -> tx.row(accounts, 0).get(foreign), phrases);
        assertAborted(IllegalArgumentException.class, tx -> tx.row(accounts, 0).set(foreign, 9), phrases);
    }

    @Test
    void aTableOfAnotherStore() {
        for (String name : List.of("other.mw", "bank.mw")) {
            Table foreign = open(name, options()).table("accounts", ACCOUNT, ROWS);
            assertRefused(IllegalArgumentException.class, () -> client.get(foreign, 0, BALANCE), "another store", name);
            assertAborted(IllegalArgumentException.class, tx -> tx.row(foreign, 0), "another store", name);
        }
    }

    @Test
    void aRowKeptPastItsTransaction() {
        Row kept = client.compute(tx -> tx.row(accounts, 0));
        assertRefused(IllegalStateException.class, () -> kept.get(BALANCE), "kept past");
        assertRefused(IllegalStateException.class, () -> kept.set(BALANCE, 9), "kept past");
        assertRefused(IllegalStateException.class, kept::layout, "kept past");
        assertAborted(IllegalStateException.class, tx -> kept.set(BALANCE, 9), "kept past");
    }

    @ParameterizedTest
    @CsvSource({"1, 63", "32, 63", "33, 3"})
    void aKeptRowStaysDeadThroughLaterTransactionsOfTheSameShape(int rows, int transactions) {
        Row kept = client.compute(tx -> {
            sum(tx, accounts, 0, rows);
            return tx.row(accounts, rows - 1);
        });
        for (int i = 0; i < transactions; i++) {
            client.transact(tx -> {
                sum(tx, accounts, 0, rows);
                assertThatThrownBy(() -> kept.set(BALANCE, 9)).hasMessageContaining("kept past");
            });
        }
    }

    @Test
    void aTransactionKeptPastItsFunction() {
        Transaction kept = client.compute(tx -> tx);
        assertRefused(IllegalStateException.class, () -> kept.row(accounts, 0), "has ended");
    }

    @Test
    void aNestedTransaction() {
        assertAborted(
                IllegalStateException.class,
                tx -> client.transact(inner -> increment(inner, accounts, 0, 1)),
                "nested");
        assertAborted(IllegalStateException.class, tx -> balance(0), "nested");
    }

    @Test
    void aClientInUseByAnotherThread() {
        client.transact(busy -> onNewThread(() -> {
                    assertAborted(IllegalStateException.class, tx -> {}, "another thread");
                    assertRefused(IllegalStateException.class, () -> balance(0), "another thread");
                })
                .join());
    }

    @Test
    void aClosedClient() {
        Client closed = store.connect();
        closed.close();
        Client successor = store.connect();
        closed.close();
        assertRefused(IllegalStateException.class, () -> closed.get(accounts, 0, BALANCE), "closed");
        assertRefused(
                IllegalStateException.class, () -> closed.transact(tx -> increment(tx, accounts, 0, 1)), "closed");
        assertThat(successor.get(accounts, 0, BALANCE)).isEqualTo(1);
    }

    @Test
    void aClosedStore() {
        Store closed = open("bank.mw", options());
        Client orphan = closed.connect();
        Table table = closed.table("accounts");
        closed.close();
        assertRefused(IllegalStateException.class, closed::connect, path + " is closed");
        assertRefused(IllegalStateException.class, () -> closed.table("t", ACCOUNT, 1), path + " is closed");
        assertRefused(IllegalStateException.class, () -> orphan.get(table, 0, BALANCE), "closed");
    }

    @Test
    void noFreeSlot() {
        Store small = open("small.mw", options().clientSlots(2));
        Client first = small.connect();
        small.connect();
        assertRefused(NoFreeSlotException.class, small::connect, "small.mw", "all 2", "StoreOptions.clientSlots");
        first.close();
        small.connect();
    }

    @Test
    void aTableLargerThanTheFreeSpace() throws IOException {
        long bytes = 2 * Files.getFileStore(path).getUsableSpace() + (1 << 30);
        assumeTrue(bytes < 1L << 40, "This disk has room for nearly any store");
        assertRefused(
                StoreFullException.class,
                () -> store.table("large", ACCOUNT, bytes / 32),
                "bank.mw",
                "the disk is full",
                "more bytes are needed",
                "are free");
        assertThat(store.table("large", ACCOUNT, 1).size()).isEqualTo(1);
    }

    /** The misuse comes after a write, which must be lost. */
    private void assertAborted(Class<? extends Throwable> type, Consumer<Transaction> misuse, String... phrases) {
        assertRefused(
                type,
                () -> client.transact(tx -> {
                    increment(tx, accounts, 0, 1);
                    misuse.accept(tx);
                }),
                phrases);
    }
}
