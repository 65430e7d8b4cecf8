package io.manyword.storage.opening;

import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.Habitat;
import io.manyword.storage.file.JournalPointer;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.journal.Attachment;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalFiles;
import io.manyword.storage.journal.JournalUsers;
import io.manyword.storage.journal.StorePath;
import io.manyword.storage.recovery.Recovery;
import io.manyword.storage.snapshots.StoreCopier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The journal that one opener names, or finds through the link beside its store.
 *
 * @param store the store's real path
 */
record JournalSite(Path store, DiskDirectory directory, OpenOptions options) {
    /** Null if there is neither. */
    static @Nullable JournalSite of(Path store, OpenOptions options) throws IOException {
        Path named = options.journalDirectory();
        Path path = named != null ? named.toAbsolutePath() : JournalPointer.read(store);
        return path == null ? null : new JournalSite(store, new DiskDirectory(path, store), options);
    }

    boolean isNamed() {
        return options.journalDirectory() != null;
    }

    /** Null if the directory holds no journal. */
    @Nullable
    Era newestEra() {
        return new JournalFiles(directory).newestEra();
    }

    Attachment attachment(StoreContents contents) {
        return attachment(StoreCopier.journalSubject(contents));
    }

    Attachment attachment(Journal.Subject store) {
        return new Attachment(directory, store, options.journalSettings());
    }

    /** Fails, before any work is done, if this opener could not keep the journal. */
    void checkWritable() throws IOException {
        directory.checkWritable(isNamed());
        if (!isNamed() && !Files.isDirectory(directory.path())) {
            throw new JournalException(
                    directory,
                    "is missing. Mount it, or name the place that it was moved to in StoreOptions.journal."
                            + " If it is lost, name a new one there, or delete the link " + JournalPointer.link(store)
                            + " to go on without.");
        }
        JournalPointer.checkWritable(store, directory.path());
    }

    /** After a reboot has emptied a tmpfs, an opener that names no journal makes a new store where the old one was. */
    void checkNoStrangerIsInTheWay(StoreContents contents) throws IOException {
        Era era = newestEra();
        if (era == null || era.header().salt() == contents.header.salt()) {
            return;
        }
        String earlier = StorePath.of(directory, era);
        // The directory may have been moved since, with the journal in it.
        if (earlier.equals(store.toString())
                || (contents.journalState.lineage() == 0 && Recovery.otherUserOf(directory, store) == null)) {
            throw new JournalException(
                    directory,
                    "is not this store's, but holds the data of an earlier store at " + earlier
                            + ". The present file is a new one, which an opener that named no journal may have made after the old one was lost."
                            + " To get the data back, close the store in every process, move the file away, and open it again with this journal."
                            + " To keep the new store instead, give it an empty journal directory.");
        }
    }

    /** For a session in which nothing has been committed yet. */
    void prepare(StoreContents contents, StoreFile file) throws IOException {
        contents.makeRowsOnly(store.toString());
        directory.createIfAbsent();
        Recovery.checkNoOtherStoreUses(directory, store);
        if (new JournalUsers(directory).exist()) {
            throw new JournalException(
                    directory,
                    "is being written by a process that has another store open. Give " + store
                            + " an empty journal directory of its own.");
        }
        attachment(contents).prepare(file.header(), store.toString(), file.region()::force);
        new Habitat(file).recordJournal(directory.path());
    }

    /** Before taking over from the dead, whose journal may have been moved since. */
    void adopt(StoreFile file) throws IOException {
        if (Files.isDirectory(directory.path())) {
            new Habitat(file).recordJournal(directory.path());
        }
    }

    /** For a session that has been running: this must be the very directory that its live writers use. */
    void rejoin(StoreContents contents, StoreFile file, boolean abandoned) throws IOException {
        if (!new Habitat(file).isOfJournal(directory.path()) && !new JournalUsers(directory).exist()) {
            throw new JournalException(
                    directory,
                    "is a copy of the one that the running processes of " + store
                            + " write. Name theirs, or stop them first.");
        }
        if (abandoned) {
            Recovery.checkNoOtherStoreUses(directory, store);
            attachment(contents).resume(store.toString());
        }
    }
}
