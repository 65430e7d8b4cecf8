package io.manyword;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** A new store with a client and a table of accounts. */
@ParameterizedClass
@MethodSource("io.manyword.CommitStyle#chosenFor")
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class StoreFixture {
    static final Layout ACCOUNT = Layout.parse("balance:long, updates:long");
    static final LongField BALANCE = ACCOUNT.longField("balance");
    static final LongField UPDATES = ACCOUNT.longField("updates");
    static final int ROWS = 2000;

    @Parameter
    CommitStyle style;

    @TempDir
    Path directory;

    Path path;
    Store store;
    Client client;
    Table accounts;
    private final List<Store> opened = new ArrayList<>();

    @BeforeEach
    final void openStore() {
        path = directory.resolve("bank.mw");
        store = open("bank.mw", options());
        client = store.connect();
        accounts = store.table("accounts", ACCOUNT, ROWS);
    }

    @AfterEach
    final void closeStores() {
        opened.forEach(Store::close);
    }

    final StoreOptions options() {
        return style.options();
    }

    /** The store is closed after the test. */
    final Store open(String name, StoreOptions options) {
        Store another = Store.open(directory.resolve(name), options);
        opened.add(another);
        return another;
    }

    final long balance(long index) {
        return client.get(accounts, index, BALANCE);
    }

    final void assertRefused(Class<? extends Throwable> type, ThrowingCallable call, String... phrases) {
        Refusals.assertRefusedIn(directory, type, call, phrases);
    }

    /** Adds 1 to each balance from {@code first} up to, but not including, {@code end}. */
    static void increment(Transaction tx, Table table, long first, long end) {
        LongStream.range(first, end).forEach(index -> tx.row(table, index).add(BALANCE, 1));
    }

    static long sum(Transaction tx, Table table, long first, long end) {
        return LongStream.range(first, end)
                .map(index -> tx.row(table, index).get(BALANCE))
                .sum();
    }

    static CompletableFuture<Void> onNewThread(Runnable task) {
        return CompletableFuture.runAsync(task, runnable -> new Thread(runnable).start());
    }
}
