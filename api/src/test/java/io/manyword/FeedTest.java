package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.NoOpIdleStrategy;
import org.junit.jupiter.api.Test;

class FeedTest extends FeedFixture {
    @Test
    void showsACommitAtOnceAlsoToAReadOnlyOpener() {
        try (Store reader = Store.open(path, StoreOptions.defaults().readOnly(true));
                ChangeFeed feed = reader.changes(EARLY)) {
            for (long number = 1; number < 100; number++) {
                publish(number);
                assertThat(numbersIn(feed)).containsExactly(number);
            }
        }
    }

    @Test
    void goesBetweenBuffersAndFilesWithoutAGapOrARepeat() {
        try (ChangeFeed feed = store.changes(EVENTS)) {
            long next = 0;
            // A client's buffer holds about 8,000 of these.
            for (int count : new int[] {1, 20_000, 3, 9_000, 1}) {
                long[] numbers = LongStream.range(next, next + count).toArray();
                publish(numbers);
                next += count;
                assertThat(numbersIn(feed).stream().mapToLong(Long::longValue).toArray())
                        .isEqualTo(numbers);
                store.sync();
            }
        }
    }

    @Test
    void filterLeavesOutOtherObjectsAndStillAdvances() {
        try (ChangeFeed feed = store.changes(EVENTS)) {
            client.transact(tx -> {
                tx.row(totals, 0).set(N, 1);
                tx.row(events, 0).set(N, 2);
            });
            client.transact(tx -> tx.row(totals, 0).set(N, 3));
            store.sync();

            assertThat(numbersIn(feed)).containsExactly(2L);
            assertThat(feed.position()).isEqualTo(store.journalPosition());
        }
    }

    @Test
    void viewGivesEveryTypeOfKey() {
        KeyedTable texts = store.keyedTable("texts", KeyType.TEXT, NUMBER);
        KeyedTable bytes = store.keyedTable("bytes", KeyType.BYTES, NUMBER);
        KeyType pair = KeyType.parse("symbol:text(8), day:int");
        KeyedTable pairs = store.keyedTable("pairs", pair, NUMBER);
        List<String> seen = new ArrayList<>();
        try (ChangeFeed feed = store.changes(EARLY)) {
            client.transact(tx -> {
                tx.upsert(texts, "Zürich");
                tx.upsert(bytes, new byte[] {7, 8, 9});
                tx.upsert(pairs, pair.newKey("AAPL", 21));
                tx.row(events, 3).set(N, 1);
            });
            byte[] key = new byte[4];
            feed.poll(change -> seen.add(switch (change.object()) {
                        case "texts" -> change.appendKey(new StringBuilder());
                        case "bytes" -> change.key(key, 1) + " ending in " + key[3];
                        case "pairs" -> change.keyRow();
                        default -> change.longKey();
                    }
                    + (change.endsCommit() ? "." : "")));
        }
        assertThat(seen).containsExactly("Zürich", "3 ending in 9", "{symbol=AAPL, day=21}", "3.");
    }

    @Test
    void pollingAndWaitingAllocateNothing() {
        KeyedTable texts = store.keyedTable("texts", KeyType.TEXT, NUMBER);
        StringBuilder key = new StringBuilder();
        long[] sum = {0};
        Consumer<Transaction> write = tx -> tx.upsert(texts, "key").set(N, 1);
        Consumer<ChangeView> read = change -> {
            key.setLength(0);
            sum[0] += change.kind() == Change.Kind.PUT
                    ? change.appendKey(key).length() * change.row().get(N)
                    : 0;
        };
        try (ChangeFeed feed = store.changes(EARLY)) {
            Runnable reading = () -> {
                awaitUninterrupted(feed);
                feed.poll(read);
            };
            assertThat(bytesPerRead(() -> client.transact(write), reading)).isZero();

            // The last commit empties the client's buffer, so the others are read from the files.
            IntStream.range(0, 2 * READS).forEach(i -> client.transact(write));
            store.sync();
            client.transact(write);
            assertThat(Allocations.bytesPerCall(reading)).isZero();
        }
        assertThat(sum[0]).isEqualTo(3 * 4 * READS);
    }

