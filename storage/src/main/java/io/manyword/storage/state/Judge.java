package io.manyword.storage.state;

import io.manyword.memory.FileIdentity;
import io.manyword.memory.LockFile;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.file.Format1;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Habitat;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.file.Witness;
import io.manyword.storage.journal.Attachment;
import io.manyword.storage.verify.Verifier;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/**
 * Finds a file's {@link FileState}. It writes nothing, and read permission is enough.
 *
 * <p>A file in use is whole only in the page cache that its writers shared. A live writer's lock proves that. Otherwise
 * the boot and the inode must be the same, and neither the witness nor the journal may be ahead of the file. If the side
 * files that could tell are gone, it reads the whole file and looks for what a torn copy would show.
 *
 * @param journal null if there is none, or it is not known
 */
public record Judge(StoreFile file, Kinds kinds, @Nullable Attachment journal) {
    /** A state, and the session word for which it held. */
    public record Verdict(FileState state, Session session) {}

    /** A file that is no longer at its path counts as doubtful, so the caller must look at the path again. */
    public Verdict verdict() throws IOException {
        while (true) {
            Session session = Session.read(file.region());
            FileState state = stateOf(session);
            // The locks and the witness are those of whichever file has the path.
            if (!file.isStillAtItsPath()) {
                return new Verdict(session.isInUse() ? FileState.DOUBTFUL : state, session);
            }
            if (state.isWhole() || Session.read(file.region()).equals(session)) {
                return new Verdict(state, session);
            }
        }
    }

    private FileState stateOf(Session session) throws IOException {
        if (!session.isInUse()) {
            return FileState.CLEAN;
        }
        if (file.region().getVolatile(Geometry.SUCCESSOR) != 0) {
            return FileState.DOUBTFUL;
        }
        boolean live;
        try {
            live = LockFile.isAnyHeld(file.lockPath(), ClientTable.locksOfOpeners(file.region()));
        } catch (AccessDeniedException denied) {
            // A reader needs no lock file, but without one nobody can call the store crashed.
            FileState state = stateOf(session, false);
            if (!state.isWhole()) {
                throw denied;
            }
            return state;
        }
        FileState state = stateOf(session, live);
        // A copy's table of openers may not list those who came after it was made.
        return state == FileState.DOUBTFUL && LockFile.isAnyHeld(file.lockPath(), ClientTable.allOpenerLocks())
                ? FileState.DISPLACING
                : state;
    }

    private FileState stateOf(Session session, boolean live) throws IOException {
        if (session.isOfFormat1()) {
            return stateOfFormat1(session, live);
        }
        if (!session.isChanging() || isWhole(session, live)) {
            return live ? FileState.OPEN : FileState.ABANDONED;
        }
        return live ? FileState.DISPLACING : FileState.DOUBTFUL;
    }

    private boolean isWhole(Session session, boolean live) throws IOException {
        Habitat habitat = new Habitat(file);
        if (!habitat.isOfThisInode() || !(live || habitat.isOfThisBoot())) {
            return false;
        }
        Witness.Testimony testimony = Witness.ask(file, session);
        if (testimony == Witness.Testimony.CONTRADICTS) {
            return false;
        }
        return live
                || (!isBehindJournal(session)
                        && ((testimony == Witness.Testimony.CONFIRMS && habitat.isOfThisLockFile()) || looksWhole()));
    }

    /** The first release kept no witness, and could name a boot wrongly where /proc is restricted. */
    private FileState stateOfFormat1(Session session, boolean live) throws IOException {
        boolean ownedHere = Format1.isOwnedHere(session, file);
        if (live) {
            return ownedHere || looksWhole() ? FileState.HELD_BY_FORMAT_1 : FileState.DISPLACING;
        }
        if (session.isChanging() && (!ownedHere || isBehindJournal(session) || !looksWhole())) {
            return FileState.DOUBTFUL;
        }
        return ownedHere && hasOpenersOfAnotherLockFile(session) ? FileState.HELD_BY_FORMAT_1 : FileState.ABANDONED;
    }

    private boolean hasOpenersOfAnotherLockFile(Session session) throws IOException {
        FileIdentity lockFile =
                Files.exists(file.lockPath()) ? FileIdentity.of(file.lockPath()) : new FileIdentity(0, 0);
        long provable = Format1.holderOf(session, lockFile);
        return ClientTable.openersOf(file.region())
                .anyMatch(holder -> holder != provable && (holder ^ provable) >>> Integer.SIZE == 0);
    }

    private boolean isBehindJournal(Session session) {
        return journal != null && session.isJournaled() && session.isReady() && journal.isAheadOfStore();
    }

    private boolean looksWhole() throws IOException {
        return new Verifier(file, kinds).checkStructure().isEmpty();
    }
}
