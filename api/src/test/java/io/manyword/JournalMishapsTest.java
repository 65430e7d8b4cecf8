package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What operators and other programs do to a real journal, and to its store, while both are in use. */
@Timeout(90)
class JournalMishapsTest {
    private static final LongField BALANCE = StoreFixture.BALANCE;

    @TempDir
    Path directory;

    private Path path;
    private Path journal;
    private StoreOptions options;
    private Store store;

    @BeforeEach
    void openStore() {
        path = directory.resolve("store.mw");
        journal = directory.resolve("journal");
        options = StoreOptions.defaults().journal(journal);
        store = Store.open(path, options);
        pay(store, 3);
    }

    @AfterEach
    void closeStore() {
        store.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {".log", ".era", ".checkpoint", ""})
    void deletedFilesAreWrittenAgainBySyncAndByClose(String suffix) throws IOException {
        deleteAll(suffix);
        pay(store, 2);
        assertThat(Store.verify(path, options)).isEmpty();
        deleteAll(suffix);
        store.close();
        assertThat(Store.verify(path, options)).isEmpty();
        assertThat(recoveredBalance()).isEqualTo(5);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void syncFailsWhileTheDirectoryIsGone(boolean putBack) throws IOException {
        Path away = Files.move(journal, directory.resolve("away"));
        assertThatThrownBy(() -> pay(store, 1)).hasMessageContainingAll("is gone", "create an empty one");
        if (putBack) {
            Files.move(away, journal);
        } else {
            Files.createDirectory(journal);
        }
        store.sync();
        assertThat(recoveredBalance()).isEqualTo(4);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void storeThatWasClosedWithoutItsDirectoryOpensAgain(boolean putBack) throws IOException {
        Path away = Files.move(journal, directory.resolve("away"));
        assertThatThrownBy(() -> pay(store, 1)).hasMessageContaining("is gone");
        Table table = store.table("table");
        store.connect().transact(tx -> tx.row(table, 0).add(BALANCE, 1));
        assertThatThrownBy(store::close).hasMessageContaining("is gone");
        if (putBack) {
            Files.move(away, journal);
        }
        store = Store.open(path, options);
        pay(store, 1);
        assertThat(Store.verify(path, options)).isEmpty();
        assertThat(recoveredBalance()).isEqualTo(6);
    }

    @Test
    void anotherJournalInItsPlaceIsLeftAlone() throws IOException {
        Path otherPath = directory.resolve("other.mw");
        Path otherJournal = directory.resolve("other");
        try (Store other = Store.open(otherPath, options.journal(otherJournal))) {
            pay(other, 7);
        }
        Path away = Files.move(journal, directory.resolve("away"));
        Files.move(otherJournal, journal);
        for (int attempt = 0; attempt < 2; attempt++) {
            assertThatThrownBy(() -> pay(store, 1)).hasMessageContaining("replaced by another journal");
        }
        Files.move(journal, otherJournal);
        Files.move(away, journal);
        store.sync();
        assertThat(recoveredBalance()).isEqualTo(5);

        path = otherPath;
        options = options.journal(otherJournal);
        assertThat(recoveredBalance()).isEqualTo(7);
    }

    @Test
    void olderCopyOverTheMappedFileOverwritesNoRecord() throws IOException {
        byte[] older = Files.readAllBytes(path);
        pay(store, 20);
        try (FileChannel file = FileChannel.open(path, StandardOpenOption.WRITE)) {
            file.write(ByteBuffer.wrap(older), 0);
        }
        assertThatThrownBy(store::sync).hasMessageContainingAll("older copy", "move its file away");
        assertThatThrownBy(() -> pay(store, 1)).hasMessageContaining("older copy");
        // This opener never saw the newer positions, and learns of them from the files.
        assertThatThrownBy(() -> {
                    try (Store late = Store.open(path, options)) {
                        pay(late, 1);
                    }
                })
                .hasMessageContaining("older copy");
        assertThatThrownBy(store::close).hasMessageContaining("older copy");
        assertThat(recoveredBalance()).isEqualTo(23);
    }

    @Test
    void feedAndVerifyReportALostSegment() throws IOException {
        store.close();
        deleteAll(".log");
        assertThat(Store.verify(path, options)).singleElement().asString().contains(".log", "had been synced");
        try (Store viewer = Store.open(path, options.readOnly(true));
                ChangeFeed feed = viewer.changes(0)) {
            assertThatThrownBy(feed::poll)
                    .isInstanceOf(InvalidStoreException.class)
                    .hasMessageContaining("had been synced");
        }
        assertThatThrownBy(this::recoveredBalance)
                .isInstanceOf(InvalidStoreException.class)
                .hasMessageContaining("had been synced");
    }

    @Test
    void interruptedCallerSyncsAndKeepsItsStatus() {
        Thread.currentThread().interrupt();
        pay(store, 3);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void keepersGoBackToRestAfterAnInterrupt() throws InterruptedException {
        ThreadGroup group = new ThreadGroup("application");
        store.close();
        Thread opener = new Thread(group, () -> store = Store.open(path, options));
        opener.start();
        opener.join();
        Thread[] threads = new Thread[16];
        List<Thread> keepers =
                Arrays.stream(threads, 0, group.enumerate(threads)).toList();
        assertThat(keepers).isNotEmpty();

        long before = parksOf(keepers);
        long start = System.nanoTime();
        group.interrupt();
        Thread.sleep(300);
        long parks = parksOf(keepers) - before;
        // A slow machine makes fewer rounds, never more.
        assertThat(parks).isLessThan(10 + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) / 10);
        assertThat(keepers).anyMatch(Thread::isAlive).noneMatch(Thread::isInterrupted);
    }

    private static long parksOf(List<Thread> threads) {
        return threads.stream()
                .map(thread -> ManagementFactory.getThreadMXBean().getThreadInfo(thread.getId()))
                .filter(Objects::nonNull)
                .mapToLong(info -> info.getWaitedCount())
                .sum();
    }

    private static void pay(Store store, int times) {
        Table table = store.table("table", StoreFixture.ACCOUNT, 1);
        try (Client client = store.connect()) {
            for (int i = 0; i < times; i++) {
                client.transactDurably(tx -> tx.row(table, 0).add(BALANCE, 1));
            }
        }
    }

    private void deleteAll(String suffix) throws IOException {
        try (Stream<Path> files = Files.list(journal)) {
            for (Path file :
                    files.filter(file -> file.toString().endsWith(suffix)).toList()) {
                Files.deleteIfExists(file);
            }
        }
    }

    private long recoveredBalance() throws IOException {
        store.close();
        Files.delete(path);
        try (Store recovered = Store.open(path, options);
                Client client = recovered.connect()) {
            return client.get(recovered.table("table"), 0, BALANCE);
        }
    }
}
