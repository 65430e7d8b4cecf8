package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.manyword.memory.FileIdentity;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.LockFile;
import io.manyword.storage.file.Format1;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.journal.JournalFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that an earlier release wrote. Every later one must open them, so a fixture is added and never replaced. */
class FormatTest {
    private static final int FIRST_OPENER_LOCK = 65_536;
    private static final int OPENER_TABLE = 1024;

    @TempDir
    Path directory;

    /** Writes the fixture of the present format: {@code FormatTest EMPTY_DIRECTORY ZIP}. */
    public static void main(String[] arguments) throws IOException {
        Path work = Path.of(arguments[0]);
        try (Store plain = Store.open(work.resolve("plain.mw"));
                Store journaled = Store.open(
                        work.resolve("journaled.mw"), StoreOptions.defaults().journal(work.resolve("journal")))) {
            Sampler.fill(plain);
            plain.snapshot(work.resolve("snapshot.mw"));
            Sampler.fill(journaled);
            journaled.durability.journal("a fixture").checkpoint();
            journaled.transact(tx -> tx.row(journaled.table("table"), 0).set(Sampler.NUMBER, 9));
        }
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(Path.of(arguments[1])));
                Stream<Path> files = Files.walk(work)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                zip.putNextEntry(new ZipEntry(work.relativize(file).toString()));
                Files.copy(file, zip);
            }
        }
    }

    @BeforeEach
    void unpack() throws IOException {
        Files.createDirectory(directory.resolve("journal"));
        unpack("/format-1.zip");
    }

    private void unpack(String resource) throws IOException {
        try (ZipInputStream zip = new ZipInputStream(FormatTest.class.getResourceAsStream(resource))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                Files.copy(zip, directory.resolve(entry.getName()));
            }
        }
    }

    @Test
    void objectsOfVersion1GiveTheirSpaceBackAndTheirHandlesStillThrow() {
        Path path = directory.resolve("plain.mw");
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            Table table = store.table("table");
            // The first allocation also makes the heap's own table.
            store.table("first", table.layout(), 1);
            long used = store.status().usedBytes();
            long ofObjects =
                    store.objects().stream().mapToLong(ObjectInfo::bytes).sum();
            store.objects().forEach(object -> store.drop(object.name()));
            assertThat(store.status().usedBytes()).isLessThanOrEqualTo(used - ofObjects);

            Layout layout = table.layout();
            IntStream.range(0, 100).forEach(number -> store.table("next" + number, layout, 2));
            assertThatThrownBy(() -> client.get(table, 0, Sampler.NUMBER)).hasMessageContaining("has been dropped");
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    @Test
    @SuppressWarnings("try") // The processes only have to be there.
    void reuseAndPartsOfRowsWaitForReadersFromBeforeTheUpgradeAndForNoOthers() throws Exception {
        assumeTrue(Files.exists(Path.of("/proc/self/maps")));
        Path path = directory.resolve("plain.mw");
        Layout layout = Layout.parse("n:long");
        long used;
        try (MappingProcess old = new MappingProcess(path)) {
            Store.open(path).close();
            try (Store store = Store.open(path)) {
                assertThat(opensWideRowsInParts(store)).isFalse();
                store.table("large", layout, 10_000);
                used = store.status().usedBytes();
                store.drop("large");
                store.drop("table");
                store.table("next", layout, 1);
                assertThat(store.status().usedBytes()).isGreaterThan(used);
            }
        }
        try (MappingProcess recent = new MappingProcess(path);
                Store store = Store.open(path)) {
            store.table("last", layout, 1);
            assertThat(store.status().usedBytes()).isLessThan(used - 300_000);
            assertThat(opensWideRowsInParts(store)).isTrue();
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    private static boolean opensWideRowsInParts(Store store) {
        Table wide = store.table("wide", Layout.parse("note:text(300)"), 1);
        try (Client client = store.connect()) {
            return client.compute(tx -> tx.row(wide, 0).entry.isInParts());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain.mw", "snapshot.mw", "journaled.mw"})
    void storeOpensWholeAndCanBeWritten(String name) {
        assertThat(Store.verify(directory.resolve(name), StoreOptions.defaults()))
                .isEmpty();
        try (Store store = Store.open(directory.resolve(name))) {
            Sampler.check(store);
            assertThat(store.keyedTable("numbers").put(store.connect(), 7L, Sampler.row(7)))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain.mw", "snapshot.mw", "journaled.mw"})
    void onlyAnOpenForWritingUpgrades(String name) {
        Map<Path, String> before = Refusals.fingerprints(directory);
        try (Store reader =
                Store.open(directory.resolve(name), StoreOptions.defaults().readOnly(true))) {
            Sampler.check(reader);
            assertThat(reader.status().formatVersion()).isOne();
            assertThat(Refusals.fingerprints(directory)).isEqualTo(before);

            Store.open(directory.resolve(name)).close();
            Sampler.check(reader);
            assertThat(reader.status().formatVersion()).isEqualTo(2);
        }
    }

    @Test
    void journalAndItsFeedGoOnThroughTheUpgrade() throws IOException {
        Path path = directory.resolve("journaled.mw");
        StoreOptions options = StoreOptions.defaults().journal(directory.resolve("journal"));
        try (Store reader = Store.open(path, options.readOnly(true));
                ChangeFeed feed = reader.changes(reader.journalPosition());
                Store writer = Store.open(path, options)) {
            writer.connect()
                    .transactDurably(tx -> tx.row(writer.table("table"), 1).set(Sampler.NUMBER, 11));
            assertThat(feed.poll()).singleElement().matches(change -> change.key()
                    .equals(1L));
        }
        assertThat(new JournalFiles(new DiskDirectory(directory.resolve("journal")))
                        .newestEra()
                        .version())
                .isEqualTo(2);
        Files.delete(path);
        try (Store store = Store.open(path, options)) {
            Sampler.check(store);
            assertThat(store.connect().get(store.table("table"), 1, Sampler.NUMBER))
                    .isEqualTo(11);
        }
    }

    @Test
    void upgradeThatWasKilledHalfWayIsFinished() throws IOException {
        Path path = directory.resolve("plain.mw");
        Mishaps.setWord(
                path,
                Mishaps.SESSION,
                new Session(Mishaps.word(path, Mishaps.SESSION)).opened(false).word());
        try (Store store = Store.open(path)) {
            Sampler.check(store);
            assertThat(store.status().formatVersion()).isEqualTo(2);
        }
    }

    @ParameterizedTest(name = "journal: {0}")
    @ValueSource(booleans = {false, true})
    void storeIsUpgradedOnlyOnceTheOldProcessHasDied(boolean journal) throws IOException {
        Path path = directory.resolve(journal ? "journaled.mw" : "plain.mw");
        StoreOptions options =
                journal ? StoreOptions.defaults().journal(directory.resolve("journal")) : StoreOptions.defaults();
        try (LockFile locks = LockFile.open(StoreFile.lockPathOf(path), FilePermissions.of(path))) {
            openAsTheFirstRelease(path, locks, journal);
            Refusals.assertRefusedIn(
                    directory,
                    InvalidStoreException.class,
                    () -> Store.open(path, options),
                    "first release",
                    "Stop those processes");
            try (Store reader = Store.open(path, options.readOnly(true))) {
                Sampler.check(reader);
            }
            locks.unlock(FIRST_OPENER_LOCK);
        }
        FileIdentity before = FileIdentity.of(path);
        try (Store store = Store.open(path, options)) {
            Sampler.check(store);
            assertThat(store.status().formatVersion()).isEqualTo(2);
        }
        assertThat(FileIdentity.of(path)).isEqualTo(before);
        assertThat(new Session(Mishaps.word(path, Mishaps.SESSION)).isInUse()).isFalse();
    }

    @Test
    void journalRecoversItsStore() throws IOException {
        Files.delete(directory.resolve("journaled.mw"));
        try (Store store = Store.open(
                directory.resolve("journaled.mw"), StoreOptions.defaults().journal(directory.resolve("journal")))) {
            Sampler.check(store);
            assertThat(store.connect().get(store.table("table"), 0, Sampler.NUMBER))
                    .isEqualTo(9);
        }
    }

    /**
     * The store has 512 slots, and limits of 1,000 rows. One client died in a commit of 1,000 rows, which another then moved to
     * buffers and counted up to 8. A third died on the contended path, half-way through marking them for one more.
     */
    @Test
    void commitsThatVersion1LeftUnfinishedAreSettledAndItsLimitsCanRise() throws IOException {
        unpack("/format-1-mid-commit.zip");
        Path path = directory.resolve("killed.mw");
        try (LockFile locks = LockFile.open(StoreFile.lockPathOf(path), FilePermissions.of(path))) {
            openAsTheFirstRelease(path, locks, false);
            locks.unlock(FIRST_OPENER_LOCK);
        }
        try (Store store = Store.open(path, StoreOptions.defaults().forceContendedPath(true))) {
            Table table = store.table("table");
            LongField n = table.layout().longField("n");
            Table large = store.table("large", StoreFixture.ACCOUNT, 33_000);
            List<Client> heirs = List.of(store.connect(), store.connect(), store.connect());
            Client client = heirs.get(0);
            assertThat(LongStream.range(0, 1_000)
                            .map(row -> client.get(table, row, n))
                            .distinct())
                    .containsExactly(9L);
            assertThatThrownBy(() -> client.transact(tx -> StoreFixture.increment(tx, large, 0, 1_001)))
                    .hasMessageContaining("at most 1000 rows");

            store.raiseLimits();
            client.transact(tx -> StoreFixture.increment(tx, large, 0, 17_000));
            assertThatThrownBy(() -> client.transact(tx -> StoreFixture.increment(tx, large, 0, 33_000)))
                    .isInstanceOf(TransactionTooLargeException.class)
                    .hasMessageContaining("at most 32768 rows");
            assertThat(client.computeLong(tx -> StoreFixture.sum(tx, large, 0, 33_000)))
                    .isEqualTo(17_000);
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    /** Leaves the marks that format 1 prescribes. */
    private static void openAsTheFirstRelease(Path path, LockFile locks, boolean journal) throws IOException {
        Path bootId = Path.of("/proc/sys/kernel/random/boot_id");
        assumeTrue(Files.exists(bootId));
        FileIdentity file = FileIdentity.of(path);
        CRC32C crc = new CRC32C();
        crc.update(Files.readAllBytes(bootId));
        crc.update(ByteBuffer.allocate(16)
                .putLong(file.device())
                .putLong(file.inode())
                .flip());
        long owner = crc.getValue() & Integer.MAX_VALUE;
        Session session = new Session(owner << 33 | 1L << 32 | (journal ? 0b111 : 0b101));
        assertThat(locks.tryLock(FIRST_OPENER_LOCK)).isTrue();
        Mishaps.setWord(path, OPENER_TABLE, Format1.holderOf(session, locks.identity()));
        Mishaps.setWord(path, Mishaps.SESSION, session.word());
    }
}
