package io.manyword;

import static io.manyword.StoreFixture.ACCOUNT;
import static io.manyword.StoreFixture.BALANCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.storage.opening.StoreOpener;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import io.manyword.engine.rows.RowFormat;
import io.manyword.kinds.KindList;
import io.manyword.memory.FileIdentity;
import io.manyword.memory.Liveness;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.ShadowFiles;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.journal.Attachment;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.opening.Medium;
import io.manyword.storage.snapshots.StoreCopier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whether a file is taken for whole, after kills, reboots, copies and moves. */
@Timeout(90)
class FileStateTest {
    private static final StoreOptions PLAIN = StoreOptions.defaults();
    private static final StoreOptions READ_ONLY = PLAIN.readOnly(true);

    @TempDir
    Path top;

    private Path home;
    private Path path;
    private StoreOptions journaled;

    @BeforeEach
    void choosePaths() throws IOException {
        home = Files.createDirectory(top.resolve("home"));
        path = home.resolve("s.mw");
        journaled = PLAIN.journal(home.resolve("journal"));
    }

    @ParameterizedTest(name = "journal: {0}")
    @ValueSource(booleans = {false, true})
    void killedStoreOpensInPlaceWithEveryCommit(boolean journal) throws IOException {
        Store store = Store.open(path, journal ? journaled : PLAIN);
        add(store, 7);
        Mishaps.kill(store);
        FileIdentity before = FileIdentity.of(path);

        assertThat(balance(path, READ_ONLY)).isEqualTo(7);
        assertThat(balance(path, PLAIN)).isEqualTo(7);
        assertThat(FileIdentity.of(path)).isEqualTo(before);
        assertThat(Store.accept(path)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"s.mw.lock", "s.mw.witness"})
    void killedStoreOpensWithoutASideFile(String sideFile) throws IOException {
        Store store = Store.open(path);
        add(store, 7);
        Mishaps.kill(store);
        Files.delete(home.resolve(sideFile));

        Mishaps.warningsOf(() -> assertThat(balance(path, PLAIN)).isEqualTo(7));
    }

    @ParameterizedTest
    @ValueSource(strings = {"commit", "register", "dcas", "consensus", "word", "array", "create", "drop", "close"})
    void copyPutBackInPlaceIsRefusedWhateverItMissed(String missed) throws IOException {
        Store store = Store.open(path);
        Client client = store.connect();
        Register register = store.register("register", ACCOUNT);
        DcasArray words = store.dcasArray("words", 1);
        words.compareAndSet(client, 0, 0, 1);
        Consensus consensus = Consensus.open(store, "consensus", 2);
        BlockingWord word = BlockingWord.open(store, "word", 2, MemoryModel.CACHE_COHERENT);
        BlockingArray array = BlockingArray.open(store, "array", 1, 1, 2);
        array.update(client, new long[] {0}, values -> values[0]++);
        add(store, 7);
        byte[] copy = Files.readAllBytes(path);
        switch (missed) {
            case "commit" -> add(store, 1);
            case "register" -> register.update(client, row -> row.add(BALANCE, 1));
            case "dcas" -> words.compareAndSet(client, 0, 1, 2);
            case "consensus" -> consensus.propose(client, 1);
            case "word" -> word.set(client, 1);
            case "array" -> array.update(client, new long[] {0}, values -> values[0]++);
            case "create" -> store.table("another", ACCOUNT, 1);
            case "drop" -> store.drop("words");
            default -> store.close();
        }
        Mishaps.kill(store);
        Files.write(path, copy);

        Refusals.assertRefusedIn(
                home, InvalidStoreException.class, () -> Store.open(path), "is a copy", "Store.accept");
        assertThat(Store.accept(path)).isTrue();
        assertThat(balance(path, PLAIN)).isEqualTo(7);
    }

    @Test
    void tornCopyIsRefusedEvenWithoutTheSideFiles() throws IOException {
        byte[] torn;
        try (Store store = Store.open(path)) {
            add(store, 1);
            byte[] start = Files.readAllBytes(path);
            add(store, 5);
            torn = Files.readAllBytes(path);
            int fixedParts = (int) store.table("t").offsetAt(0);
            System.arraycopy(start, 0, torn, 0, fixedParts);
        }
        Files.write(path, torn);
        Files.delete(home.resolve("s.mw.witness"));

        assertThatThrownBy(() -> Store.open(path)).hasMessageContaining("is a copy");
    }

