package io.manyword.storage.opening;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.SnapshotCut;
import io.manyword.memory.Liveness;
import io.manyword.memory.Uninterruptibly;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.StakeHolders;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.file.Format1;
import io.manyword.storage.file.Habitat;
import io.manyword.storage.file.JournalPointer;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.file.Witness;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalKeeper;
import io.manyword.storage.journal.JournalUsers;
import io.manyword.storage.snapshots.StoreCopier;
import io.manyword.storage.state.FileState;
import io.manyword.storage.state.Judge;
import io.manyword.storage.state.Refusals;
import io.manyword.storage.views.FileViewSite;
import io.manyword.storage.views.Views;
import java.io.IOException;
import java.nio.file.Files;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Takes one opener into the session of a whole file, and out of it again. */
final class WritableOpening {
    private static final int ATTEMPTS_TO_END = 20;
    private static final long PAUSE_NANOS = 10_000_000;

    private final String name;
    private final StoreFile file;
    private final StoreContents contents;
    private final @Nullable JournalSite site;
    private final OpenOptions options;
    private final Liveness locks;
    private final Presence presence;
    private @Nullable Witness witness;
    private @Nullable Journal journal;
    private @Nullable JournalKeeper keeper;
    private Runnable leaveJournal = () -> {};

    WritableOpening(String name, StoreFile file, @Nullable JournalSite site, OpenOptions options) throws IOException {
        this.name = name;
        this.file = file;
        this.site = site;
        this.options = options;
        contents = new StoreContents(file, options.kinds());
        locks = file.openLocks();
        presence = new Presence(file, locks);
    }

    /** Null if the file has changed its state since the verdict. Unless it returns a medium, it leaves only the file open. */
    @Nullable
    Medium open(Judge.Verdict verdict) throws IOException {
        Medium medium = null;
        try {
            Session session = enter(verdict);
            medium = session == null || hasMissedTheLink() ? null : join(session, verdict.state());
            return medium;
        } finally {
            if (medium == null) {
                leave();
            }
        }
    }

    /** Others may come and go meanwhile: a file that was whole stays so, unless the first release gets hold of it. */
    private @Nullable Session enter(Judge.Verdict verdict) throws IOException {
        Session judged = verdict.session();
        if (judged.isInUse() && (judged.isJournaled() != (site != null) || hasLostItsJournal(judged))) {
            if (tryToEnd(judged)) {
                return null;
            }
            if (verdict.state() == FileState.ABANDONED && presence.hasUnprovableOpeners(judged)) {
                throw Refusals.unprovable(file.path());
            }
        } else if (site != null && verdict.state() == FileState.ABANDONED) {
            site.adopt(file);
        }
        if (judged.isOfFormat1()) {
            // The session goes on in the new format, in which it is judged by this record.
            new Habitat(file).record(judged);
            return presence.tryToEnter(judged, site != null);
        }
        for (Session seen = Session.read(file.region()); !seen.isOfFormat1(); seen = Session.read(file.region())) {
            Session entered = presence.tryToEnter(seen, site != null);
            if (entered != null) {
                return entered;
            }
        }
        return null;
    }

    /**
     * Ends a session that this opener cannot join, if its users are all dead. The file has every commit, so it can then go
     * on with a new journal or with none. A rival who is doing the same looks like a live user for a moment.
     */
    private boolean tryToEnd(Session judged) {
        for (int attempt = 0; attempt < ATTEMPTS_TO_END && !hasMissedTheLink(); attempt++) {
            Session seen = Session.read(file.region());
            if (!seen.isInUse()
                    || seen.number() != judged.number()
                    || presence.markCleanIfAlone(seen, () -> !hasMissedTheLink())) {
                return true;
            }
            Uninterruptibly.parkNanos(PAUSE_NANOS);
        }
        return hasMissedTheLink();
    }

    private boolean hasLostItsJournal(Session session) {
        return site != null && session.isReady() && site.newestEra() == null;
    }

    /** Another opener may have given the store a journal since this one looked. */
    private boolean hasMissedTheLink() {
        return site == null && Files.isSymbolicLink(JournalPointer.link(file.path()));
    }

