package io.manyword.storage.recovery;

import io.manyword.memory.FilePermissions;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.journal.Directory;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalFiles;
import io.manyword.storage.journal.Leap;
import io.manyword.storage.journal.Records;
import io.manyword.storage.role.MembershipKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * Gives a store other contents, as a recovery from a checkpoint that holds them. Unlike a recovery it goes ahead while
 * processes have the store open, so they must be unable to commit. The store keeps its path and its journal's directory.
 *
 * @param path the store's real path
 * @param permissions of the new file
 */
public record Replacement(Path path, Directory directory, FilePermissions permissions, Kinds kinds) {
    /** The records of a checkpoint. */
    @FunctionalInterface
    public interface Contents {
        void feed(Records.Sink sink, long lineage) throws IOException;
    }

    /** A process that opens the store meanwhile may take the draft for litter. */
    private static final int ATTEMPTS = 5;

    public void run(Header header, Contents contents) throws IOException {
        if (newestEra().header().salt() != header.salt()) {
            // A recovery takes the salt from the last era. It must never find the new rows with the old salt.
            replace(header, (sink, lineage) -> MembershipKind.feedBlank(sink, lineage));
        }
        replace(header, contents);
    }

    private void replace(Header header, Contents contents) throws IOException {
        for (int attempt = 1; !tryToReplace(header, contents); attempt++) {
            if (attempt == ATTEMPTS) {
                throw new IOException("Cannot replace " + path
                        + ", because other processes keep opening it for writing. Stop them for a moment.");
            }
        }
    }

    private boolean tryToReplace(Header header, Contents contents) throws IOException {
        Era last = newestEra();
        Leap.writeCheckpoint(directory, last, sink -> {
            try {
                contents.feed(sink, last.lineage());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        Era reheaded = new Era(
                last.number(), last.start(), last.lineage(), last.segmentBytes(), last.token(), header, last.store());
        try (StoreDraft draft = StoreDraft.ofReplacement(path, header, permissions)) {
            Era next;
            try (StoreFile file = draft.open()) {
                next = Recovery.rebuild(directory, reheaded, file.region(), kinds, draft.token(), path.toString());
                file.region().force();
            }
            if (!next.publish(directory)) {
                return false;
            }
            draft.handOver();
            Leap.discardThePast(directory, next);
            return StoreDraft.replaceWith(path, draft.token()) || isOf(next);
        } catch (NoSuchFileException draftWasRemoved) {
            return false;
        }
    }

    /** Another opener may have moved the draft into place. */
    private boolean isOf(Era era) throws IOException {
        try (StoreFile file = StoreFile.open(path, true, false)) {
            return new StoreContents(file, kinds).journalState.era() == era.number();
        }
    }

    private Era newestEra() {
        Era era = new JournalFiles(directory).newestEra();
        if (era == null) {
            throw new JournalException(
                    directory, "is missing. Delete the store and the node's directory, and start the node again.");
        }
        return era;
    }
}
