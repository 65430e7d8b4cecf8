package io.manyword;

import static io.manyword.StoreFixture.ACCOUNT;
import static io.manyword.StoreFixture.BALANCE;

import io.manyword.kinds.KindList;
import io.manyword.memory.Liveness;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.journal.Attachment;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.opening.Medium;
import io.manyword.storage.snapshots.StoreCopier;
import io.manyword.storage.views.FileViewSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A directory for a store and its journal, within one that has room for copies. */
@Timeout(90)
abstract class HomeFixture {
    static final StoreOptions PLAIN = StoreOptions.defaults();
    static final StoreOptions READ_ONLY = PLAIN.readOnly(true);

    @TempDir
    Path top;

    Path home;
    Path path;
    StoreOptions journaled;

    @BeforeEach
    void choosePaths() throws IOException {
        home = Files.createDirectory(top.resolve("home"));
        path = home.resolve("s.mw");
        journaled = PLAIN.journal(home.resolve("journal"));
    }

    /** Two commits are in the journal, and 240 more only in the store's file. */
    Path killWithUnwrittenCommits() throws IOException {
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
                    new FileViewSite(file),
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

    static void add(Store store, int commits) {
        Table table = store.table("t", ACCOUNT, 1);
        for (int i = 0; i < commits; i++) {
            store.transact(tx -> tx.row(table, 0).add(BALANCE, 1));
        }
    }

    static long balance(Path file, StoreOptions options) {
        try (Store store = Store.open(file, options)) {
            return store.connect().get(store.table("t"), 0, BALANCE);
        }
    }
}
