package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.kinds.KindList;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.journal.Attachment;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.snapshots.StoreCopier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(90)
class JournalTest {
    @TempDir
    Path directory;

    private Path path;
    private StoreOptions journaled;

    @BeforeEach
    void choosePaths() {
        path = directory.resolve("store.mw");
        journaled = StoreOptions.defaults()
                .journal(directory.resolve("disk/journal"))
                .checkpointBytes(1 << 20);
    }

    @Test
    void recoversEveryKindOfObjectOnceTheStoreFileIsGone() throws IOException {
        try (Store store = Store.open(path, journaled)) {
            Sampler.fill(store);
        }
        for (int loss = 0; loss < 2; loss++) {
            Files.delete(path);
            IntStream.range(0, 3)
                    .mapToObj(racer -> StoreFixture.onNewThread(() -> {
                        try (Store store = Store.open(path, journaled)) {
                            Sampler.check(store);
                        }
                    }))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    @Test
    void recoversAStoreThatWasInUseInAnotherBoot() throws IOException {
        Path stale = directory.resolve("stale");
        try (Store store = Store.open(path, journaled)) {
            // A copy has another identity, as the file has after a boot, and is as old as its unsynced pages might be.
            Files.copy(path, stale);
            Sampler.fill(store);
        }
        Files.move(stale, path, StandardCopyOption.REPLACE_EXISTING);

        assertThatThrownBy(() -> Store.open(path, StoreOptions.defaults().readOnly(true)))
                .hasMessageContaining("Open it for writing once");
        try (Store store = Store.open(path)) {
            Sampler.check(store);
        }
    }

    @Test
    void checkpointsBoundTheJournalAndTellAFeedThatFellBehind() throws IOException {
        Layout layout = Layout.parse("n:long, filler:bytes(4000)");
        LongField number = layout.longField("n");
        try (Store store = Store.open(path, journaled);
                Client client = store.connect()) {
            Table table = store.table("table", layout, 4);
            for (int i = 0; i < 10_000; i++) {
                client.transact(tx -> tx.row(table, 1).add(number, 1));
            }
            store.sync();
            assertThatThrownBy(() -> store.changes(0)).hasMessageContaining("no longer reaches back");
        }
        try (Stream<Path> files = Files.list(directory.resolve("disk/journal"))) {
            assertThat(files.mapToLong(file -> file.toFile().length()).sum())
                    .as("of 40 MB written")
                    .isLessThan(12 << 20);
        }
        Files.delete(path);
        try (Store store = Store.open(path, journaled)) {
            assertThat(store.connect().get(store.table("table"), 1, number)).isEqualTo(10_000);
        }
    }

    @Test
    void recordLargerThanAClientsBufferAndASegmentIsKept() throws IOException {
        Layout layout = Layout.parse("all:bytes(65536)");
        byte[] bytes = new byte[65_536];
        new SplittableRandom(1).nextBytes(bytes);
        try (Store store = Store.open(path, journaled)) {
            Table table = store.table("table", layout, 20);
            store.connect().transactDurably(tx -> LongStream.range(0, 20)
                    .forEach(index -> tx.row(table, index).set(layout.bytesField("all"), bytes)));
        }
        Files.delete(path);
        try (Store store = Store.open(path, journaled)) {
            assertThat(store.connect().get(store.table("table"), 19, layout.bytesField("all")))
                    .isEqualTo(bytes);
        }
    }

    @Test
    void feedShowsCommitsInOrderAndResumesAfterRecovery() throws IOException {
        long saved;
        try (Store store = Store.open(path, journaled);
                Client client = store.connect();
                ChangeFeed feed = store.changes(0)) {
            KeyedTable table = store.keyedTable("t", KeyType.TEXT, StoreFixture.ACCOUNT);
            RowQueue queue = store.queue("q", StoreFixture.ACCOUNT, 2);
            client.transactDurably(tx -> tx.upsert(table, "a").set(StoreFixture.BALANCE, 1));
            assertThat(drain(feed)).containsExactly("[CREATED t]", "[CREATED q]", "[PUT t a {balance=1, updates=0}]");
            saved = feed.position();
            assertThat(store.snapshot(directory.resolve("snapshot")))
                    .isEqualTo(saved)
                    .isEqualTo(store.journalPosition());
            client.transact(tx -> {
                tx.remove(table, "a");
                tx.upsert(table, "a");
                tx.offer(queue);
            });
            queue.poll(client);
            store.drop("q");
        }
        Files.delete(path);
        Store.open(path, journaled).close();
        try (Store viewer = Store.open(path, StoreOptions.defaults().readOnly(true));
                ChangeFeed feed = viewer.changes(saved)) {
            assertThat(drain(feed))
                    .containsExactly(
                            "[REMOVED t a, PUT t a {balance=0, updates=0}, OFFERED q 0 {balance=0, updates=0}]",
                            "[TAKEN q 1]",
                            "[DROPPED q]");
            assertThatThrownBy(() -> viewer.changes(saved + 8).poll()).hasMessageContaining("No commit");
        }
    }

    @Test
    void journalServesOneStoreAndFollowsItWhenItMoves() throws IOException {
        try (Store store = Store.open(path, journaled)) {
            Sampler.fill(store);
        }
        Path copy = Files.copy(path, directory.resolve("copy.mw"));
        Path older = Files.copy(path, directory.resolve("older.mw"));
        assertThatThrownBy(() -> Store.open(copy, journaled)).hasMessageContaining("which still exists");
        try (Store alone = Store.open(copy)) {
            assertThat(alone.hasJournal()).isFalse();
            Sampler.check(alone);
            assertThatThrownBy(alone::sync).hasMessageContaining("has no journal");
            assertThatThrownBy(() -> Store.open(copy, journaled)).hasMessageContaining("in use without a journal");
        }

        Path moved = Files.move(path, directory.resolve("moved.mw"));
        try (Store store = Store.open(moved, journaled)) {
            store.drop("table");
        }
        Files.move(older, moved, StandardCopyOption.REPLACE_EXISTING);
        assertThatThrownBy(() -> Store.open(moved, journaled)).hasMessageContaining("older copy");
    }

    @Test
    void existingStoreGetsAJournalUnlessItHasWaitFreeObjects() throws IOException {
        try (Store store = Store.open(path)) {
            Sampler.fill(store);
        }
        assertThatThrownBy(() -> Store.open(path, journaled)).hasMessageContaining("Take a snapshot");
        try (Store store = Store.open(path)) {
            List.of("register", "dcas", "bdcas").forEach(store::drop);
        }
        Store.open(path, journaled).close();
        Files.delete(path);
        try (Store store = Store.open(path, journaled)) {
            assertThat(store.keyedTable("numbers").size(store.connect())).isEqualTo(499);
        }
    }

    @Test
    void storeThatWasTakenForLostCanNoLongerSync() throws IOException {
        Store first = Store.open(path, journaled);
        Table table = first.table("table", StoreFixture.ACCOUNT, 1);
        first.sync();
        // Without these, nothing shows that the first is still running.
        for (String name : List.of("store.mw", "store.mw.lock", "disk/journal/users.lock")) {
            Files.delete(directory.resolve(name));
        }
        Store.open(directory.resolve("elsewhere.mw"), journaled).close();

        assertThatThrownBy(() -> first.connect().transactDurably(tx -> StoreFixture.increment(tx, table, 0, 1)))
                .hasMessageContaining("recovered from it");
        assertThatThrownBy(first::close).hasMessageContaining("recovered from it");
    }

    @Test
    void storeThatGotANewJournalRefusesItsOldOne() {
        Store.open(path, journaled).close();
        try (Store store = Store.open(path, journaled.journal(directory.resolve("second")))) {
            Sampler.fill(store);
            assertThatThrownBy(() -> Store.open(path, journaled)).hasMessageContaining("not this store's");
        }
    }

    @Test
    void powerCutWhileAJournalIsBeingStartedLeavesAStoreThatOpens() throws IOException {
        Store.open(path).close();
        Path onDisk = directory.resolve("on-disk");
        try (StoreFile file = StoreFile.open(path, false, false)) {
            Session clean = Session.read(file.region());
            clean.replaceWith(file.region(), clean.opened(true));
            StoreContents contents = new StoreContents(file, KindList.ALL);
            new Attachment(
                            new DiskDirectory(Files.createDirectories(directory.resolve("disk/journal"))),
                            StoreCopier.journalSubject(contents),
                            journaled.journalSettings())
                    .prepare(
                            file.header(), path.toString(), () -> Uninterruptibly.call(() -> Files.copy(path, onDisk)));
        }
        Files.move(onDisk, path, StandardCopyOption.REPLACE_EXISTING);
        try (Store store = Store.open(path, journaled)) {
            assertThat(store.hasJournal()).isTrue();
        }
    }

    private static List<String> drain(ChangeFeed feed) {
        return Stream.generate(feed::poll)
                .takeWhile(commit -> !commit.isEmpty())
                .map(List::toString)
                .toList();
    }
}
