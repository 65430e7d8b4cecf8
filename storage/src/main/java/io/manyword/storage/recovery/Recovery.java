package io.manyword.storage.recovery;

import io.manyword.engine.rows.LogCollector;
import io.manyword.memory.LockFile;
import io.manyword.memory.Region;
import io.manyword.memory.SlowEvent;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.Habitat;
import io.manyword.storage.file.JournalPointer;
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
import io.manyword.storage.journal.JournalUsers;
import io.manyword.storage.journal.StorePath;
import io.manyword.storage.journal.Tail;
import io.manyword.storage.role.MembershipKind;
import io.manyword.storage.snapshots.StoreImage;
import io.manyword.storage.state.Refusals;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds a store from its journal. Any number of openers may do it at once, and none waits for another: each builds a
 * draft, the first to publish the next era wins, and anyone moves the draft that this era names into place.
 *
 * @param doubtful the file at the path, open for writing, or null if there is none
 */
public record Recovery(Path path, @Nullable StoreFile doubtful, DiskDirectory directory, Kinds kinds) {
    private enum Outcome {
        DONE,
        /** The draft holds commits that the doubtful file did not confirm. */
        SPOILT
    }

    /** Returns once another file is at the path. */
    public void run() throws IOException {
        while (true) {
            Era era = newestEra();
            if (era.number() > 1) {
                StoreDraft.replaceWith(path, era.token());
            }
            boolean inUse = new JournalUsers(directory).exist()
                    || LockFile.isAnyHeld(StoreFile.lockPathOf(path), ClientTable.allOpenerLocks());
            // Asked last, so that neither a store that this era was made for nor its users are taken for the lost one.
            if (doubtful == null ? Files.exists(path) : !doubtful.isStillAtItsPath()) {
                return;
            }
            checkNoOtherStoreUses(directory, path);
            if (inUse) {
                throw Refusals.lostButInUse(path, directory);
            }
            try {
                if (tryToWin(era, true) == Outcome.SPOILT) {
                    tryToWin(era, false);
                }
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
        StoreImage image = StoreImage.keepingIds(empty, last.header(), kinds);
        return resume(directory, image, last.next(replay(directory, last, image), token, path));
    }

    public static void checkNoOtherStoreUses(DiskDirectory directory, Path path) throws IOException {
        Path other = otherUserOf(directory, path);
        if (other != null) {
            throw new JournalException(
                    directory,
                    "belongs to " + other
                            + ", which still exists. If that was copied with its journal, name the copy of the journal for "
                            + path + ". Otherwise give it an empty journal directory of its own.");
        }
    }

    /** The store that is still where the journal last saw it, unless that is {@code path} or has its own copy of the journal. */
    public static @Nullable Path otherUserOf(DiskDirectory directory, Path path) throws IOException {
        Era era = new JournalFiles(directory).newestEra();
        Path other = era == null ? path : Path.of(StorePath.of(directory, era));
        if (era == null
                || other.equals(path)
                || !Files.exists(other)
                || (Files.exists(path) && Files.isSameFile(other, path))) {
            return null;
        }
        Path linked = JournalPointer.read(other);
        boolean linkWorks = linked != null && Files.isDirectory(linked);
        if (linked != null && linkWorks && !Files.isSameFile(linked, directory.path())) {
            return null;
        }
        try (StoreFile file = StoreFile.open(other, true, false)) {
            boolean leadsHere = linkWorks || new Habitat(file).mayBeOfJournal(directory.path());
            long lineage = new JournalState(file.region(), Geometry.JOURNAL_STATE).lineage();
            return leadsHere && lineage == era.lineage() ? other : null;
        } catch (UnusableFileException noLongerAStore) {
            return null;
        }
    }

    private Outcome tryToWin(Era last, boolean withTail) throws IOException {
        SlowEvent event = new SlowEvent(SlowEvent.Kind.RECOVERY, path);
        DoubtfulFile old = doubtful == null ? null : new DoubtfulFile(doubtful, kinds);
        try (StoreDraft draft = StoreDraft.ofReplacement(path, last.header(), directory.permissions())) {
            Era next;
            Path kept = null;
            try (StoreFile file = draft.open()) {
                StoreImage image = StoreImage.keepingIds(file.region(), last.header(), kinds);
                long end = replay(directory, last, image);
                Tail tail = old == null || !withTail ? null : old.tailAfter(last, end);
                if (old != null && tail != null) {
                    if (!old.confirms(tail, image) || !append(tail, last)) {
                        return Outcome.SPOILT;
                    }
                    end = tail.end();
                } else if (old != null && !old.hasValuesOf(image.contents)) {
                    kept = Aside.keep(old.file());
                }
                next = resume(directory, image, last.next(end, draft.token(), path.toString()));
                file.region().force();
            }
            if (next.publish(directory)) {
                draft.handOver();
                event.finish("from " + directory + " up to position " + next.start());
                condemn(draft.token(), kept);
            }
            return Outcome.DONE;
        }
    }

    /** Recovery goes on without the tail if the journal's disk is full. */
    private boolean append(Tail tail, Era era) {
        try {
            tail.appendTo(directory, era);
            return true;
        } catch (UncheckedIOException e) {
            System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not add to " + directory, e);
            return false;
        }
    }

    private void condemn(long successor, @Nullable Path kept) {
        if (doubtful != null && kept != null) {
            // Under its new name it has no side files, and nothing else would show that it is doubtful.
            doubtful.region().setVolatile(Geometry.SUCCESSOR, successor);
            System.getLogger("io.manyword")
                    .log(
                            System.Logger.Level.WARNING,
                            path
                                    + " was recovered from its journal, with every synced commit. Its old file had other values, which may"
                                    + " include later commits, so that is kept as " + kept
                                    + ". To look at it, run \"manyword recover --accept\" on it. Otherwise delete it.");
        }
    }

    private static long replay(Directory directory, Era last, StoreImage image) {
        last.close(directory);
        try (JournalReader reader = new JournalReader(directory)) {
            long end = reader.replay(image);
            reader.syncUpTo(end);
            return end;
        }
    }

    private static Era resume(Directory directory, StoreImage image, Era next) {
        try (JournalReader reader = new JournalReader(directory)) {
            // In a group, the primary's log decides what becomes of them.
            if (!MembershipKind.closeGateOf(image.contents, next.lineage())) {
                image.contents.catalog.successions.abandonUndecided();
            }
            LogCollector.startAt(image.contents.slots, next.start());
            image.contents.journalState.resume(next, reader.checkpointStart(), image.objectCount());
            return next;
        }
    }

    private Era newestEra() {
        Era era = new JournalFiles(directory).newestEra();
        if (era == null) {
            throw new JournalException(directory, "was deleted during recovery. Restore it from a copy.");
        }
        return era;
    }
}
