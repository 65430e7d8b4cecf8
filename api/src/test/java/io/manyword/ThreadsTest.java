package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

@Races
class ThreadsTest extends StoreFixture {
    private static final int THREADS = 4;
    private static final int ROUNDS = 20_000;

    @Test
    void transfersLoseNothingAndEveryAttemptSeesTheSum() {
        AtomicLong impossibleSums = new AtomicLong();
        race(thread -> {
            Client own = store.connect();
            Random random = new Random(thread);
            for (int round = 0; round < ROUNDS; round++) {
                int from = random.nextInt(4);
                int to = random.nextInt(4);
                boolean audit = round % 4 == 0;
                own.transact(tx -> {
                    if (audit && sum(tx, accounts, 0, 4) != 0) {
                        impossibleSums.incrementAndGet();
                    }
                    tx.row(accounts, from).add(BALANCE, -3);
                    tx.row(accounts, from).add(UPDATES, 1);
                    tx.row(accounts, to).add(BALANCE, 3);
                });
            }
        });
        assertThat(impossibleSums).hasValue(0);
        assertThat(client.computeLong(tx -> sum(tx, accounts, 0, 4))).isZero();
        assertThat(IntStream.range(0, 4)
                        .mapToLong(row -> client.get(accounts, row, UPDATES))
                        .sum())
                .isEqualTo(THREADS * ROUNDS);
    }

    /** Each thread writes only its own row, so write skew would hand out a ticket twice. */
    @Test
    void rowsThatAreOnlyReadHoldAtTheCommit() {
        long[] tickets = new long[THREADS * ROUNDS];
        race(thread -> {
            Client own = store.connect();
            for (int round = 0; round < ROUNDS; round++) {
                tickets[thread * ROUNDS + round] = own.computeLong(tx -> {
                    long ticket = sum(tx, accounts, 0, THREADS);
                    tx.row(accounts, thread).add(BALANCE, 1);
                    return ticket;
                });
            }
        });
        assertThat(Arrays.stream(tickets).distinct().count()).isEqualTo(tickets.length);
    }

    @Test
    void aClientCanMoveFromThreadToThread() {
        for (int i = 0; i < 5; i++) {
            onNewThread(() -> client.transact(tx -> increment(tx, accounts, 0, 1)))
                    .join();
        }
        assertThat(balance(0)).isEqualTo(5);
    }

    @Test
    void threadsThatShareAClientAreRefusedOrCounted() {
        AtomicLong commits = new AtomicLong();
        race(thread -> {
            for (int round = 0; round < 2000; round++) {
                try {
                    client.transact(tx -> increment(tx, accounts, 0, 2));
                    commits.incrementAndGet();
                } catch (IllegalStateException e) {
                    assertThat(e.getMessage()).contains("another thread");
                }
            }
        });
        assertThat(List.of(balance(0), balance(1))).containsOnly(commits.get());
    }

    @Test
    void anInterruptedThreadDoesEverythingAndHarmsNobody() {
        onNewThread(() -> {
                    Thread.currentThread().interrupt();
                    try (Store second = Store.open(path, options());
                            Store created = Store.open(directory.resolve("new.mw"), options());
                            Client own = second.connect()) {
                        created.connect().close();
                        store.table("grown", ACCOUNT, 100_000);
                        Table grown = second.table("grown");
                        own.transact(tx -> increment(tx, grown, 99_999, 100_000));
                    }
                    assertThat(Thread.interrupted()).isTrue();
                })
                .join();
        store.table("grown again", ACCOUNT, 100_000);
        assertThat(store.connect().get(store.table("grown"), 99_999, BALANCE)).isEqualTo(1);
    }

    @Test
    void closingDuringAnOperationAbortsItAndThenFreesTheSlot() {
        Store single = open("single.mw", options().clientSlots(1));
        Table table = single.table("accounts", ACCOUNT, 1);
        Client doomed = single.connect();
        assertThatIllegalStateException()
                .isThrownBy(() -> doomed.transact(tx -> {
                    increment(tx, table, 0, 1);
                    onNewThread(doomed::close).join();
                    assertRefused(NoFreeSlotException.class, single::connect, "no free slot");
                }))
                .withMessageContaining("closed");
        assertThat(connectOnceFree(single).get(table, 0, BALANCE)).isZero();
    }

    private static Client connectOnceFree(Store full) {
        while (true) {
            try {
                return full.connect();
            } catch (NoFreeSlotException notYet) {
                Thread.yield();
            }
        }
    }

    private static void race(IntConsumer task) {
        Phaser start = new Phaser(THREADS);
        IntStream.range(0, THREADS)
                .mapToObj(thread -> onNewThread(() -> {
                    start.arriveAndAwaitAdvance();
                    task.accept(thread);
                }))
                .toList()
                .forEach(CompletableFuture::join);
    }
}