    @ParameterizedTest(name = "witness: {0}")
    @ValueSource(booleans = {false, true})
    void copyPutBackInPlaceIsRecoveredFromItsJournal(boolean witness) throws IOException {
        byte[] copy;
        try (Store store = Store.open(path, journaled)) {
            add(store, 1);
            copy = Files.readAllBytes(path);
            add(store, 9);
        }
        Files.write(path, copy);
        if (!witness) {
            Files.delete(home.resolve("s.mw.witness"));
        }

        Mishaps.warningsOf(() -> assertThat(balance(path, PLAIN)).isEqualTo(10));
    }

    @Test
    void rebootIsNoticedByTheClocksWhereTheBootIdWasHidden() throws IOException {
        Store store = Store.open(path);
        add(store, 7);
        Mishaps.kill(store);
        Mishaps.setWord(path, Mishaps.BOOT_ID, 0);
        assertThat(balance(path, READ_ONLY)).isEqualTo(7);

        Mishaps.setWord(path, Mishaps.BOOT_START, Mishaps.word(path, Mishaps.BOOT_START) - 5_000);
        assertThatThrownBy(() -> Store.open(path)).hasMessageContaining("machine went down");
    }

    @Test
    void liveWriterOutweighsTheRecordOfTheBoot() throws IOException {
        try (Store service = Store.open(path, journaled)) {
            add(service, 3);
            Mishaps.reboot(path);

            assertThat(Store.verify(path, PLAIN)).isEmpty();
            assertThat(Store.accept(path)).isFalse();
            assertThat(balance(path, READ_ONLY)).isEqualTo(3);
            try (Store tool = Store.open(path)) {
                add(tool, 1);
            }
            add(service, 1);
        }
        assertThat(balance(path, PLAIN)).isEqualTo(5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"copy", "reboot"})
    void commitsThatNeverReachedTheJournalAreKept(String mishap) throws IOException {
        Path file = killWithUnwrittenCommits();
        if (mishap.equals("copy")) {
            file = Mishaps.copyTree(home, top.resolve("copy")).resolve("s.mw");
        } else {
            Mishaps.reboot(file);
        }
        Path opened = file;

        assertThat(Mishaps.warningsOf(() -> assertThat(balance(opened, PLAIN)).isEqualTo(242)))
                .isEmpty();
        assertThat(opened.resolveSibling("s.mw.doubtful")).doesNotExist();
        Files.delete(opened);
        assertThat(balance(opened, PLAIN)).as("they are in the journal now").isEqualTo(242);
    }

    @Test
    void fileThatDisagreesWithItsBuffersIsKeptAside() throws IOException {
        killWithUnwrittenCommits();
        try (Store reader = Store.open(path, READ_ONLY)) {
            Mishaps.setWord(path, reader.table("t").offsetAt(0) + RowFormat.HOME, 200);
        }
        Mishaps.reboot(path);
        Path kept = home.resolve("s.mw.doubtful");

        assertThat(Mishaps.warningsOf(() -> assertThat(balance(path, PLAIN)).isEqualTo(2)))
                .singleElement()
                .asString()
                .contains(kept.toString(), "recover --accept");
        assertThat(Store.accept(kept)).isTrue();
        assertThat(balance(kept, PLAIN)).isEqualTo(200);
    }

    @Test
    void closedDirectoryAndItsCopyGoOnWithAJournalEach() throws IOException {
        try (Store store = Store.open(path, journaled)) {
            add(store, 3);
        }
        Path copy = Mishaps.copyTree(home, top.resolve("copy")).resolve("s.mw");
        assertThatThrownBy(() -> Store.open(copy, journaled)).hasMessageContaining("name the copy of the journal");
        try (Store original = Store.open(path);
                Store twin = Store.open(copy, PLAIN.journal(copy.resolveSibling("journal")))) {
            add(original, 1);
            add(twin, 2);
        }
        Files.delete(path);
        Files.delete(copy);

        assertThat(List.of(balance(path, PLAIN), balance(copy, PLAIN))).containsExactly(4L, 5L);
    }