    private Medium join(Session session, FileState found) throws IOException {
        Format1.upgrade(file);
        StakeHolders.serve(contents.heap, file.region(), session.number(), locks);
        if (session.isJournaled() != (site != null)) {
            throw inUseOtherwise(session);
        }

        Habitat habitat = new Habitat(file);
        boolean usedHereBefore = habitat.isOfThisInode();
        witness = Witness.join(file, session);
        habitat.record(session);
        if (!session.isReady()) {
            prepare(usedHereBefore);
            presence.markReady();
        }
        if (site != null) {
            joinJournal(site, session, found == FileState.ABANDONED);
        }
        StoreDraft.removeAll(file.path());
        FileWatch watch = new FileWatch(name, file, true);
        return new Medium(
                name,
                file.header(),
                file.region(),
                session.number(),
                locks,
                new FileViewSite(file),
                journal,
                witness,
                watch,
                watch.endingWith(this::close));
    }

    private void prepare(boolean usedHereBefore) throws IOException {
        // A dead client's commit must not take effect now: it was staged for the last session's journal, or for none.
        new SnapshotCut(contents.slots, options.tactics()).cutOffOperations();
        // The store's creator may have died before syncing its name.
        StoreDraft.syncDirectory(file.path());
        if (site == null || site.newestEra() == null) {
            // Read first: once the session is ready, the records are no longer those of a lost journal.
            long reserved = LogCollector.reserved(contents.slots);
            if (Session.read(file.region()).isReady()) {
                return;
            }
            LogCollector.discardBefore(contents.slots, reserved);
            if (usedHereBefore && contents.journalState.era() != 0) {
                warnOfLostJournal();
            }
        }
        if (site == null) {
            contents.journalState.detach();
            return;
        }
        try {
            site.prepare(contents, file);
        } catch (JournalException e) {
            // Once another opener has finished preparing, the journal moves on and these checks no longer apply.
            if (!Session.read(file.region()).isReady()) {
                throw e;
            }
        }
    }

    /** A copy is meant to open without the journal, and naming a new one is no loss. */
    private void warnOfLostJournal() {
        System.Logger log = System.getLogger("io.manyword");
        if (site == null) {
            log.log(
                    System.Logger.Level.WARNING,
                    name + " had a journal, but none is named and " + JournalPointer.link(file.path())
                            + " is gone, so it now runs without one, and the old journal falls behind. To have one again, close it and name an empty directory in StoreOptions.journal.");
        } else if (!site.isNamed()) {
            log.log(
                    System.Logger.Level.WARNING,
                    name + " had a journal in " + site.directory()
                            + ", but that is empty, so a new one starts there. The store has every commit. If a volume should be mounted there, close the store, mount it, and empty the old journal.");
        }
    }

    private void joinJournal(JournalSite place, Session session, boolean abandoned) throws IOException {
        Views views = new Views(name, contents, options.viewRules(new FileViewSite(file), locks, session.number()));
        Journal joined =
                place.attachment(StoreCopier.journalSubject(contents, views)).join();
        try {
            if (session.isReady()) {
                place.rejoin(contents, file, abandoned);
            }
        } catch (IOException | RuntimeException e) {
            joined.close();
            throw e;
        }
        journal = joined;
        leaveJournal = new JournalUsers(place.directory()).join();
        place.directory().followStore();
        if (place.isNamed()) {
            JournalPointer.write(file.path(), place.directory().path());
        }
        keeper = new JournalKeeper(name, joined);
    }

    private void close() {
        try (file) {
            leave();
        }
    }

    /** The journal's lock goes before the session ends, so that the next session does not find it held. */
    private void leave() {
        CloseHelper.closeAll(keeper, leaveJournal::run, this::leaveSession, journal, locks);
    }

    private void leaveSession() {
        if (presence.leave(witness == null || !witness.isAhead(), () -> journal != null && journal.isSynced())
                && witness != null) {
            witness.noteEnd();
        }
    }

    private StorageException inUseOtherwise(Session session) {
        return StorageException.mismatch(name + " is in use "
                + (session.isJournaled()
                        ? "with a journal. Name its directory in StoreOptions.journal."
                        : "without a journal. Close it in every process before opening it with one."));
    }
}
