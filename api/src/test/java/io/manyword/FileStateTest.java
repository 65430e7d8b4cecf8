package io.manyword;

import static io.manyword.StoreFixture.ACCOUNT;
import static io.manyword.StoreFixture.BALANCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.FileIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whether a file is taken for whole, after kills, reboots, copies and moves. */
class FileStateTest extends HomeFixture {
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
    void replacementIsNoticedEvenIfTheDirectoryKeepsItsTime() throws Exception {
        Path used = Files.createDirectory(path.resolveSibling("used"));
        Path other = Files.createDirectory(path.resolveSibling("other"));
        Store.open(other.resolve("same.mw")).close();
        try (Store store = Store.open(used.resolve("same.mw"))) {
            // Past the first looks, which are close ones anyway.
            Thread.sleep(200);
            Files.setLastModifiedTime(other, Files.getLastModifiedTime(used));
            Files.move(used, used.resolveSibling("former"));
            Files.move(other, used);
            assertThatThrownBy(() -> {
                        while (store.compute(tx -> true)) {
                            Thread.sleep(20);
                        }
                    })
                    .hasMessageContaining("has been replaced");
        }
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
    void snapshotRestoredOverAJournaledStoreIsToldAboutTheLink() throws IOException {
        try (Store store = Store.open(path, journaled)) {
            add(store, 6);
            store.snapshot(top.resolve("backup.mw"));
        }
        Files.delete(path);
        Store.restore(top.resolve("backup.mw"), path, PLAIN);
        assertThatThrownBy(() -> Store.open(path)).hasMessageContaining("delete the link");

        Files.delete(home.resolve("s.mw.journal-link"));
        assertThat(balance(path, PLAIN)).isEqualTo(6);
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
}
