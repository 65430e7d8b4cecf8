package io.manyword.storage.recovery;

import io.manyword.engine.rows.Limits;
import io.manyword.memory.Blanks;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.FileProblems;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.memory.RefusedFileException;
import io.manyword.memory.Region;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.snapshots.Snapshots;
import io.manyword.storage.snapshots.StoreCopier;
import io.manyword.storage.snapshots.StoreImage;
import io.manyword.storage.state.FileState;
import io.manyword.storage.state.Judge;
import io.manyword.storage.state.Refusals;
import io.manyword.storage.verify.Verifier;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;

/** Rebuilds stores that nobody is writing. A rebuilt store has only values, and none of the old one's bookkeeping. */
public final class Maintenance {
    /** Others may take a draft for litter. */
    private static final int ATTEMPTS = 5;

    private Maintenance() {}

    /** Copies a snapshot or a clean store. {@code limits} gives the new limits for the old. */
    public static void restore(
            Path snapshot, Path target, Kinds kinds, UnaryOperator<Limits> limits, boolean rowsOnly, boolean mayPack)
            throws IOException {
        try (StoreFile source = StoreFile.open(snapshot, true, false)) {
            Session before = Session.read(source.region());
            if (before.isInUse()) {
                throw inUse(snapshot);
            }
            source.checkWhole();
            Header present = new StoreContents(source, kinds).headerOfCopy();
            Header header = new Header(limits.apply(present.limits()), present.salt());
            Snapshots.write(target, new Snapshots.Form(header, kinds, rowsOnly, mayPack), source.path(), image -> {
                copy(source, image);
                if (!Session.read(source.region()).equals(before)) {
                    throw inUse(snapshot);
                }
                return 0;
            });
        }
    }

    /** False if the store is not doubtful. */
    public static boolean accept(Path path, Kinds kinds) throws IOException {
        try (StoreFile doubtful = StoreFile.open(path, false, false)) {
            FileState state = new Judge(doubtful, kinds, null).verdict().state();
            if (state == FileState.DISPLACING) {
                throw Refusals.displacing(path);
            }
            if (state.isWhole()) {
                return false;
            }
            Blanks.checkHardLinks(doubtful.path());
            List<String> problems = new Verifier(doubtful, kinds).checkStructure();
            if (!problems.isEmpty()) {
                throw StorageException.invalid(path + " cannot be accepted: " + problems.get(0)
                        + (problems.size() > 1 ? ", and " + (problems.size() - 1) + " more problems" : "")
                        + ". Restore a snapshot.");
            }
            Aside.keep(doubtful);
            replaceByCopy(doubtful, kinds);
            return true;
        }
    }

    /** Puts a store that has all its room on the disk in the place of a packed snapshot. */
    public static void unpack(StoreFile packed, Kinds kinds) throws IOException {
        String need = " is a packed snapshot, which an open for writing must replace with a file of about "
                + packed.region().size() + " bytes";
        String otherwise = " Or open it read-only, or restore it to another path.";
        try {
            replaceByCopy(packed, kinds);
        } catch (OutOfSpaceException e) {
            throw new OutOfSpaceException(packed.path() + need + ". " + e.getMessage() + otherwise, e);
        } catch (IOException e) {
            String why = need + ", but " + FileProblems.explain(e, packed.path()) + otherwise;
            if (FileProblems.isOutOfSpace(e, packed.path())) {
                throw new OutOfSpaceException(packed.path() + why, e);
            }
            IOException refusal = new RefusedFileException("it" + why);
            refusal.initCause(e);
            throw refusal;
        }
    }

    /**
     * Puts a fresh copy in the place of a file that is open for writing. Racing callers agree on one draft through a word in the old
     * file, so the path is replaced once.
     */
    private static void replaceByCopy(StoreFile old, Kinds kinds) throws IOException {
        Region stored = old.region().stored();
        for (int failures = 0; ; ) {
            long chosen = stored.getVolatile(Geometry.SUCCESSOR);
            if (chosen != 0) {
                moveIntoPlace(old.path(), chosen);
            }
            if (!old.isStillAtItsPath()) {
                return;
            }
            try {
                propose(old, kinds, chosen);
            } catch (IOException | RuntimeException e) {
                // A rival who has won removes the other drafts.
                if (!old.isStillAtItsPath()) {
                    return;
                }
                if (++failures == 1 && isOutOfSpace(e, old.path())) {
                    // The drafts of killed callers may be what fills the disk.
                    StoreDraft.removeAll(old.path());
                } else if (failures == ATTEMPTS || !(e instanceof NoSuchFileException)) {
                    throw e;
                }
            }
        }
    }

    /** A draft that cannot be moved would only take room. */
    private static void moveIntoPlace(Path path, long token) throws IOException {
        try {
            StoreDraft.replaceWith(path, token);
        } catch (IOException e) {
            StoreDraft.remove(path, token);
            throw e;
        }
    }

    private static boolean isOutOfSpace(Exception e, Path place) {
        return e instanceof OutOfSpaceException
                || (e instanceof IOException failure && FileProblems.isOutOfSpace(failure, place));
    }

    private static void propose(StoreFile old, Kinds kinds, long chosen) throws IOException {
        StoreContents contents = new StoreContents(old, kinds);
        Header header = contents.headerOfCopy();
        try (StoreDraft draft = StoreDraft.ofReplacement(old.path(), header, FilePermissions.of(old.path()))) {
            Snapshots.fill(draft, header, kinds, contents.isRowsOnly(), image -> {
                copy(old, image);
                return 0;
            });
            Region stored = old.region().stored();
            if (stored.getVolatile(Geometry.SUCCESSOR) != chosen) {
                return;
            }
            if (chosen != 0) {
                // That choice may be of another hard link, and hide an earlier one that a paused caller would still
                // move here.
                draft.removeRivals();
            }
            if (old.isStillAtItsPath() && stored.compareAndSet(Geometry.SUCCESSOR, chosen, draft.token())) {
                draft.handOver();
            }
        }
    }

    private static void copy(StoreFile source, StoreImage image) {
        new StoreCopier(new StoreContents(source, image.contents.kinds), image).copyLive();
    }

    private static StorageException inUse(Path snapshot) {
        return StorageException.invalid(
                snapshot
                        + " is not a snapshot or a cleanly closed store: it is in use, or was when it was copied. Take a snapshot of it instead.");
    }
}
