package io.manyword.jvm.rmr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.BlockingWord;
import io.manyword.Client;
import io.manyword.DeadParticipantException;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.MemoryModel;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.jvm.Patience;
import io.manyword.memory.Access;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BlockingAcrossJvmsTest {
    private final AtomicInteger idles = new AtomicInteger();

    @TempDir
    Path directory;

    @ParameterizedTest
    @EnumSource(MemoryModel.class)
    void threeJvmsCountAndElectTogether(MemoryModel model) {
        try (Store store = Store.open(path());
                Client client = store.connect();
                ChildJvm first = start(Jdk.current(), Access.VAR_HANDLE, model);
                ChildJvm second = start(Jdk.newest(), Access.RAW, model)) {
            BlockingWord word = Contender.word(store, model);
            first.send("increment");
            second.send("increment");
            long sum = Contender.increment(word, client)
                    + Long.parseLong(first.readLine())
                    + Long.parseLong(second.readLine());
            long total = 3L * Contender.INCREMENTS;
            assertThat(word.get(client)).isEqualTo(total);
            assertThat(sum).isEqualTo(total * (total - 1) / 2);

            first.send("elect");
            second.send("elect");
            String leaders = Contender.elect(store, client, model).toString();
            first.expect(leaders);
            second.expect(leaders);

            // A death between operations frees the seat and breaks nothing.
            Client fourth = store.connect();
            assertThatThrownBy(() -> word.get(fourth)).hasMessageContaining("no seat");
            first.kill();
            assertThat(word.compareAndSet(fourth, total, 0)).isTrue();
            second.finish();
        }
    }

    @ParameterizedTest
    @EnumSource(MemoryModel.class)
    void aWaitOutlastsAPauseAndAnInterruptButNotADeath(MemoryModel model) throws Exception {
        try (Store store = Store.open(path(), StoreOptions.defaults().idleStrategy(() -> new CountedSleep(idles)));
                Client client = seatedFirst(store, model);
                ChildJvm writer = start(Jdk.current(), Access.VAR_HANDLE, model)) {
            BlockingWord word = Contender.word(store, model);
            assertThat(writer.ask("write")).isEqualTo("writing");

            FutureTask<Boolean> outlasting = heldUpBy(writer, word, client);
            writer.resume();
            assertThat(outcomeOf(outlasting)).as("the interrupt status").isTrue();

            FutureTask<Boolean> doomed = heldUpBy(writer, word, client);
            writer.kill();
            // This client may get the dead one's slot, and must not be mistaken for it.
            Client newcomer = store.connect();
            assertThatThrownBy(() -> outcomeOf(doomed))
                    .cause()
                    .isInstanceOf(DeadParticipantException.class)
                    .hasMessageContainingAll("Participant 1 of blocking word word", "died");
            assertThatThrownBy(() -> word.set(newcomer, 1)).isInstanceOf(DeadParticipantException.class);
            assertThat(word.get(newcomer)).isBetween(-1L, 100_000L);
            assertThatTheRestWorks(store, client, model);
        }
    }

    /** Pauses the writer until that holds up a write here, which has then been waiting long, and was interrupted. */
    private FutureTask<Boolean> heldUpBy(ChildJvm writer, BlockingWord word, Client client) throws Exception {
        for (int attempt = 0; attempt < 2_000; attempt++) {
            writer.pause();
            idles.set(0);
            FutureTask<Boolean> write = new FutureTask<>(() -> {
                Thread.currentThread().interrupt();
                word.set(client, -1);
                return Thread.interrupted();
            });
            Thread thread = new Thread(write);
            thread.setDaemon(true);
            thread.start();
            Patience.until(
                    "the write ends or waits", () -> write.isDone() || idles.get() > CountedSleep.LONG_WAIT_IDLES);
            if (!write.isDone()) {
                return write;
            }
            outcomeOf(write);
            writer.resume();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
        }
        throw new AssertionError("No pause of the writer held anybody up");
    }

    /** So that the child does not get the designated seat, for which nobody ever waits. */
    private static Client seatedFirst(Store store, MemoryModel model) {
        Client client = store.connect();
        Contender.word(store, model).get(client);
        return client;
    }

    private static void assertThatTheRestWorks(Store store, Client client, MemoryModel model) {
        Layout layout = Layout.parse("count:long");
        LongField count = layout.longField("count");
        Table table = store.table("table", layout, 1);
        client.transact(tx -> tx.row(table, 0).add(count, 1));
        assertThat(client.get(table, 0, count)).isOne();
        assertThat(BlockingWord.open(store, "another", 1, model).compareAndSet(client, 0, 1))
                .isTrue();
    }

    private static boolean outcomeOf(FutureTask<Boolean> task) throws Exception {
        return task.get(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS);
    }

    private ChildJvm start(Jdk jdk, Access access, MemoryModel model) {
        ChildJvm child = ChildJvm.start(jdk, access, Contender.class, path(), model);
        child.expect("seated");
        return child;
    }

    private Path path() {
        return directory.resolve("blocking.mw");
    }
}
