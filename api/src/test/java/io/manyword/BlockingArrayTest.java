package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.agrona.concurrent.IdleStrategy;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BlockingArrayTest extends StoreFixture {
    private static final Consumer<long[]> INCREMENT = values -> {
        for (int i = 0; i < values.length; i++) {
            values[i]++;
        }
    };

    private BlockingArray array;

    @BeforeEach
    void openArray() {
        array = arrayIn(store);
    }

    @Test
    void theFunctionGetsItsWordsInTheOrderOfTheIndexesAndKeepsEveryBit() {
        long[] indexes = {7, 0, 9};
        array.update(client, indexes, values -> {
            assertThat(values).containsExactly(0, 0, 0);
            values[0] = Long.MIN_VALUE;
            values[2] = -1;
            Arrays.fill(indexes, 1);
        });
        array.update(client, new long[] {9, 7}, (values, added) -> values[0] += added, 5L);
        assertThat(words(store)).containsExactly(0, 0, 0, 0, 0, 0, 0, Long.MIN_VALUE, 0, 4);
        assertThat(array.get(client, 9)).isEqualTo(4);
        assertThat(store.objects().get(1).shape()).isEqualTo("length=10 maxIndexes=3 participants=2");
    }

    @Test
    void aFunctionThatThrowsChangesNothingAndReleasesItsWords() {
        RuntimeException failure = new UnsupportedOperationException();
        assertThatThrownBy(() -> array.update(client, new long[] {1, 2}, INCREMENT.andThen(values -> {
                    throw failure;
                })))
                .isSameAs(failure);
        assertThatThrownBy(() -> array.update(client, new long[] {1, 2}, INCREMENT.andThen(this::recurse)))
                .isInstanceOf(StackOverflowError.class);
        assertThatThrownBy(() -> array.update(client, new long[] {1}, values -> array.get(client, 2)))
                .hasMessageContaining("inside that client's own function");

        array.update(store.connect(), new long[] {2, 1}, INCREMENT);
        array.update(client, new long[] {2}, INCREMENT);
        assertThat(words(store)).startsWith(0, 1, 2);
    }

    @Test
    void anOwnerHoldsUpOnlyUpdatesOfItsWords() {
        Client other = store.connect();
        Path snapshot = directory.resolve("snapshot.mw");
        array.update(client, new long[] {1, 2}, INCREMENT.andThen(values -> {
            array.update(other, new long[] {3}, INCREMENT);
            assertThat(words(store)).startsWith(0, 0, 0, 1);
            store.snapshot(snapshot);
        }));
        assertThat(words(store)).startsWith(0, 1, 1, 1);

        Store copy = open("snapshot.mw", options());
        arrayIn(copy).update(copy.connect(), new long[] {2, 3}, INCREMENT);
        assertThat(words(copy)).startsWith(0, 0, 1, 2);
    }

    @Test
    void anInterruptedWaiterGoesOnAndItsFunctionSeesTheStatus() {
        CompletableFuture<Void> waiting = new CompletableFuture<>();
        Store second = open(
                "bank.mw",
                options()
                        .idleStrategy(() -> onIdle(() -> {
                            if (!Thread.currentThread().isInterrupted()) {
                                waiting.complete(null);
                            }
                        })));
        BlockingArray same = arrayIn(second);
        AtomicBoolean interrupted = new AtomicBoolean();
        List<CompletableFuture<Void>> waiter = new ArrayList<>();
        Client other = second.connect();
        array.update(client, new long[] {1}, INCREMENT.andThen(values -> {
            waiter.add(onNewThread(() -> {
                Thread.currentThread().interrupt();
                same.update(other, new long[] {1}, INCREMENT.andThen(late -> interrupted.set(Thread.interrupted())));
            }));
            waiting.join();
        }));
        waiter.get(0).join();
        assertThat(interrupted).isTrue();
        assertThat(array.get(client, 1)).isEqualTo(2);
    }

    @Test
    void aWaitThatFailsBreaksTheArrayAndARestoredSnapshotWorksAgain() {
        Store second = open(
                "bank.mw",
                options()
                        .idleStrategy(() -> onIdle(() -> {
                            throw new UnsupportedOperationException();
                        })));
        array.update(client, new long[] {1}, INCREMENT.andThen(values -> assertThatThrownBy(
                        () -> arrayIn(second).update(second.connect(), new long[] {1}, INCREMENT))
                .isInstanceOf(UnsupportedOperationException.class)));
        assertThatThrownBy(() -> array.update(client, new long[] {5}, INCREMENT))
                .isInstanceOf(DeadParticipantException.class)
                .hasMessageContainingAll("Participant 1 of blocking array stock", "restore a snapshot");
        assertThat(words(store)).startsWith(0, 1, 0);
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();

        store.snapshot(directory.resolve("snapshot.mw"));
        Store.restore(directory.resolve("snapshot.mw"), directory.resolve("restored.mw"), options());
        Store restored = open("restored.mw", options());
        arrayIn(restored).update(restored.connect(), new long[] {1}, INCREMENT);
        assertThat(words(restored)).startsWith(0, 2, 0);
    }

    @Test
    void theJournalKeepsTheWordsAndTheFeedShowsThoseThatChanged() throws IOException {
        Path file = directory.resolve("journaled.mw");
        StoreOptions journaled = options().journal(directory.resolve("journal"));
        try (Store first = Store.open(file, journaled);
                Client writer = first.connect();
                ChangeFeed feed = first.changes(0)) {
            arrayIn(first).update(writer, new long[] {4, 5, 6}, values -> values[0] = values[2] = -8);
            arrayIn(first).update(writer, new long[] {4}, values -> {});
            first.sync();
            assertThat(feed.poll()).hasToString("[CREATED stock]");
            assertThat(feed.poll()).hasToString("[PUT stock 4 {value=-8}, PUT stock 6 {value=-8}]");
            assertThat(feed.poll()).isEmpty();
        }
        Files.delete(file);
        Store recovered = open("journaled.mw", journaled);
        arrayIn(recovered).update(recovered.connect(), new long[] {4}, INCREMENT);
        assertThat(words(recovered)).containsExactly(0, 0, 0, 0, -7, 0, -8, 0, 0, 0);
    }

    @Test
    void theWidestUpdateFitsTheSmallestLimits() {
        Store small = open("small.mw", options().maxWrittenRows(1).maxReadRows(1));
        BlockingArray wide = BlockingArray.open(small, "wide", 1_000, 128, 64);
        long[] indexes = LongStream.range(0, 128).map(i -> 999 - 7 * i).toArray();
        long[] values = new long[128];
        Client writer = small.connect();
        wide.update(writer, indexes, words -> Arrays.setAll(words, i -> indexes[i]));
        wide.get(writer, indexes, values);
        assertThat(values).isEqualTo(indexes);
    }

    @Test
    void aReadOnlyStoreReadsAndIsRefusedTheRest() {
        array.update(client, new long[] {0}, INCREMENT);
        Store viewer = open("bank.mw", StoreOptions.defaults().readOnly(true));
        assertThat(words(viewer)).startsWith(1, 0);
        Client reader = viewer.connect();
        assertRefused(
                IllegalStateException.class,
                () -> arrayIn(viewer).update(reader, new long[] {0}, INCREMENT),
                "read-only");
        assertRefused(NoSuchElementException.class, () -> BlockingArray.open(viewer, "new", 1, 1, 1), "read-only");
    }

    @Test
    void badArgumentsAreRefusedAndBreakNothing() {
        Class<IllegalArgumentException> illegal = IllegalArgumentException.class;
        assertRefused(illegal, () -> BlockingArray.open(store, "new", 0, 1, 1), "1 to 16777216 words");
        assertRefused(illegal, () -> BlockingArray.open(store, "new", (1 << 24) + 1, 1, 1), "1 to 16777216 words");
        assertRefused(illegal, () -> BlockingArray.open(store, "new", 1, 129, 1), "1 to 128");
        assertRefused(illegal, () -> BlockingArray.open(store, "new", 1, 1, 65), "1 to 64");
        assertRefused(MismatchException.class, () -> BlockingArray.open(store, "stock", 10, 4, 2), "maxIndexes=3");
        assertRefused(MismatchException.class, () -> BlockingArray.open(store, "accounts", 1, 1, 1), "is a table");
        assertRefused(illegal, () -> array.update(client, new long[0], INCREMENT), "1 to 3 indexes, not 0");
        assertRefused(illegal, () -> array.update(client, new long[] {1, 2, 3, 4}, INCREMENT), "greater maxIndexes");
        assertRefused(illegal, () -> array.update(client, new long[] {1, 2, 1}, INCREMENT), "Index 1", "twice");
        assertRefused(illegal, () -> array.get(client, new long[] {1, 2}, new long[1]), "no room for 2");
        assertRefused(illegal, () -> array.get(client, new long[129], new long[129]), "1 to 128");
        assertRefused(
                IndexOutOfBoundsException.class, () -> array.update(client, new long[] {1, 10}, INCREMENT), "0 to 9");
        assertRefused(IndexOutOfBoundsException.class, () -> array.get(client, -1), "0 to 9");
        Client foreign = open("bank.mw", options()).connect();
        assertRefused(illegal, () -> array.update(foreign, new long[] {1}, INCREMENT), "another store");
        array.update(client, new long[] {1}, INCREMENT);
        assertThat(array.get(client, 1)).isOne();
    }

    @Test
    void onlyUpdatesTakeSeatsAndClosingFreesOne() {
        Client second = store.connect();
        Client third = store.connect();
        assertThat(array.get(third, 0)).isZero();
        array.update(client, new long[] {0}, INCREMENT);
        array.update(second, new long[] {0}, INCREMENT);
        assertRefused(IllegalStateException.class, () -> array.update(third, new long[] {0}, INCREMENT), "no seat");
        second.close();
        array.update(third, new long[] {0}, INCREMENT);
        assertThat(array.get(third, 0)).isEqualTo(3);
    }

    @Test
    void anUpdateOfAnArrayThatIsDroppedMeanwhileFails() {
        assertThatThrownBy(() -> array.update(client, new long[] {0}, INCREMENT.andThen(values -> store.drop("stock"))))
                .hasMessageContaining("has been dropped");
        assertThat(words(store)).containsOnly(0);
    }

    @Test
    void warmCallsAllocateNothing() {
        long[] two = {1, 2};
        long[] three = {3, 2, 1};
        long[] values = new long[3];
        assertThat(Allocations.bytesPerCall(() -> {
                    array.update(client, two, INCREMENT);
                    array.update(client, three, (words, added) -> words[0] += added[0], two);
                    array.get(client, three, values);
                    array.get(client, 1);
                }))
                .isZero();
    }

    @SuppressWarnings("InfiniteRecursion")
    private void recurse(long[] values) {
        recurse(values);
    }

    private static BlockingArray arrayIn(Store store) {
        return BlockingArray.open(store, "stock", 10, 3, 2);
    }

    private static long[] words(Store store) {
        try (Client reader = store.connect()) {
            long[] values = new long[10];
            arrayIn(store).get(reader, LongStream.range(0, 10).toArray(), values);
            return values;
        }
    }

    private static IdleStrategy onIdle(Runnable action) {
        return new IdleStrategy() {
            @Override
            public void idle(int workCount) {
                idle();
            }

            @Override
            public void idle() {
                action.run();
                Thread.yield();
            }

            @Override
            public void reset() {}
        };
    }
}
