package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.Test;

/** What a function sees of an index, and what it conflicts with, when another client acts in the middle of it. */
class IndexIsolationTest extends IndexFixture {
    @Test
    void rowThatEntersOrLeavesAScannedRangeMakesTheTransactionRunAgain() {
        fill(0, 200);
        Index index = orders.index("price", "price");
        Consumer<Transaction> count = tx -> tx.row(accounts, 0)
                .set(BALANCE, keysOf(tx.scan(index).from(1_001).to(1_009)).size());

        assertThat(attemptsAround(count, () -> put(rival, theirOrders, 500, 1_005)))
                .isEqualTo(2);
        assertThat(balance(0)).isOne();
        assertThat(attemptsAround(count, () -> put(rival, theirOrders, 3, 1_001)))
                .isEqualTo(2);
        assertThat(balance(0)).isEqualTo(2);
        assertThat(attemptsAround(count, () -> theirOrders.remove(rival, 500))).isEqualTo(2);
        assertThat(balance(0)).isOne();
    }

    @Test
    void scansOfSeparateRangesDoNotConflict() {
        fill(0, 200);
        Index index = tinyIndex(orders, "price", true);
        Index theirs = theirOrders.index("price");

        assertThat(attemptsAround(
                        tx -> raise(tx.scan(index).from(100).to(100)),
                        () -> rival.transact(
                                tx -> raise(tx.scan(theirs).from(1_500).to(1_500)))))
                .isOne();
        assertThat(keys(index, scan -> scan.prefix(101))).containsExactly(10L);
        assertThat(keys(index, scan -> scan.prefix(1_501))).containsExactly(150L);
    }

    @Test
    void movesWithinTheirLeavesDoNotConflictHoweverSparseTheLeavesAre() {
        Index index = tinyIndex(orders, "price", true);
        Index theirs = theirOrders.index("price");
        // Rising keys leave two items in each leaf, so taking one out would merge it.
        fill(0, 200);

        for (long price = 100; price < 140; price += 10) {
            long mine = price;
            assertThat(attemptsAround(
                            tx -> raise(tx.scan(index).prefix(mine)),
                            () -> rival.transact(tx -> raise(tx.scan(theirs).prefix(mine + 1_400)))))
                    .isOne();
        }
    }

    @Test
    void changeToAFieldThatNoIndexHasDisturbsOnlyScansThatOpenedTheRow() {
        fill(0, 20);
        Index index = orders.uniqueIndex("price", "price");
        // The shares lie in the same word as the length of the note.
        Index notes = orders.index("notes", "note");
        Runnable change = () -> rival.transact(tx -> tx.upsert(theirOrders, 5).add(SHARES, 1));

        assertThat(attemptsAround(
                        tx -> tx.row(accounts, 0)
                                .set(
                                        BALANCE,
                                        keysOf(tx.scan(index)).size()
                                                + keysOf(tx.scan(notes)).size()),
                        change))
                .isOne();
        assertThat(attemptsAround(
                        tx -> {
                            Scan scan = tx.scan(index).prefix(50);
                            assertThat(scan.next()).isTrue();
                            tx.row(accounts, 0).set(BALANCE, scan.row().get(SHARES));
                        },
                        change))
                .isEqualTo(2);
        assertThat(balance(0)).isEqualTo(2);
    }

    @Test
    void awaitWakesWhenARowEntersTheRangeAndNotForOthers() throws InterruptedException {
        fill(0, 200);
        Index index = orders.index("price", "price");
        AtomicInteger attempts = new AtomicInteger();
        IdleStrategy others = onEachIdle(List.of(
                () -> put(rival, theirOrders, 190, 1_901),
                () -> rival.transact(tx -> tx.upsert(theirOrders, 10).add(SHARES, 1)),
                () -> put(rival, theirOrders, 500, 105)));

        assertThat(client.await(
                        tx -> attempts.incrementAndGet() > 0
                                && tx.scan(index).after(100).before(110).next(),
                        Duration.ofSeconds(60),
                        others))
                .isTrue();
        assertThat(attempts).hasValue(2);
    }

    @Test
    void awaitLearnsThatItsIndexWasDropped() {
        Index index = orders.index("price", "price");
        IdleStrategy dropper = onEachIdle(List.of(() -> theirOrders.dropIndex("price")));

        assertThatThrownBy(() -> client.await(tx -> tx.scan(index).next(), Duration.ofSeconds(60), dropper))
                .hasMessageContaining("has been dropped");
    }

    @Test
    void writeThatBeganBeforeAnIndexExistedStillReachesIt() {
        fill(0, 3);

        assertThat(attemptsAround(tx -> tx.upsert(orders, 0).set(PRICE, 15), () -> theirOrders.index("price", "price")))
                .isEqualTo(2);
        assertThat(keys(orders.index("price"), scan -> scan)).containsExactly(1L, 0L, 2L);
    }

