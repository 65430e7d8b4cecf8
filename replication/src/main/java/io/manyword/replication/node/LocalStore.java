package io.manyword.replication.node;

import io.manyword.ReplicationStatus;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.internal.Internals;
import io.manyword.kinds.KindList;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.LockFile;
import io.manyword.replication.wire.Threads;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.JournalPointer;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.journal.JournalFiles;
import io.manyword.storage.opening.OpenOptions;
import io.manyword.storage.replica.CopyFile;
import io.manyword.storage.replica.Member;
import io.manyword.storage.role.Role;
import io.manyword.storage.role.RoleWords;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import org.agrona.CloseHelper;

/** A node's hold on its store, which lasts through the store's replacements. Only the node's main thread changes it, but for the lag. */
public final class LocalStore implements Closeable {
    /** Another process may be looking at the lock. */
    private static final Duration LOCK_PATIENCE = Duration.ofMillis(500);

    private final Path path;
    private final Path journal;
    private final LockFile locks;
    private final CopyFile arrived;
    private volatile Opened opened;
    private boolean holdsPrimaryLock;

    /** The most committed log that any member is known to have. This and the next are guarded by the monitor. */
    private long groupBytes;

    private boolean isClosed;

    private record Opened(Store store, Member member) {}

    LocalStore(Setup setup, long salt) throws IOException {
        path = Files.exists(setup.store()) ? setup.store().toRealPath() : realPathOfNew(setup.store());
        Path linked = JournalPointer.read(path);
        Path named = setup.journal();
        journal = (named != null
                        ? named
                        : linked != null ? linked : setup.directory().resolve("journal"))
                .toAbsolutePath();
        arrived = new CopyFile(setup.directory().resolve("arrived.copy"));
        if (!Files.exists(path)) {
            createOrRecover(salt);
        }
        locks = lock(path);
        try {
            if (Files.exists(arrived.path())) {
                arrived.check();
                install();
            }
            opened = open();
        } catch (IOException | RuntimeException e) {
            unlock(locks);
            throw e;
        }
    }

    /** Takes a store whose node is not running out of its group. False if it was in none. */
    public static boolean detach(Path path) throws IOException {
        try (Store store = Store.open(path, StoreOptions.defaults().mustExist(true))) {
            if (store.replication().role() == ReplicationStatus.Role.NONE) {
                return false;
            }
            LockFile locks = lock(path.toRealPath());
            try (Member member = new Member(Internals.storageOf(store))) {
                member.detach();
            } finally {
                unlock(locks);
            }
            return true;
        }
    }

    Store store() {
        return opened.store();
    }

    Member member() {
        return opened.member();
    }

    /** What {@link Store#isPrimary} sees in every process. */
    void holdPrimaryLock(boolean hold) {
        if (hold && !holdsPrimaryLock) {
            holdsPrimaryLock = Threads.await(LOCK_PATIENCE, () -> locks.tryLock(Role.PRIMARY_LOCK));
        } else if (!hold && holdsPrimaryLock) {
            locks.unlock(Role.PRIMARY_LOCK);
            holdsPrimaryLock = false;
        }
    }

    /** Tells every process how far the store is behind, given that its group has committed so much. On any thread. */
    synchronized void showLagBehind(long committedBytes) {
        groupBytes = Math.max(groupBytes, committedBytes);
        if (!isClosed) {
            member().words
                    .noteUnapplied(Math.max(0, groupBytes - member().ledger().bytes()));
        }
    }

    /** Puts a checked, durable copy in the store's place. From the move on, a node that starts again finishes this. */
    void replaceWith(Path copy) throws IOException {
        Files.move(copy, arrived.path(), StandardCopyOption.ATOMIC_MOVE);
        StoreDraft.syncDirectory(arrived.path());
        Opened old = opened;
        // While the old store is open here, an application that opens it does not try to recover it.
        install();
        synchronized (this) {
            isClosed = true;
            old.member().close();
            CloseHelper.quietClose(old.store());
            opened = open();
            isClosed = false;
            showLagBehind(groupBytes);
        }
    }

    @Override
    public synchronized void close() {
        isClosed = true;
        CloseHelper.closeAll(() -> holdPrimaryLock(false), member(), store(), () -> unlock(locks));
    }

    private void install() throws IOException {
        arrived.install(path, journal, KindList.ALL);
        Files.delete(arrived.path());
        StoreDraft.syncDirectory(arrived.path());
    }

    private void createOrRecover(long salt) throws IOException {
        if (new JournalFiles(new DiskDirectory(journal, path)).newestEra() == null) {
            // The link comes first, or an application that opened the new store at once would do so without a journal.
            if (JournalPointer.read(path) == null) {
                Files.createSymbolicLink(JournalPointer.link(path), Files.createDirectories(journal));
            }
            StoreDraft.createIfAbsent(
                    path, new Header(OpenOptions.DEFAULT_LIMITS, salt), region -> new RoleWords(region)
                            .stand(RoleWords.Standing.REPLICA));
        } else {
            Store.open(path, options()).close();
        }
    }

    private Opened open() {
        Store store = Store.open(path, options());
        try {
            return new Opened(store, new Member(Internals.storageOf(store)));
        } catch (RuntimeException e) {
            CloseHelper.quietClose(store);
            throw e;
        }
    }

    private StoreOptions options() {
        return StoreOptions.defaults().journal(journal).jmx(true);
    }

    private static Path realPathOfNew(Path store) throws IOException {
        return Files.createDirectories(StoreDraft.directoryOf(store))
                .toRealPath()
                .resolve(String.valueOf(store.getFileName()));
    }

    private static LockFile lock(Path store) throws IOException {
        // It refuses what is not a store, before a lock file appears beside that.
        if (!Files.exists(StoreFile.lockPathOf(store))) {
            Store.open(store, StoreOptions.defaults().readOnly(true)).close();
        }
        LockFile locks = LockFile.open(StoreFile.lockPathOf(store), FilePermissions.of(store));
        if (!Threads.await(LOCK_PATIENCE, () -> locks.tryLock(Role.NODE_LOCK))) {
            locks.close();
            throw new IOException(store + " has a running node already. Stop that one first.");
        }
        return locks;
    }

    private static void unlock(LockFile locks) {
        locks.unlock(Role.NODE_LOCK);
        locks.close();
    }
}