    @Test
    void copyOfTheJournalCannotJoinTheRunningStore() throws IOException {
        try (Store service = Store.open(path, journaled)) {
            add(service, 1);
            service.sync();
            Path copy = Files.createDirectory(top.resolve("copy"));
            try (Stream<Path> files = Files.list(home.resolve("journal"))) {
                for (Path file :
                        files.filter(name -> !name.endsWith("users.lock")).toList()) {
                    Files.copy(file, copy.resolve(file.getFileName()));
                }
            }
            assertThatThrownBy(() -> Store.open(path, PLAIN.journal(copy))).hasMessageContaining("Name theirs");
            assertThat(balance(path, journaled)).isOne();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"home/s.mw", "elsewhere.mw"})
    void storeIsNotRecoveredUnderItsRunningWriter(String name) throws IOException {
        try (Store service = Store.open(path, journaled)) {
            add(service, 4);
            Files.delete(path);
            Path target = top.resolve(name);
            assertThatThrownBy(() -> Store.open(target, journaled)).hasMessageContaining("Stop that process");
            add(service, 1);
        }
        assertThat(balance(path, journaled)).isEqualTo(5);
    }

    @Test
    void copyWrittenOverARunningStoreIsRefusedUntilThatStops() throws IOException {
        try (Store service = Store.open(path)) {
            add(service, 1);
            byte[] copy = Files.readAllBytes(path);
            add(service, 1);
            Files.write(path, copy, StandardOpenOption.WRITE);

            assertThatThrownBy(() -> Store.open(path)).hasMessageContaining("Stop those processes");
            assertThatThrownBy(() -> Store.accept(path)).hasMessageContaining("Stop those processes");
        }
        assertThatThrownBy(() -> Store.open(path)).hasMessageContaining("is a copy");
        assertThat(Store.accept(path)).isTrue();
        assertThat(balance(path, PLAIN)).isOne();
    }

    @Test
    void readerWhoseFileWasReplacedThrowsAndCanOpenAgain() throws Exception {
        try (Store store = Store.open(path, journaled)) {
            add(store, 1);
        }
        try (Store reader = Store.open(path, READ_ONLY)) {
            Client client = reader.connect();
            Table table = reader.table("t");
            Files.delete(path);
            try (Store recovered = Store.open(path)) {
                add(recovered, 1);
            }
            assertThatThrownBy(() -> {
                        while (client.get(table, 0, BALANCE) == 1) {
                            Thread.sleep(1);
                        }
                    })
                    .isInstanceOf(InvalidStoreException.class)
                    .hasMessageContainingAll("has been replaced", "Open it again");
        }
        assertThat(balance(path, READ_ONLY)).isEqualTo(2);
    }

    @Test
    void feedThrowsOnceItsStoreGoesOnWithoutTheJournal() throws IOException {
        Store.open(path, journaled).close();
        try (Store reader = Store.open(path, READ_ONLY);
                ChangeFeed feed = reader.changes(0)) {
            Files.delete(home.resolve("s.mw.journal-link"));
            assertThat(Mishaps.warningsOf(() -> Store.open(path).close()))
                    .singleElement()
                    .asString()
                    .contains("now runs without one");

            assertThatThrownBy(feed::poll)
                    .isInstanceOf(InvalidStoreException.class)
                    .hasMessageContaining("no longer uses the journal");
        }
        try (Store store = Store.open(path, PLAIN.journal(top.resolve("new")))) {
            assertThat(store.hasJournal()).isTrue();
        }
    }

    @Test
    void secondHardLinkIsRefusedForWriting() throws IOException {
        try (Store store = Store.open(path, journaled)) {
            add(store, 2);
        }
        Path link = Files.createLink(top.resolve("s.mw"), path);
        Refusals.assertRefusedIn(top, InvalidStoreException.class, () -> Store.open(link), "second hard link");
        assertThat(balance(link, READ_ONLY)).isEqualTo(2);
        assertThat(balance(path, PLAIN)).isEqualTo(2);

        Files.delete(link);
        assertThat(balance(Files.createSymbolicLink(link, path), PLAIN)).isEqualTo(2);
    }

