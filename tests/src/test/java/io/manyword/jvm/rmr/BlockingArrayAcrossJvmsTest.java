package io.manyword.jvm.rmr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.BlockingArray;
import io.manyword.Client;
import io.manyword.DeadParticipantException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Patience;
import io.manyword.memory.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BlockingArrayAcrossJvmsTest {
    private final AtomicInteger idles = new AtomicInteger();
    private final AtomicInteger runs = new AtomicInteger();

    @TempDir
    Path directory;

    @Test
    void eachFunctionOfThreeJvmsRunsOnceAndAloneOnItsWords() throws IOException {
        Path tally = Files.write(ArrayWorker.tallyBeside(path()), new byte[ArrayWorker.WORDS]);
        try (Store store = Store.open(path());
                Client client = store.connect();
                ChildJvm first = start(Jdk.current(), Access.VAR_HANDLE);
                ChildJvm second = start(Jdk.newest(), Access.RAW)) {
            BlockingArray array = ArrayWorker.arrayIn(store);
            first.send("count");
            second.send("count");
            ArrayWorker.count(array, client, tally, 1);
            first.expect("done");
            second.expect("done");
            assertThat(LongStream.of(words(array, client)).sum()).isEqualTo(3L * 2 * ArrayWorker.UPDATES);

            // A death between updates frees the seat and breaks nothing.
            Client fourth = store.connect();
            assertThatThrownBy(() -> ArrayWorker.count(array, fourth, tally, 2)).hasMessageContaining("no seat");
            first.kill();
            ArrayWorker.count(array, fourth, tally, 2);
            second.finish();
        }
    }

    @Test
    void aWaitOutlastsAPausedOwnerButNotADeadOne() throws Exception {
        try (Store store = Store.open(path(), StoreOptions.defaults().idleStrategy(() -> new CountedSleep(idles)));
                Client client = store.connect();
                Client bystander = store.connect();
                ChildJvm owner = start(Jdk.current(), Access.VAR_HANDLE)) {
            BlockingArray array = ArrayWorker.arrayIn(store);
            assertThat(owner.ask("hold")).isEqualTo("holding");
            owner.pause();
            FutureTask<?> outlasting = longWait(array, client);
            array.update(bystander, new long[] {2, 3}, values -> values[1] = 7);
            assertThat(words(array, bystander)).containsExactly(0, 0, 0, 7);
            owner.resume();
            assertThat(owner.ask("go on")).isEqualTo("done");
            outlasting.get(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS);
            assertThat(words(array, bystander)).containsExactly(100, 101, 0, 7);

            assertThat(owner.ask("hold")).isEqualTo("holding");
            FutureTask<?> doomed = longWait(array, client);
            owner.kill();
            assertThatThrownBy(() -> doomed.get(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS))
                    .cause()
                    .isInstanceOf(DeadParticipantException.class)
                    .hasMessageContainingAll("Participant 0 of blocking array words", "died");
            assertThatThrownBy(() -> array.update(bystander, new long[] {3}, values -> runs.incrementAndGet()))
                    .isInstanceOf(DeadParticipantException.class);
            assertThat(runs).hasValue(1);
            assertThat(words(array, bystander)).containsExactly(100, 101, 0, 7);
            store.snapshot(directory.resolve("snapshot.mw"));
        }
        assertThat(Store.verify(path(), StoreOptions.defaults())).isEmpty();
        Store.restore(directory.resolve("snapshot.mw"), directory.resolve("restored.mw"), StoreOptions.defaults());
        try (Store restored = Store.open(directory.resolve("restored.mw"));
                Client client = restored.connect()) {
            BlockingArray array = ArrayWorker.arrayIn(restored);
            array.update(client, new long[] {0, 1}, values -> values[0]++);
            assertThat(words(array, client)).containsExactly(101, 101, 0, 7);
        }
    }

    /** Starts an update of word 1, and returns once that has waited long enough to look for deaths several times. */
    private FutureTask<?> longWait(BlockingArray array, Client client) {
        idles.set(0);
        FutureTask<?> update = new FutureTask<>(
                () -> array.update(client, new long[] {1}, values -> values[0] += runs.incrementAndGet()), null);
        Thread thread = new Thread(update);
        thread.setDaemon(true);
        thread.start();
        Patience.until("the update waits", () -> update.isDone() || idles.get() > CountedSleep.LONG_WAIT_IDLES);
        assertThat(update).isNotDone();
        return update;
    }

    private static long[] words(BlockingArray array, Client client) {
        long[] values = new long[ArrayWorker.WORDS];
        array.get(client, LongStream.range(0, values.length).toArray(), values);
        return values;
    }

    private ChildJvm start(Jdk jdk, Access access) {
        ChildJvm child = ChildJvm.start(jdk, access, ArrayWorker.class, path());
        child.expect("seated");
        return child;
    }

    private Path path() {
        return directory.resolve("array.mw");
    }
}
