package io.manyword;

import io.manyword.file.Geometry;
import io.manyword.file.Header;
import io.manyword.file.Session;
import io.manyword.file.StoreDraft;
import io.manyword.file.StoreFile;
import io.manyword.memory.Blanks;
import io.manyword.memory.FilePermissions;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Rebuilds stores that nobody is writing. A rebuilt store has only values, and none of the old one's bookkeeping. */
final class Maintenance {
    private Maintenance() {}

    static void restore(Path snapshot, Path target, StoreOptions options) throws IOException {
        try (StoreFile source = StoreFile.open(snapshot, true, false)) {
            Session before = Session.read(source.region());
            if (before.isInUse()) {
                throw inUse(snapshot);
            }
            source.checkWhole();
            Header header = new Header(
                    options.limitsOr(source.header().limits()), source.header().salt());
            Snapshots.write(target, header, options.journalDirectory() != null, source.path(), image -> {
                copy(source, image);
                if (!Session.read(source.region()).equals(before)) {
                    throw inUse(snapshot);
                }
                return 0;
            });
        }
    }

    /** Racing callers agree on one draft through a word in the doubtful file, so the path is replaced once. */
    static boolean accept(Path path) throws IOException {
        try (StoreFile doubtful = StoreFile.open(path, false, false)) {
            if (!doubtful.isDoubtful()) {
                return false;
            }
            Blanks.checkHardLinks(doubtful.path());
            List<String> problems = new Verifier(doubtful).checkStructure();
            if (!problems.isEmpty()) {
                throw new InvalidStoreException(
                        path + " cannot be accepted: " + problems.get(0)
                                + (problems.size() > 1 ? ", and " + (problems.size() - 1) + " more problems" : "")
                                + ". Restore a snapshot.",
                        null);
            }
            keepAside(doubtful);
            while (true) {
                long chosen = doubtful.region().getVolatile(Geometry.SUCCESSOR);
                if (chosen != 0) {
                    StoreDraft.replaceWith(doubtful.path(), chosen);
                }
                if (!doubtful.isStillAtItsPath()) {
                    return true;
                }
                propose(doubtful, chosen);
            }
        }
    }

    private static void propose(StoreFile doubtful, long chosen) throws IOException {
        try (StoreDraft draft =
                StoreDraft.ofReplacement(doubtful.path(), doubtful.header(), FilePermissions.of(doubtful.path()))) {
            boolean rowsOnly = new StoreContents(doubtful.region(), doubtful.header()).isRowsOnly();
            Snapshots.fill(draft, doubtful.header(), rowsOnly, image -> {
                copy(doubtful, image);
                return 0;
            });
            if (doubtful.region().compareAndSet(Geometry.SUCCESSOR, chosen, draft.token())) {
                draft.handOver();
            }
        }
    }

    private static void keepAside(StoreFile doubtful) throws IOException {
        for (int number = 1; doubtful.isStillAtItsPath(); number++) {
            Path aside = doubtful.path()
                    .resolveSibling(doubtful.path().getFileName() + ".doubtful" + (number == 1 ? "" : "-" + number));
            try {
                Files.createLink(aside, doubtful.path());
                return;
            } catch (FileAlreadyExistsException e) {
                if (doubtful.region().identity().isAt(aside)) {
                    return;
                }
            }
        }
    }

    private static void copy(StoreFile source, StoreImage image) {
        new StoreCopier(new StoreContents(source.region(), source.header()), image).copyAll();
    }

    private static InvalidStoreException inUse(Path snapshot) {
        return new InvalidStoreException(
                snapshot
                        + " is not a snapshot or a cleanly closed store: it is in use, or was when it was copied. Take a snapshot of it instead.",
                null);
    }
}