    @Test
    void emptyStoreInTheWayOfAJournalIsExplained() throws IOException {
        StoreOptions onDisk = PLAIN.journal(top.resolve("disk"));
        try (Store store = Store.open(path, onDisk)) {
            add(store, 6);
        }
        Files.move(home, top.resolve("emptied by the reboot"));
        Files.createDirectory(home);
        try (Store careless = Store.open(path)) {
            assertThat(careless.objects()).isEmpty();
            assertThatThrownBy(() -> Store.open(path, onDisk))
                    .hasMessageContainingAll("To get the data back", "move the file away");
        }
        Files.move(path, top.resolve("away"));

        assertThat(balance(path, onDisk)).isEqualTo(6);
    }

    @Test
    void missingJournalLeavesNoEmptyStoreInTheWay() throws IOException {
        Path disk = top.resolve("disk");
        try (Store store = Store.open(path, PLAIN.journal(disk))) {
            add(store, 6);
        }
        Files.delete(path);
        Path moved = Files.move(disk, top.resolve("moved"));

        Refusals.assertRefusedIn(home, InvalidStoreException.class, () -> Store.open(path), "is missing", "moved to");
        assertThat(balance(path, PLAIN.journal(moved))).isEqualTo(6);
    }

    @Test
    void truncatedStoreNamesItsJournalAsTheRemedy() throws IOException {
        try (Store store = Store.open(path, journaled)) {
            add(store, 6);
        }
        Files.write(path, new byte[0]);
        assertThatThrownBy(() -> Store.open(path)).hasMessageContaining("move it away");

        Files.move(path, top.resolve("away"));
        assertThat(balance(path, PLAIN)).isEqualTo(6);
    }

    @Test
    void copyThatMissedOnlyASyncCanGoOn() throws IOException {
        byte[] copy = Files.readAllBytes(killWithUnwrittenCommits());
        Store store = Store.open(path);
        store.sync();
        Mishaps.kill(store);
        Files.write(path, copy);

        try (Store again = Store.open(path)) {
            again.sync();
        }
        assertThat(balance(path, PLAIN)).isEqualTo(242);
    }

    @Test
    void witnessFromBeforeAChangeOfNameSaysNothing() throws IOException {
        Store.open(path).close();
        Path other = Files.move(path, home.resolve("t.mw"));
        try (Store service = Store.open(other)) {
            add(service, 3);
            Files.move(other, path);

            assertThat(Store.accept(path)).isFalse();
            assertThat(balance(path, READ_ONLY)).isEqualTo(3);
        }
    }

    @Test
    void witnessThatMissedAWriterVouchesForNothing() throws IOException {
        Store service = Store.open(path);
        add(service, 1);
        Files.delete(home.resolve("s.mw.witness"));
        Store.open(path).close();
        byte[] start = Files.readAllBytes(path);
        add(service, 5);
        int fixedParts = (int) service.table("t").offsetAt(0);
        Mishaps.kill(service);
        Files.write(path, Arrays.copyOf(start, fixedParts), StandardOpenOption.WRITE);

        assertThatThrownBy(() -> Store.open(path)).hasMessageContaining("is a copy");
    }

    @Test
    void copyIsNotAcceptedUnderAWriterThatItDoesNotList() throws IOException {
        Store first = Store.open(path);
        byte[] copy = Files.readAllBytes(path);
        try (Store second = Store.open(path)) {
            first.close();
            add(second, 1);
            Files.write(path, copy, StandardOpenOption.WRITE);

            assertThatThrownBy(() -> Store.accept(path)).hasMessageContaining("Stop those processes");
        }
    }

