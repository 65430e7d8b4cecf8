package io.manyword;

import static io.manyword.StoreFixture.ACCOUNT;
import static io.manyword.StoreFixture.BALANCE;
import static io.manyword.StoreFixture.onNewThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.agrona.concurrent.SleepingIdleStrategy;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CloseTest {
    private static final long FIRST_BALANCE = 7;

    @TempDir
    Path directory;

    private final AtomicInteger copies = new AtomicInteger();
    private final Semaphore started = new Semaphore(0);
    private final Semaphore mayEnd = new Semaphore(0);
    private Store store;
    private Table accounts;

    @BeforeEach
    void open() {
        open("plain.mw", StoreOptions.defaults());
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void everyCloserWaitsForARunningFunctionEvenIfInterrupted() {
        CompletableFuture<Void> running = startBlockedTransaction();
        Runnable closing = () -> {
            Thread.currentThread().interrupt();
            store.close();
            assertThat(Thread.interrupted()).isTrue();
            assertThat(balanceInCopy()).isEqualTo(FIRST_BALANCE);
        };
        List<CompletableFuture<Void>> closers = List.of(onNewThread(closing), onNewThread(closing));
        untilClosed(store::objects);
        mayEnd.release();
        closers.forEach(CompletableFuture::join);
        assertThatThrownBy(running::join).hasMessageContaining("is closed");
    }

    @Test
    void aFunctionThatOutlastsTheWaitKeepsTheStoreInUseAndCannotCommit() {
        CompletableFuture<Void> running = startBlockedTransaction();
        store.close();
        assertThatThrownBy(this::balanceInCopy).isInstanceOf(InvalidStoreException.class);
        mayEnd.release();
        assertThatThrownBy(running::join).hasMessageContaining("is closed");
        store.close();
        assertThat(balanceInCopy()).isEqualTo(FIRST_BALANCE);
    }

    @Test
    void aFunctionMayCloseItsOwnStore() {
        assertThatIllegalStateException()
                .isThrownBy(() -> store.transact(tx -> {
                    tx.row(accounts, 0).add(BALANCE, 1);
                    store.close();
                }))
                .withMessageContaining("is closed");
        store.close();
        assertThat(balanceInCopy()).isEqualTo(FIRST_BALANCE);
    }

    @Test
    void aWaiterIsWokenFromItsSleep() {
        Client client = store.connect();
        CompletableFuture<Void> waiter = onNewThread(() -> assertThatIllegalStateException()
                .isThrownBy(() -> client.await(
                        tx -> {
                            started.release();
                            return false;
                        },
                        Duration.ofHours(1),
                        new SleepingIdleStrategy(TimeUnit.HOURS.toNanos(1)))));
        started.acquireUninterruptibly();
        store.close();
        assertThat(balanceInCopy()).isEqualTo(FIRST_BALANCE);
        waiter.join();
    }

    @Test
    @Races
    void durableCommitsOfManyThreadsEitherReturnOrAreNotMade() {
        store.close();
        open("journaled.mw", StoreOptions.defaults().clientSlots(6).journal(directory.resolve("journal")));
        AtomicLong returned = new AtomicLong();
        Client client = store.connect();
        Runnable durable =
                () -> client.transactDurably(tx -> tx.row(accounts, 0).add(BALANCE, 1));
        Runnable pooled = () -> store.transact(tx -> tx.row(accounts, 0).add(BALANCE, 1));
        List<CompletableFuture<Void>> writers = Stream.of(durable, pooled, pooled, pooled, pooled)
                .map(commit -> onNewThread(() -> untilClosed(() -> {
                    commit.run();
                    returned.incrementAndGet();
                    started.release(commit == durable ? 1 : 0);
                })))
                .toList();
        started.acquireUninterruptibly(3);
        store.close();
        long kept = balanceInCopy();
        writers.forEach(CompletableFuture::join);
        assertThat(kept).isEqualTo(FIRST_BALANCE + returned.get());
    }

    @Test
    void aSnapshotUnderWayIsWholeOrLeavesNothing() throws IOException {
        store.table("large", ACCOUNT, 300_000);
        Path snapshots = Files.createDirectory(directory.resolve("snapshots"));
        AtomicInteger taken = new AtomicInteger();
        CompletableFuture<Void> taker = onNewThread(() -> untilClosed(() -> {
            store.snapshot(snapshots.resolve(taken + ".mw"));
            taken.incrementAndGet();
        }));
        while (store.status().heldSlots().size() < 2) {
            Thread.yield();
        }
        store.close();
        assertThat(balanceInCopy()).isEqualTo(FIRST_BALANCE);
        taker.join();
        try (Stream<Path> files = Files.list(snapshots)) {
            assertThat(files).hasSize(taken.get());
        }
    }

    @Test
    void everyCallOnARevokedStoreGivesTheReason() {
        Client client = store.connect();
        CompletableFuture<Void> running = startBlockedTransaction();
        store.revoke("The file was replaced.");
        mayEnd.release();
        assertThatThrownBy(running::join).hasCauseInstanceOf(InvalidStoreException.class);
        store.close();
        Stream.<ThrowingCallable>of(
                        store::connect,
                        store::objects,
                        () -> store.snapshot(directory.resolve("snapshot.mw")),
                        () -> store.transact(tx -> {}),
                        () -> client.transact(tx -> {}),
                        () -> client.get(accounts, 0, BALANCE))
                .forEach(call -> assertThatThrownBy(call)
                        .isInstanceOf(InvalidStoreException.class)
                        .hasMessage("The file was replaced."));
    }

    private void open(String name, StoreOptions options) {
        store = Store.open(directory.resolve(name), options);
        accounts = store.table("accounts", ACCOUNT, 1);
        store.transact(tx -> tx.row(accounts, 0).set(BALANCE, FIRST_BALANCE));
    }

    private CompletableFuture<Void> startBlockedTransaction() {
        CompletableFuture<Void> running = onNewThread(() -> store.transact(tx -> {
            tx.row(accounts, 0).add(BALANCE, 1);
            started.release();
            mayEnd.acquireUninterruptibly();
        }));
        started.acquireUninterruptibly();
        return running;
    }

    private static void untilClosed(Runnable step) {
        assertThatIllegalStateException()
                .isThrownBy(() -> {
                    while (true) {
                        step.run();
                    }
                })
                .withMessageContaining("is closed");
    }

    /** A copy opens only if the store was marked clean. */
    private long balanceInCopy() {
        Path path = directory.resolve("copy" + copies.incrementAndGet() + ".mw");
        try (Store copy = Store.open(Files.copy(Path.of(store.toString()), path))) {
            Table table = copy.table("accounts");
            return copy.compute(tx -> tx.row(table, 0).get(BALANCE));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
