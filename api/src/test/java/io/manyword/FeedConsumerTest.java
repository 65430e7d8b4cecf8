package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import org.agrona.concurrent.NoOpIdleStrategy;
import org.junit.jupiter.api.Test;

class FeedConsumerTest extends FeedFixture {
    /** Appends the digit to the total, which so tells the order and every repeat. */
    private final BiConsumer<Transaction, ChangeView> append = (tx, change) -> {
        Row total = tx.row(totals, 0);
        total.set(N, 10 * total.get(N) + change.row().get(N));
    };

    @Test
    void goesOnWhereItWasAfterARestart() {
        publish(9);
        try (FeedConsumer consumer = store.consumer("c", EVENTS)) {
            publish(1, 2, 3);
            assertThat(consumer.process(1, append)).isOne();
        }
        close();
        open();
        publish(4);

        assertThat(catchUp(EVENTS)).isEqualTo(1234);
        assertThat(store.objects()).map(ObjectInfo::name).containsExactly("events", "totals");
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    @Test
    void twoOfOneNameShareTheCommits() throws InterruptedException {
        try (FeedConsumer one = store.consumer("c", EVENTS);
                FeedConsumer other = store.consumer("c", EVENTS)) {
            publish(1, 2, 3, 4, 5);
            assertThat(other.await(Duration.ZERO, NoOpIdleStrategy.INSTANCE)).isTrue();
            assertThat(one.process(2, append)).isEqualTo(2);
            // The other commits in the middle of this one's transaction.
            boolean[] raced = {false};
            assertThat(one.process(1, (tx, change) -> {
                        append.accept(tx, change);
                        raced[0] = raced[0] || other.process(1, append) > 0;
                    }))
                    .isOne();
            assertThat(other.process(9, append)).isOne();
            assertThat(one.process(append)).isFalse();
        }
        assertThat(total()).isEqualTo(12345);
    }

    @Test
    void takesTheWaitingCommitsTogetherAndGetsAsFarAsOneThatItsHandlerRefuses() {
        BiConsumer<Transaction, ChangeView> refuseSix =
                append.andThen((tx, change) -> assertThat(change.row().get(N)).isNotEqualTo(6));
        try (FeedConsumer consumer = store.consumer("c", EVENTS)) {
            publish(1, 2);
            assertThat(consumer.process(refuseSix)).isTrue();
            assertThat(total()).isEqualTo(12);

            publish(3, 4, 5, 6, 7);
            for (int call = 0; call < 6; call++) {
                catchThrowable(() -> consumer.process(refuseSix));
            }
            assertThat(total()).isEqualTo(12345);
        }
    }

    @Test
    void takesFewerCommitsIfTheyAreLargeOrItsTransactionWouldBe() {
        StoreOptions narrow =
                StoreOptions.defaults().journal(directory.resolve("narrow")).maxWrittenRows(4);
        try (Store small = Store.open(directory.resolve("narrow.mw"), narrow)) {
            Table source = small.table("source", NUMBER, 20);
            Table copy = small.table("copy", NUMBER, 20);
            try (FeedConsumer consumer = small.consumer("c", EARLY)) {
                LongStream.range(0, 20)
                        .forEach(row -> small.transact(tx -> tx.row(source, row).set(N, 1)));
                for (int call = 0; call < 20; call++) {
                    consumer.process(
                            (tx, change) -> tx.row(copy, change.longKey()).add(N, 1));
                }
            }
            try (Client reader = small.connect()) {
                assertThat(LongStream.range(0, 20).map(row -> reader.get(copy, row, N)))
                        .containsOnly(1L);
            }
        }
        churn(1);
        try (FeedConsumer consumer = store.consumer("c", EARLY.only("wide"))) {
            churn(1);
            consumer.process((tx, change) -> tx.row(totals, 0).add(N, 1));
            assertThat(total()).isEqualTo(2);
        }
    }

    @Test
    void standbyThatSkipsARenameShowsTheNewName() {
        try (FeedConsumer running = store.consumer("c", EVENTS);
                FeedConsumer standby = store.consumer("c", EVENTS)) {
            List<String> names = new ArrayList<>();
            BiConsumer<Transaction, ChangeView> note = (tx, change) -> names.add(change.object());
            publish(1);
            standby.process(note);
            publish(2);
            store.rename("events", "renamed");
            assertThat(running.process(9, (tx, change) -> {})).isEqualTo(2);
            publish(3);
            standby.process(note);

            assertThat(names).containsExactly("events", "renamed");
        }
    }

    @Test
    void batchKeepsTheLongValuesOfEachCommit() {
        Layout page = Layout.parse("body:text");
        TextField body = page.textField("body");
        KeyedTable pages = store.keyedTable("pages", KeyType.LONG, page);
        KeyedTable copies = store.keyedTable("copies", KeyType.LONG, page);
        try (FeedConsumer consumer = store.consumer("c", EARLY.only("pages"))) {
            List.of("a", "b")
                    .forEach(text -> client.transact(tx -> tx.upsert(pages, 1).set(body, text.repeat(5_000))));
            pages.clear(client);
            consumer.process(9, (tx, change) -> {
                if (change.hasRow()) {
                    tx.upsert(copies, change.row().get(body).charAt(0)).copyFrom(change.row());
                }
            });
        }
        assertThat(copies.get(client, 'a').get(body)).isEqualTo("a".repeat(5_000));
        assertThat(copies.get(client, 'b').get(body)).isEqualTo("b".repeat(5_000));
    }

    @Test
    void powerCutTakesBackThePositionWithTheEffects() throws IOException {
        store.consumer("c", EVENTS).close();
        publish(1, 2);
        FeedMark[] mark = new FeedMark[1];
        loseInPowerCut(() -> {
            publish(3);
            try (FeedConsumer consumer = store.consumer("c", EVENTS)) {
                assertThat(consumer.process(9, append)).isEqualTo(3);
                mark[0] = consumer.mark();
            }
        });
        publish(4);

        assertRefused(TakenBackException.class, () -> store.consumer("c", EVENTS.from(mark[0])), "took back");
        assertThat(catchUp(EVENTS)).isEqualTo(124);
    }

    @Test
    void isFedNeitherByItsOwnCommitsNorByAnothersPosition() {
        try (FeedConsumer acting = store.consumer("acting", EARLY);
                FeedConsumer idle = store.consumer("idle", EARLY)) {
            publish(1);
            assertThat(acting.process(9, append)).isOne();
            assertThat(idle.process(9, (tx, change) -> {})).isEqualTo(2);
            store.sync();
            long end = store.journalPosition();

            assertThat(acting.process(append)).isFalse();
            assertThat(idle.process(append)).isFalse();
            store.sync();
            assertThat(store.journalPosition()).isEqualTo(end);
            assertThat(store.consumers()).map(ConsumerInfo::lagBytes).containsExactly(0L, 0L);
        }
    }

    @Test
    void journalIsKeptUpToTheCapAndNoFurther() {
        store.consumer("c", EVENTS).close();
        store.consumer("small", EVENTS.keepBytes(1 << 20)).close();
        long start = store.consumers().get(0).position();
        publish(1);
        churn(4);
        publish(2);

        assertThat(store.consumers().get(0).lagBytes()).isGreaterThan(4_000_000);
        assertThat(catchUp(EVENTS)).isEqualTo(12);
        churn(2);
        assertRefused(PositionLostException.class, () -> store.changes(start), "no longer reaches back");
        assertRefused(PositionLostException.class, () -> store.consumer("small", EVENTS), "1048576 bytes", "Remove it");
        assertThat(store.consumers()).map(ConsumerInfo::isLost).containsExactly(false, true);
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();

        assertThat(store.removeConsumer("small")).isTrue();
        store.consumer("small", EVENTS).close();
        assertThat(store.consumers()).noneMatch(ConsumerInfo::isLost);
    }

    @Test
    void runningConsumerKeepsUpWithOtherObjectsAndSoDoesItsStandby() {
        try (FeedConsumer running = store.consumer("c", EVENTS.keepBytes(2 << 20));
                FeedConsumer standby = store.consumer("c", EVENTS)) {
            for (int round = 0; round < 4; round++) {
                churn(1);
                assertThat(running.process(append)).isFalse();
            }
            publish(7);
            assertThat(standby.process(append)).isTrue();
        }
        assertThat(total()).isEqualTo(7);
    }

    @Test
    void removalFreesTheJournalAndEndsTheHandles() {
        try (FeedConsumer consumer = store.consumer("c", EVENTS)) {
            long start = store.consumers().get(0).position();
            assertThat(store.removeConsumer("c")).isTrue();
            assertThat(store.removeConsumer("c")).isFalse();
            churn(2);

            assertRefused(IllegalStateException.class, () -> consumer.process(append), "Consumer c", "removed");
            assertRefused(PositionLostException.class, () -> store.changes(start), "no longer reaches back");
            assertThat(store.consumers()).isEmpty();
        }
    }

    @Test
    void startsFromASnapshotAndIsLostInItsCopy() {
        publish(9);
        Path copy = directory.resolve("copy.mw");
        store.consumer("before", EVENTS).close();
        long position = store.snapshot(copy);
        publish(1, 2);
        store.sync();

        assertThat(catchUp(FeedOptions.defaults().only("events").from(position)))
                .isEqualTo(12);
        try (Store restored = Store.open(copy, StoreOptions.defaults().journal(directory.resolve("other")))) {
            assertRefused(PositionLostException.class, () -> restored.consumer("before", EVENTS), "another journal");
            assertThat(restored.consumers()).map(ConsumerInfo::isLost).containsExactly(true);
        }
    }

    @Test
    void processingAllocatesNothing() {
        BiConsumer<Transaction, ChangeView> add =
                (tx, change) -> tx.row(totals, 0).add(N, change.row().get(N));
        try (FeedConsumer consumer = store.consumer("c", EVENTS)) {
            assertThat(bytesPerRead(() -> publish(1), () -> consumer.process(add)))
                    .isZero();
        }
        assertThat(total()).isEqualTo(2 * READS);
    }

    @Test
    void mistakesAreExplainedAndLoseNothing() {
        try (FeedConsumer consumer = store.consumer("c", EVENTS);
                Store reader = Store.open(path, StoreOptions.defaults().readOnly(true))) {
            publish(1);
            assertRefused(
                    IllegalStateException.class,
                    () -> consumer.process(append.andThen((tx, change) -> consumer.process(append))),
                    "its own handler");
            assertRefused(IllegalArgumentException.class, () -> consumer.process(0, append), "from 1 to");
            assertRefused(MismatchException.class, () -> store.consumer("c", EARLY), "only events", "every object");
            assertRefused(IllegalArgumentException.class, () -> store.consumer("", EARLY), "name");
            assertRefused(IllegalArgumentException.class, () -> store.consumer("d", EARLY.from(4)), "No commit");
            assertRefused(IllegalStateException.class, () -> reader.consumer("c", EVENTS), "read-only");

            assertThat(reader.consumers()).map(ConsumerInfo::objects).containsExactly(List.of("events"));
            assertThat(store.status().heldSlots()).hasSize(2);
        }
        assertThat(catchUp(EVENTS)).isOne();
    }

    private long catchUp(FeedOptions options) {
        try (FeedConsumer consumer = store.consumer("c", options)) {
            consumer.process(100, append);
        }
        return total();
    }

    private long total() {
        return client.get(totals, 0, N);
    }
}
