package io.manyword;

import io.manyword.journal.Journal;
import io.manyword.journal.JournalException;
import io.manyword.journal.JournalReader;
import io.manyword.journal.RecordReader;
import java.util.List;

/**
 * The commits of a store with a journal, in an order in which they could have run one at a time. One thread at a time
 * may use it. It writes nothing and takes no slot.
 *
 * <p>It shows a commit only once that is durable, which is within about a tenth of a second while any process has the
 * store open for writing. So what it has shown is never undone by a power cut, and its positions stay valid.
 */
public final class ChangeFeed implements AutoCloseable {
    private final Store store;
    private final StoreContents contents;
    private final Journal journal;
    private final JournalReader files;
    private final RecordReader records;
    private final ChangeDecoder decoder;
    private boolean hasRead;
    private boolean closed;

    ChangeFeed(Store store, StoreContents contents, Journal journal, long position) {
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

    /**
     * The changes of the next commit, or an empty list if there is none yet. It never waits.
     *
     * @throws ManywordException if the feed has fallen so far behind that checkpoints have removed its position
     */
    public List<Change> poll() {
        if (closed) {
            throw new IllegalStateException("This change feed is closed. Open another at its position.");
        }
        return store.whileOpen(this::next);
    }

    /** Just after the last commit that {@link #poll} returned. Save it to resume there with {@link Store#changes}. */
    public long position() {
        return records.position();
    }

    @Override
    public void close() {
        closed = true;
        files.close();
    }

    private List<Change> next() {
        long durable = contents.journalState.durable();
        while (records.next(durable)) {
            hasRead = true;
            List<Change> changes = decoder.decode(records.type(), records.body(), records.count());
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

    private void checkKept(long position) {
        long floor = files.floor();
        if (position < floor) {
            throw new ManywordException(
                    "The journal in " + journal.directory() + " no longer reaches back to position " + position
                            + "; it starts at " + floor
                            + ". Take a snapshot and go on from its position, or raise StoreOptions.checkpointBytes.",
                    null);
        }
    }

    private IllegalArgumentException notAPosition(long position) {
        return new IllegalArgumentException(
                "No commit of " + store + " starts at position " + position
                        + ", unless the journal is damaged there. Use a position from a feed, a snapshot or journalPosition of this store.");
    }
}
