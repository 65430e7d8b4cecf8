package io.manyword.storage.recovery;

import io.manyword.engine.rows.LogCollector;
import io.manyword.memory.Region;
import io.manyword.memory.SlowEvent;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.file.UnusableFileException;
import io.manyword.storage.journal.Directory;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalFiles;
import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.journal.JournalState;
import io.manyword.storage.journal.StorePath;
import io.manyword.storage.snapshots.StoreImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.BooleanSupplier;

/**
 * Rebuilds a store from its journal. Any number of openers may do it at once, and none waits for another: each builds a
 * draft, the first to publish the next era wins, and anyone moves the draft that this era names into place.
 */
public record Recovery(Path path, DiskDirectory directory, Kinds kinds) {
    /** Returns once {@code stillLost} is false. */
    public void replace(BooleanSupplier stillLost) throws IOException {
        while (true) {
            Era era = newestEra();
            if (era.number() > 1) {
                StoreDraft.replaceWith(path, era.token());
            }
            // Asked after the era was read, so a store that this era was made for is not taken for lost.
            if (!stillLost.getAsBoolean()) {
                return;
            }
            checkNoOtherStoreUses(directory, path);
            try {
                tryToWin(era);
            } catch (IOException | RuntimeException e) {
                // The winner may have deleted this draft, and its checkpoints the files that were being read.
                if (newestEra().number() == era.number()) {
                    throw e;
                }
            }
        }
    }

    /**
     * Fills an empty store from the journal, and returns the era that it goes on in once that is published.
     *
     * @param last the newest era
     */
    public static Era rebuild(Directory directory, Era last, Region empty, Kinds kinds, long token, String path) {
        last.close(directory);
        try (JournalReader reader = new JournalReader(directory)) {
            StoreImage image = StoreImage.keepingIds(empty, last.header(), kinds);
            long end = reader.replay(image);
            reader.syncUpTo(end);
            Era next = last.next(end, token, path);
            LogCollector.startAt(image.contents.slots, end);
            image.contents.journalState.resume(next, reader.checkpointStart(), image.objectCount());
            return next;
        }
    }

    /** Refuses to take a journal from a store that is still where the journal last saw it. */
    public static void checkNoOtherStoreUses(Directory directory, Path path) throws IOException {
        Era era = new JournalFiles(directory).newestEra();
        Path other = era == null ? path : Path.of(StorePath.of(directory, era));
        if (era == null
                || other.equals(path)
                || !Files.exists(other)
                || (Files.exists(path) && Files.isSameFile(other, path))) {
            return;
        }
        try (StoreFile file = StoreFile.open(other, true, false)) {
            if (new JournalState(file.region(), Geometry.JOURNAL_STATE).lineage() == era.lineage()) {
                throw new JournalException(
                        directory,
                        "belongs to " + other + ", which still exists. Give " + path
                                + " a journal directory of its own.");
            }
        } catch (UnusableFileException noLongerAStore) {
            // Then nothing else uses the journal.
        }
    }

    private void tryToWin(Era last) throws IOException {
        SlowEvent event = new SlowEvent(SlowEvent.Kind.RECOVERY, path);
        Header header = last.header();
        try (StoreDraft draft = StoreDraft.ofReplacement(path, header, directory.permissions())) {
            Era next;
            try (StoreFile file = draft.open()) {
                next = rebuild(directory, last, file.region(), kinds, draft.token(), path.toString());
                file.region().force();
            }
            if (next.publish(directory)) {
                draft.handOver();
                event.finish("from " + directory + " up to position " + next.start());
            }
        }
    }

    private Era newestEra() {
        return Objects.requireNonNull(
                new JournalFiles(directory).newestEra(), "The journal was deleted during recovery");
    }
}