    @Test
    void indexThatIsFinishedDuringAFunctionAgreesWithTheRowsThatItHasRead() {
        fill(0, 1);
        List<String> seen = new ArrayList<>();
        AtomicInteger attempts = new AtomicInteger();
        client.transact(tx -> {
            boolean found = tx.find(orders, 0) != null;
            if (attempts.getAndIncrement() == 0) {
                theirOrders.remove(rival, 0);
                theirOrders.index("price", "price");
            }
            seen.add(found + " " + tx.scan(orders.index("price")).next());
        });

        assertThat(seen).containsExactly("false false");
    }

    @Test
    void scanNeverMissesItsOwnChangesBecauseTheIndexIsDropped() {
        fill(0, 2);
        Index index = orders.index("price", "price");
        List<List<Long>> seen = new ArrayList<>();

        assertThatThrownBy(() -> store.connect().transact(tx -> {
                    Scan scan = tx.scan(index);
                    scan.next();
                    tx.upsert(orders, 1).set(PRICE, -1);
                    theirOrders.dropIndex("price");
                    seen.add(keysOf(scan));
                }))
                .hasMessageContaining("has been dropped");
        assertThat(seen).isEmpty();
    }

    @Test
    void scanSeesNoRowThatChangedAfterItsIndexWasDropped() {
        fill(0, 2);
        Index index = orders.index("price", "price");
        List<Long> seen = new ArrayList<>();

        assertThatThrownBy(() -> client.transact(tx -> {
                    Scan scan = tx.scan(index).prefix(10);
                    scan.next();
                    theirOrders.dropIndex("price");
                    put(rival, theirOrders, 1, 77);
                    seen.add(scan.row().get(PRICE));
                }))
                .hasMessageContaining("has been dropped");
        assertThat(seen).isEmpty();
    }

    @Test
    void conflictThatTheFunctionCatchesNeverLeavesItAHalfEditedIndex() {
        fill(0, 40);
        Index index = tinyIndex(orders, "price", false);
        List<List<Long>> seen = new ArrayList<>();
        AtomicInteger attempts = new AtomicInteger();
        client.transact(tx -> {
            Scan scan = tx.scan(index).to(10);
            scan.next();
            tx.upsert(orders, 2).set(PRICE, 5);
            tx.upsert(orders, 1).set(PRICE, 395);
            tx.find(orders, 39);
            if (attempts.getAndIncrement() == 0) {
                // The conflict shows at the last leaf, when both old items are gone and neither new one is there.
                put(rival, theirOrders, 39, 391);
                assertThat(catchThrowable(scan::next)).isNotNull();
            }
            seen.add(keysOf(scan));
        });

        assertThat(seen).containsOnly(List.of(2L));
    }

    @Test
    void scanThatMetALimitDoesNotClaimThatItsRangeIsEmpty() {
        Store small = open("small.mw", options().maxReadRows(1));
        KeyedTable table = small.keyedTable("orders", KeyType.LONG, ORDER);
        Index index = tinyIndex(table, "price", false);
        Client reader = small.connect();
        LongStream.range(0, 400).forEach(key -> put(reader, table, key, key));

        reader.transact(tx -> {
            assertThatThrownBy(() -> keysOf(tx.scan(index))).hasMessageContaining("maxReadRows");
            Scan scan = tx.scan(index).from(390);
            assertThatThrownBy(scan::next).hasMessageContaining("maxReadRows");
            assertThatThrownBy(scan::next).hasMessageContaining("maxReadRows");
        });
    }

    @Test
    void conflictAtTheFirstLeafOfAnIndexWithOtherKeysMisleadsNoLaterScan() {
        fill(0, 12);
        Index narrow = orders.index("narrow", "price");
        Index wide = orders.index("wide", "price, shares, note");

        for (long key = 0; key < 12; key++) {
            long price = 10 * key;
            keys(narrow, scan -> scan.prefix(price));
            AtomicInteger attempts = new AtomicInteger();
            List<Long> found = client.compute(tx -> {
                tx.find(orders, 0);
                if (attempts.getAndIncrement() == 0) {
                    rival.transact(theirs -> theirs.upsert(theirOrders, 0).add(SHARES, 1));
                }
                return keysOf(tx.scan(wide).prefix(price));
            });

            assertThat(found).containsExactly(key);
            assertThat(attempts).hasValue(2);
        }
    }

    /** Runs {@code meanwhile} between the end of the first attempt's function and its commit. */
    private int attemptsAround(Consumer<Transaction> function, Runnable meanwhile) {
        // A client's first commit after an index is created runs twice for that reason alone.
        client.transact(tx -> increment(tx, accounts, 1, 2));
        AtomicInteger attempts = new AtomicInteger();
        client.transact(tx -> {
            function.accept(tx);
            if (attempts.getAndIncrement() == 0) {
                meanwhile.run();
            }
        });
        return attempts.get();
    }

    private static void raise(Scan scan) {
        while (scan.next()) {
            scan.row().add(PRICE, 1);
        }
    }

    private static IdleStrategy onEachIdle(List<Runnable> actions) {
        AtomicInteger done = new AtomicInteger();
        return new IdleStrategy() {
            @Override
            public void idle(int workCount) {
                idle();
            }

            @Override
            public void idle() {
                actions.get(done.getAndIncrement()).run();
            }

            @Override
            public void reset() {}
        };
    }
}
