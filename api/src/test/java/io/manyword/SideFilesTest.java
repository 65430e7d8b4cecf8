package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.storage.file.Session;
import io.manyword.storage.opening.StoreOpener;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an opener makes of a witness, a lock file, a link or a journal that is lost, stale or late. */
class SideFilesTest extends HomeFixture {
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

    @ParameterizedTest
    @ValueSource(strings = {"reboot", "lost journal", "lost file", "first journal"})
    void racingOpenersAllGetIn(String mishap) throws IOException {
        for (int round = 1; round <= 5; round++) {
            Path file = Files.createDirectory(top.resolve("round" + round)).resolve("s.mw");
            StoreOptions options = PLAIN.journal(file.resolveSibling("journal"));
            Store killed = Store.open(file, mishap.equals("first journal") ? PLAIN : options);
            add(killed, 1);
            if (killed.hasJournal()) {
                killed.sync();
            }
            Mishaps.kill(killed);
            switch (mishap) {
                case "reboot" -> Mishaps.reboot(file);
                case "lost journal" -> Files.move(file.resolveSibling("journal"), file.resolveSibling("lost"));
                case "lost file" -> Files.delete(file);
                default -> assertThat(file.resolveSibling("journal")).doesNotExist();
            }

            Runnable opener = () -> {
                try (Store store = Store.open(file, options)) {
                    add(store, 1);
                }
            };
            Stream.generate(() -> CompletableFuture.runAsync(opener, work -> new Thread(work).start()))
                    .limit(4)
                    .toList()
                    .forEach(CompletableFuture::join);

            assertThat(Session.readFrom(file).isInUse()).isFalse();
            Files.delete(file);
            assertThat(balance(file, options)).isEqualTo(5);
        }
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
        Path spare = Mishaps.copyTree(home, top.resolve("spare"));
        Files.delete(spare.resolve("s.mw.journal-link"));
        Store.open(spare.resolve("s.mw")).close();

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
}