    @Test
    void awaitWakesForACommitAndLeavesItToThePoll() throws InterruptedException {
        store.sync();
        try (ChangeFeed feed = store.changes(FeedOptions.defaults().only("events"))) {
            assertThat(feed.await(Duration.ZERO, NoOpIdleStrategy.INSTANCE)).isFalse();
            CompletableFuture<Void> writer = StoreFixture.onNewThread(() -> publish(5));

            assertThat(feed.await(Duration.ofMinutes(1), new BackoffIdleStrategy()))
                    .isTrue();
            writer.join();
            try (ChangeFeed resumed = store.changes(feed.position())) {
                assertThat(numbersIn(resumed)).containsExactly(5L);
            }
            assertThat(numbersIn(feed)).containsExactly(5L);
        }
    }

    @Test
    void markTellsWhatARecoveryTookBack() throws IOException {
        FeedMark start;
        try (ChangeFeed feed = store.changes(EVENTS)) {
            start = feed.mark();
        }
        publish(1);
        List<FeedMark> marks = new ArrayList<>();
        loseInPowerCut(() -> {
            try (ChangeFeed feed = store.changes(EVENTS.from(start))) {
                feed.poll();
                client.transact(tx -> tx.row(totals, 0).set(N, 9));
                feed.poll();
                marks.add(FeedMark.parse(feed.mark().toString()));
                publish(2);
                feed.poll();
                marks.add(FeedMark.parse(feed.mark().toString()));
            }
        });
        long end = store.journalPosition();
        publish(3, 4, 5);

        TakenBackException told =
                catchThrowableOfType(TakenBackException.class, () -> store.changes(EVENTS.from(marks.get(1))));
        assertThat(told.keptUpTo()).isEqualTo(end);
        // The first mark lies beyond the end too, but only because of a commit that was not shown.
        for (FeedMark mark : List.of(told.resumeAt(), marks.get(0))) {
            try (ChangeFeed feed = store.changes(EVENTS.from(mark))) {
                assertThat(numbersIn(feed)).containsExactly(3L, 4L, 5L);
            }
        }
    }

    @Test
    void journalThatStartsOnAnOldStoreShowsNoOldObjectAsCreated() {
        Path old = directory.resolve("old.mw");
        try (Store plain = Store.open(old)) {
            plain.table("old", NUMBER, 1);
        }
        try (Store journaled = Store.open(old, StoreOptions.defaults().journal(directory.resolve("new")));
                ChangeFeed feed = journaled.changes(EARLY)) {
            journaled.table("old");
            journaled.table("new", NUMBER, 1);

            assertThat(feed.poll()).hasToString("[CREATED new]");
            assertThat(feed.poll()).isEmpty();
        }
    }

    @Test
    void handlerThatThrowsGetsItsCommitAgain() {
        try (ChangeFeed feed = store.changes(EVENTS)) {
            publish(1);
            List<ChangeView> kept = new ArrayList<>();
            assertRefused(
                    IllegalStateException.class,
                    () -> feed.poll(change -> {
                        kept.add(change);
                        feed.poll();
                    }),
                    "its own feed");
            assertRefused(IllegalStateException.class, kept.get(0)::row, "copy()");
            assertRefused(IllegalStateException.class, () -> feed.poll(ChangeView::keyRow), "no composite key");
            assertThat(numbersIn(feed)).containsExactly(1L);
        }
    }

    @Test
    void mistakesAreExplained() {
        assertRefused(NoSuchElementException.class, () -> store.changes(EARLY.only("evnts")), "evnts");
        assertRefused(IllegalArgumentException.class, () -> store.changes(EARLY.keepBytes(1 << 20)), "Store.consumer");
        assertRefused(IllegalArgumentException.class, () -> store.changes(EARLY.from(1 << 20)), "No commit");
        assertRefused(IllegalArgumentException.class, () -> FeedMark.parse("4096"), "whole text");
        assertRefused(
                PositionLostException.class, () -> store.changes(EARLY.from(FeedMark.parse("0:0:1:2"))), "snapshot");
        churn(3);
        assertRefused(PositionLostException.class, () -> store.changes(EARLY.from(0)), "no longer reaches back");
    }

    private static void awaitUninterrupted(ChangeFeed feed) {
        try {
            feed.await(Duration.ZERO, NoOpIdleStrategy.INSTANCE);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }
}
