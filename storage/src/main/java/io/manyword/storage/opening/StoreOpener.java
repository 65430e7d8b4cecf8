package io.manyword.storage.opening;

import io.manyword.engine.rows.SnapshotCut;
import io.manyword.memory.Liveness;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.JournalPointer;
import io.manyword.storage.file.NetworkFileSystems;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.ShadowFiles;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.file.UnusableFileException;
import io.manyword.storage.journal.Attachment;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalFiles;
import io.manyword.storage.journal.JournalKeeper;
import io.manyword.storage.recovery.Recovery;
import io.manyword.storage.snapshots.StoreCopier;
import io.manyword.storage.verify.Verifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Gets from a path to an open store: creating, recovering or refusing it as its state demands. */
public final class StoreOpener {
    private final Path path;
    private final Path realPath;
    private final OpenOptions options;
    private final @Nullable DiskDirectory journalDirectory;

    public StoreOpener(Path path, OpenOptions options) throws IOException {
        this.path = path;
        this.options = options;
        if (!options.allowsNetworkFileSystem()) {
            NetworkFileSystems.refuse(path);
        }
        realPath = Files.exists(path)
                ? path.toRealPath()
                : StoreDraft.directoryOf(path).toRealPath().resolve(String.valueOf(path.getFileName()));
        Path named = options.journalDirectory();
        Path journal = named != null ? named.toAbsolutePath() : JournalPointer.read(realPath);
        journalDirectory = journal == null ? null : new DiskDirectory(journal, realPath);
    }

    public Medium open() throws IOException {
        if (journalDirectory != null && !options.isReadOnly()) {
            journalDirectory.checkWritable(options.journalDirectory() != null);
            JournalPointer.checkWritable(realPath, journalDirectory.path());
        }
        while (true) {
            if (!options.isReadOnly() && !Files.exists(path)) {
                createOrRecover();
            }
            StoreFile file = StoreFile.open(path, options.isReadOnly(), options.preTouches());
            try {
                if (!file.isDoubtful()) {
                    file.checkWhole();
                    options.checkSatisfiedBy(path.toString(), file.header().limits());
                    return options.isReadOnly() ? openReadOnly(file) : openWritable(file);
                }
                recoverOrRefuse(file);
                file.close();
            } catch (IOException | RuntimeException e) {
                CloseHelper.quietClose(file);
                throw e;
            }
        }
    }

    public List<String> verify() throws IOException {
        try (StoreFile file = StoreFile.open(path, true, false)) {
            List<String> problems = new ArrayList<>();
            if (file.isDoubtful()) {
                problems.add(
                        "the file was in use when its machine went down or when it was copied, so a transaction may be torn");
            }
            problems.addAll(new Verifier(file, options.kinds()).checkStructure());
            if (journalDirectory != null) {
                problems.addAll(Verifier.checkJournal(journalDirectory));
            }
            return problems;
        } catch (UnusableFileException e) {
            return List.of("the file " + e.getMessage());
        }
    }

    private void createOrRecover() throws IOException {
        if (journalDirectory != null && new JournalFiles(journalDirectory).newestEra() != null) {
            new Recovery(realPath, journalDirectory, options.kinds()).replace(() -> !Files.exists(realPath));
        } else if (options.mayCreate()) {
            StoreDraft.createIfAbsent(path, new Header(options.limitsOfNewStore(), new SecureRandom().nextLong()));
        }
    }

    private void recoverOrRefuse(StoreFile file) throws IOException {
        Era era = journalDirectory == null ? null : new JournalFiles(journalDirectory).newestEra();
        long lineage = new StoreContents(file, options.kinds()).journalState.lineage();
        if (journalDirectory == null || era == null || era.lineage() != lineage) {
            throw StorageException.invalid(
                    path
                            + " was in use when its machine went down, or is a copy of a store that was in use, so a transaction may be torn in it. "
                            + (lineage == 0
                                    ? ""
                                    : "If it has a journal, name that in StoreOptions.journal to recover it. ")
                            + "Restore a snapshot, or accept the file after a check, with Store.accept or \"manyword recover --accept\".");
        }
        if (options.isReadOnly()) {
            throw StorageException.invalid(
                    path
                            + " was in use when its machine went down. Open it for writing once, which recovers it from its journal.");
        }
        new Recovery(realPath, journalDirectory, options.kinds()).replace(file::isStillAtItsPath);
    }

