package io.manyword;

import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.feed.Feed;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The commits of a store with a journal, in an order in which they could have run one at a time. One thread at a time
 * may use it. It writes nothing and takes no slot.
 *
 * <p>It shows a commit only once that is durable, which is within about a tenth of a second while any process has the
 * store open for writing. So what it has shown is never undone by a power cut, and its positions stay valid.
 */
public final class ChangeFeed implements AutoCloseable {
    private final Store store;
    private final Feed feed;
    private final Map<String, Layout> layouts = new HashMap<>();
    private boolean closed;

    ChangeFeed(Store store, Feed feed) {
        this.store = store;
        this.feed = feed;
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
        return store.whileOpen(() -> feed.next(this::present));
    }

    /** Just after the last commit that {@link #poll} returned. Save it to resume there with {@link Store#changes}. */
    public long position() {
        return feed.position();
    }

    /** Closes the journal's files that the feed has open. {@link #position} still works afterwards. */
    @Override
    public void close() {
        closed = true;
        feed.close();
    }

    private Change present(String object, RowChange change, long[] record) {
        DetachedRow row = null;
        if (change.hasValue()) {
            row = new DetachedRow(layouts.computeIfAbsent(change.layout(), Layout::parse), this);
            System.arraycopy(record, change.valueStart(), row.words, 0, row.words.length);
        }
        return new Change(Change.Kind.valueOf(change.effect().name()), object, change.key(), row);
    }
}
