package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Long values in the journal, the feed, checkpoints, recovery and snapshots. */
class LongValueJournalTest extends LongValueFixture {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private static final String LONG_KEY = text(300);

    @BeforeEach
    void openStore() {
        open(journaled().checkpointBytes(1 << 20));
    }

    @Test
    void aCommitThatLeavesAValueAloneDoesNotJournalIt() {
        put("key", text(5000), bytes(200_000, 1));
        store.sync();
        long before = store.journalPosition();
        client.transact(tx -> tx.find(pages, "key").add(HITS, 1));
        store.sync();
        assertThat(store.journalPosition() - before).isBetween(1L, 200L);
    }

    @Test
    void theFeedShowsTheValuesThatACommitWroteAndEveryKey() {
        try (ChangeFeed feed = store.changes(FeedOptions.defaults().beforeDurable())) {
            put(LONG_KEY, text(5000), bytes(200_000, 1));
            client.transact(tx -> tx.find(pages, LONG_KEY).set(TITLE, text(70)));
            pages.remove(client, LONG_KEY);

            Change added = feed.poll().get(0);
            assertThat(added.key()).isEqualTo(LONG_KEY);
            assertThat(added.has(BODY)).isTrue();
            assertThat(added.row().get(TITLE)).isEqualTo(text(5000));
            assertThat(added.row().get(BODY)).isEqualTo(bytes(200_000, 1));

            int shown = feed.poll(change -> {
                assertThat(change.appendKey(new StringBuilder()).toString()).isEqualTo(LONG_KEY);
                assertThat(List.of(change.has(TITLE), change.has(BODY), change.has(HITS)))
                        .containsExactly(true, false, true);
                assertThat(change.row().get(TITLE)).isEqualTo(text(70));
                assertThat(change.row().length(BODY)).isEqualTo(200_000);
                assertThat(change.toString()).contains("body=(unchanged)");
                assertThatThrownBy(() -> change.row().get(BODY)).hasMessageContaining("Change.has");
            });
            assertThat(shown).isOne();

            Change removed = feed.poll().get(0);
            assertThat(List.of(removed.kind(), removed.key())).containsExactly(Change.Kind.REMOVED, LONG_KEY);
        }
    }

    @Test
    void journalingAndFollowingLongValuesAllocatesNothing() {
        byte[] body = bytes(300, 1);
        Consumer<Transaction> write = tx -> tx.upsert(pages, LONG_KEY).set(BODY, body);
        Consumer<ChangeView> read = change -> change.row().get(BODY, body, 0);
        try (ChangeFeed feed = store.changes(FeedOptions.defaults().beforeDurable())) {
            // A commit allocates when it must write the journal's files, and so does the first use of each row object.
            long[] allocated = new long[400];
            for (int i = 0; i < allocated.length; i++) {
                long before = THREADS.getCurrentThreadAllocatedBytes();
                client.transact(write);
                Objects.checkIndex(0, feed.poll(read));
                allocated[i] = THREADS.getCurrentThreadAllocatedBytes() - before;
            }
            Arrays.sort(allocated);
            assertThat(allocated[allocated.length / 2]).as("the median").isZero();
        }
    }

    @Test
    void recoveryAndSnapshotsKeepValuesAndFreeRoom() throws IOException {
        RowQueue queue = store.queue("queue", BLOB, 3);
        for (int seed = 0; seed < 60; seed++) {
            put(LONG_KEY + seed % 7, text(seed * 10), bytes(seed * 2000, seed));
            byte[] message = bytes(900, seed);
            client.transact(tx -> {
                tx.poll(queue);
                tx.offer(queue).set(DATA, message);
            });
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
        Path snapshot = directory.resolve("snapshot.mw");
        store.snapshot(snapshot);
        store.close();
        Files.delete(path);

        for (Store copy : List.of(openAnother(path, journaled()), openAnother(snapshot, StoreOptions.defaults()))) {
            client = copy.connect();
            pages = copy.keyedTable("pages");
            put("new", "", bytes(500_000, 1));
            for (int seed = 53; seed < 60; seed++) {
                assertThat(bodyOf(LONG_KEY + seed % 7)).isEqualTo(bytes(seed * 2000, seed));
            }
            assertThat(copy.queue("queue").poll(client).get(DATA)).isEqualTo(bytes(900, 59));
        }
        assertThat(Store.verify(snapshot, StoreOptions.defaults())).isEmpty();
    }

    @Test
    void aCopyWithFewerSlotsKeepsWhatEveryClientWrote() {
        for (int slot = 0; slot < 4; slot++) {
            client = store.connect();
            put("key", "", bytes(500, slot));
        }
        Path snapshot = directory.resolve("snapshot.mw");
        Path smaller = directory.resolve("smaller.mw");
        store.snapshot(snapshot);
        Store.restore(snapshot, smaller, StoreOptions.defaults().clientSlots(1));

        assertThat(Store.verify(smaller, StoreOptions.defaults())).isEmpty();
        Store copy = openAnother(smaller, StoreOptions.defaults());
        assertThat(copy.keyedTable("pages").get(copy.connect(), "key").get(BODY))
                .isEqualTo(bytes(500, 3));
    }

    @Test
    void aViewKeepsAValueWhoseRoomPassesToOthersOfItsSize() {
        put("key", "", bytes(9000, 0));
        byte[] seen = store.view(tx -> {
            for (int seed = 1; seed < 5; seed++) {
                put("key", "", bytes(9000, seed));
            }
            return tx.find(pages, "key").get(BODY);
        });
        assertThat(seen).isEqualTo(bytes(9000, 0));
    }

    @Test
    void verifyIgnoresWhatFailedAttemptsWroteButFindsAChangedValue() throws IOException {
        put("key", "", bytes(9000, 0));
        put("key", "", bytes(9000, 1));
        for (int length : new int[] {9000, 7000}) {
            assertThatThrownBy(() -> client.transact(tx -> {
                        tx.find(pages, "key").set(BODY, bytes(length, 2));
                        throw new ArithmeticException();
                    }))
                    .isInstanceOf(ArithmeticException.class);
        }
        store.close();
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();

        byte[] file = Files.readAllBytes(path);
        // The client's journal buffer has these bytes too, but with an address after every 64.
        String sought = new String(bytes(9000, 1), 20, 100, StandardCharsets.ISO_8859_1);
        int at = new String(file, StandardCharsets.ISO_8859_1).indexOf(sought);
        try (FileChannel channel = FileChannel.open(path, StandardOpenOption.WRITE)) {
            channel.write(ByteBuffer.wrap(new byte[] {(byte) ~file[at]}), at);
            assertThat(Store.verify(path, StoreOptions.defaults()))
                    .singleElement()
                    .asString()
                    .contains("a long value", "not what the journal says");
            channel.write(ByteBuffer.wrap(file, at, 1), at);
        }
    }
}
