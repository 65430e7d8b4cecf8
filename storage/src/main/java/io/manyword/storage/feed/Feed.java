package io.manyword.storage.feed;

import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.JournalException;
import io.manyword.storage.journal.JournalReader;
import io.manyword.storage.journal.RecordReader;
import java.util.List;

/** Follows a journal's durable records. It writes nothing, and one thread at a time may use it. */
public final class Feed implements AutoCloseable {
    /** Makes what the user gets of a change. The record is reused afterwards. */
    @FunctionalInterface
    public interface Presenter<C> {
        C present(String object, RowChange change, long[] record);
    }

    private final String store;
    private final StoreContents contents;
    private final Journal journal;
    private JournalReader files;
    private RecordReader records;
    private final ChangeDecoder decoder;
    private boolean hasRead;

    public Feed(String store, StoreContents contents, Journal journal, long position) {
        this.store = store;
        this.contents = contents;
        this.journal = journal;
        files = new JournalReader(journal.directory());
        long durable = contents.journalState.durable();
        if (position < 0 || position > durable || position % Long.BYTES != 0) {
            throw notAPosition(position);
        }
        checkKept(position);
        records = files.recordsFrom(position);
        decoder = new ChangeDecoder(contents);
    }

    /** The changes of the next commit, or none. */
    public <C> List<C> next(Presenter<C> presenter) {
        long durable = contents.journalState.durable();
        followEra();
        while (records.next(durable)) {
            hasRead = true;
            List<C> changes = decoder.decode(records.type(), records.body(), records.count(), presenter);
            if (!changes.isEmpty()) {
                return changes;
            }
        }
        if (records.position() < durable) {
            checkKept(records.position());
            JournalException broken = files.brokenAt(records.position());
            throw hasRead || records.ranOut()
                    ? broken
                    : (RuntimeException) notAPosition(records.position()).initCause(broken);
        }
        return List.of();
    }

    public long position() {
        return records.position();
    }

    @Override
    public void close() {
        files.close();
    }

    /** A read-only opener outlives sessions, and the next may upgrade the journal, start another or have none. */
    private void followEra() {
        Era known = files.newestEra();
        if (contents.journalState.lineage() != known.lineage()) {
            throw StorageException.invalid(
                    store + " no longer uses the journal in " + journal.directory()
                            + ", so this feed would show no more commits. Open the store again, and start from a new snapshot.");
        }
        if (contents.journalState.era() > known.number()) {
            files.close();
            files = new JournalReader(journal.directory());
            records = files.recordsFrom(records.position());
        }
    }

    private void checkKept(long position) {
        long floor = files.floor();
        if (position < floor) {
            throw new StorageException(
                    StorageException.Reason.OTHER,
                    "The journal in " + journal.directory() + " no longer reaches back to position " + position
                            + "; it starts at " + floor
                            + ". Take a snapshot and go on from its position, or raise StoreOptions.checkpointBytes.");
        }
    }

    private IllegalArgumentException notAPosition(long position) {
        return new IllegalArgumentException(
                "No commit of " + store + " starts at position " + position
                        + ", unless the journal is damaged there. Use a position from a feed, a snapshot or journalPosition of this store.");
    }
}
