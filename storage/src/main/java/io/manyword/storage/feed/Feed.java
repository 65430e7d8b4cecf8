package io.manyword.storage.feed;

import io.manyword.engine.rows.LogCollector;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Era;
import java.util.Set;

/** Follows a journal commit by commit. One thread at a time may use it, while the store is kept open. */
public final class Feed implements AutoCloseable {
    /**
     * What a feed shows.
     *
     * @param names of the objects, or empty for all
     * @param ownId commits that write this object are left out whole; or {@link #NOBODY}
     * @param early whether commits are shown before they are durable
     */
    public record Filter(Set<String> names, int ownId, boolean early) {
        public static final int NOBODY = -1;
    }

    private final StoreContents contents;
    private final RecordTail records;
    private final ChangeDecoder decoder;
    private final boolean early;

    public Feed(RecordTail.Source source, Filter filter, long position) {
        contents = source.contents();
        early = filter.early();
        records = new RecordTail(source, position);
        decoder = new ChangeDecoder(contents, filter);
    }

    /** Reads the next commit that has something to show. False if there is none yet. */
    public boolean next(Commit commit) {
        return next(commit, Long.MAX_VALUE);
    }

    /** The same, but it reads no further record once it has reached the limit. */
    public boolean next(Commit commit, long limit) {
        long end = limit;
        while (records.position() < end && (early ? records.next() : records.nextDurable())) {
            if (decoder.decode(records, commit)) {
                return true;
            }
            if (end == Long.MAX_VALUE) {
                // Fixed now, so that writers of other objects cannot keep this call from returning.
                end = LogCollector.reserved(contents.slots);
            }
        }
        commit.clear();
        return false;
    }

    /** Every commit before it has been read. */
    public long position() {
        return records.position();
    }

    /** Of the position. Whoever sets the position, and needs this, sets this too. */
    public Origin origin() {
        return decoder.origin;
    }

    public void seek(long position) {
        records.seek(position);
        decoder.skip();
    }

    public Era era() {
        return records.era();
    }

    @Override
    public void close() {
        records.close();
    }
}