    @ParameterizedTest(name = "new journal: {0}")
    @ValueSource(booleans = {false, true})
    void killedStoreOutlivesItsJournal(boolean newJournal) throws IOException {
        killWithUnwrittenCommits();
        Files.move(home.resolve("journal"), top.resolve("lost"));
        assertThatThrownBy(() -> Store.open(path)).hasMessageContainingAll("name a new one", "delete the link");
        assertThat(balance(path, READ_ONLY)).isEqualTo(242);

        if (!newJournal) {
            Files.delete(home.resolve("s.mw.journal-link"));
            Mishaps.warningsOf(() -> {
                try (Store store = Store.open(path)) {
                    add(store, 1);
                }
            });
        }
        Store.open(path, journaled).close();
        Files.delete(path);
        assertThat(balance(path, PLAIN)).isEqualTo(newJournal ? 242 : 243);
    }

    @Test
    void emptyMountPointIsNotTakenForANewJournal() throws IOException {
        try (Store store = Store.open(path, journaled)) {
            add(store, 6);
        }
        Files.move(home.resolve("journal"), top.resolve("unmounted"));
        Files.createDirectory(home.resolve("journal"));
        Path away = Files.move(path, top.resolve("away"));
        Refusals.assertRefusedIn(home, InvalidStoreException.class, () -> Store.open(path), "Mount the journal");

        Files.move(away, path);
        assertThat(Mishaps.warningsOf(() -> assertThat(balance(path, PLAIN)).isEqualTo(6)))
                .singleElement()
                .asString()
                .contains("a new one starts there");
    }

    @Test
    void copiedDirectoryOpensThoughTheOriginalHasLostItsLink() throws IOException {
        try (Store store = Store.open(path, journaled)) {
            add(store, 3);
        }
        Path copy = Mishaps.copyTree(home, top.resolve("copy")).resolve("s.mw");
        Files.delete(home.resolve("s.mw.journal-link"));

        assertThatThrownBy(() -> Store.open(copy, journaled)).hasMessageContaining("name the copy of the journal");
        assertThat(balance(copy, PLAIN)).isEqualTo(3);
    }

    @Test
    void openerFindsALinkThatAppearedSinceItLooked() throws IOException {
        StoreOpener paused = new StoreOpener(path, PLAIN.forStorage());
        Store.open(path, journaled).close();

        try (Store store = new Store(paused.open(), PLAIN)) {
            assertThat(store.hasJournal()).isTrue();
        }
    }

    @Test
    void writerKilledUnderALostLockFileIsNamedAsTheCause() throws IOException {
        Store store = Store.open(path);
        add(store, 7);
        Mishaps.kill(store);
        Files.move(home.resolve("s.mw.lock"), top.resolve("old.lock"));
        Mishaps.warningsOf(() -> assertThatThrownBy(() -> Store.open(path, journaled))
                .hasMessageContainingAll("lock file", "move the copy over it"));

        Files.move(Files.copy(path, top.resolve("copy")), path, StandardCopyOption.REPLACE_EXISTING);
        assertThat(Store.accept(path)).isTrue();
        assertThat(balance(path, journaled)).isEqualTo(7);
    }

    /** Two commits are in the journal, and 240 more only in the store's file. */
    private Path killWithUnwrittenCommits() throws IOException {
        Store store = Store.open(path, journaled);
        add(store, 2);
        store.sync();
        Mishaps.kill(store);
        // An opener without the background thread that would write them.
        try (StoreFile file = StoreFile.open(path, false, false);
                Liveness locks = file.openLocks()) {
            Attachment attachment = new Attachment(
                    new DiskDirectory(home.resolve("journal")),
                    StoreCopier.journalSubject(new StoreContents(file, KindList.ALL)),
                    PLAIN.journalSettings());
            int session = Session.read(file.region()).number();
            Medium medium = new Medium(
                    "bare",
                    file.header(),
                    file.region(),
                    session,
                    locks,
                    new ShadowFiles(path),
                    attachment.join(),
                    null,
                    null,
                    () -> {});
            try (Store bare = new Store(medium, PLAIN)) {
                add(bare, 240);
            }
        }
        return path;
    }

    private static void add(Store store, int commits) {
        Table table = store.table("t", ACCOUNT, 1);
        for (int i = 0; i < commits; i++) {
            store.transact(tx -> tx.row(table, 0).add(BALANCE, 1));
        }
    }

    private static long balance(Path file, StoreOptions options) {
        try (Store store = Store.open(file, options)) {
            return store.connect().get(store.table("t"), 0, BALANCE);
        }
    }
}