    private Medium openReadOnly(StoreFile file) {
        StoreContents contents = new StoreContents(file, options.kinds());
        Journal journal = journalDirectory == null || contents.journalState.era() == 0
                ? null
                : attachment(contents, journalDirectory).join();
        return medium(file, null, journal, file::close);
    }

    private Medium openWritable(StoreFile file) throws IOException {
        Liveness locks = file.openLocks();
        Presence presence = new Presence(file.region(), file.owner(), locks, file.region()::force);
        try {
            Session session = presence.enter(journalDirectory != null);
            Journal journal = joinSession(file, session, presence);
            StoreDraft.removeAll(path);
            JournalKeeper keeper = journal == null ? null : new JournalKeeper(path.toString(), journal);
            return medium(file, locks, journal, () -> {
                try {
                    CloseHelper.close(keeper);
                } finally {
                    leave(presence, journal, locks, file);
                }
            });
        } catch (IOException | RuntimeException e) {
            leave(presence, null, locks, null);
            throw e;
        }
    }

    private @Nullable Journal joinSession(StoreFile file, Session session, Presence presence) throws IOException {
        if (session.isJournaled() != (journalDirectory != null)) {
            throw StorageException.mismatch(path + " is in use "
                    + (session.isJournaled()
                            ? "with a journal. Name its directory in StoreOptions.journal."
                            : "without a journal. Close it in every process before opening it with one."));
        }
        StoreContents contents = new StoreContents(file, options.kinds());
        if (!session.isReady()) {
            try {
                prepare(contents, file);
            } catch (JournalException e) {
                // Once another opener has finished preparing, the journal moves on and these checks no longer apply.
                if (!Session.read(file.region()).isReady()) {
                    throw e;
                }
            }
            presence.markReady();
        }
        if (journalDirectory == null) {
            return null;
        }
        Journal journal = attachment(contents, journalDirectory).join();
        journalDirectory.followStore();
        if (options.journalDirectory() != null) {
            JournalPointer.write(realPath, journalDirectory.path());
        }
        return journal;
    }

    private void prepare(StoreContents contents, StoreFile file) throws IOException {
        // A dead client's commit must not take effect now: it was staged for the last session's journal, or for none.
        new SnapshotCut(contents.slots, options.tactics()).cutOffOperations();
        // The store's creator may have died before syncing its name.
        StoreDraft.syncDirectory(realPath);
        if (journalDirectory == null) {
            contents.journalState.detach();
            return;
        }
        contents.makeRowsOnly(path.toString());
        if (options.journalDirectory() == null && !Files.isDirectory(journalDirectory.path())) {
            throw new JournalException(
                    journalDirectory,
                    "is missing. Mount it, or name a new one in StoreOptions.journal, or delete the link " + realPath
                            + ".journal-link to go on without.");
        }
        journalDirectory.createIfAbsent();
        Recovery.checkNoOtherStoreUses(journalDirectory, realPath);
        attachment(contents, journalDirectory).prepare(file.header(), realPath.toString(), file.region()::force);
    }

    private Attachment attachment(StoreContents contents, DiskDirectory directory) {
        return new Attachment(directory, StoreCopier.journalSubject(contents), options.journalSettings());
    }

    private Medium medium(StoreFile file, @Nullable Liveness locks, @Nullable Journal journal, Runnable closer) {
        return new Medium(
                path.toString(),
                file.header(),
                file.region(),
                file.owner(),
                locks,
                new ShadowFiles(file.path()),
                journal,
                closer);
    }

    private static void leave(Presence presence, @Nullable Journal journal, Liveness locks, @Nullable StoreFile file) {
        try {
            presence.leave(() -> journal != null && journal.isSynced());
        } finally {
            CloseHelper.closeAll(journal, locks, file);
        }
    }
}
