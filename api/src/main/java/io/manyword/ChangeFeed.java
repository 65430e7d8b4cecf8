package io.manyword;

import io.manyword.engine.rows.LogCollector;
import io.manyword.storage.clients.Deadline;
import io.manyword.storage.feed.Commit;
import io.manyword.storage.feed.Feed;
import io.manyword.storage.feed.RecordTail;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.agrona.concurrent.IdleStrategy;

/**
 * The commits of a store with a journal, in an order in which they could have run one at a time. One thread at a time
 * may use it. It changes no value and takes no slot.
 *
 * <p>By default it shows a commit only once that is durable, which is within about a tenth of a second while any process has the
 * store open for writing. So what it has shown is never undone by a power cut, and its positions stay valid.
 * {@link FeedOptions#beforeDurable} shows commits at once.
 */
public final class ChangeFeed implements AutoCloseable {
    private final Store store;
    private final Feed feed;
    private final Commit commit = new Commit();
    private final ChangeView view = new ChangeView();
    private final Deadline deadline = new Deadline();

    /** Whether {@link #commit} has been read, and no poll has finished with it. */
    private boolean pending;

    private long shown;
    private boolean handling;
    private boolean closed;

    /** Only while the store is kept open. */
    ChangeFeed(Store store, FeedOptions options) {
        this.store = store;
        RecordTail.Source source = store.durability.feedSource("a change feed");
        if (options.keptBytes != FeedOptions.UNSET) {
            throw new IllegalArgumentException(
                    "The journal is kept only for named consumers. Use Store.consumer, or leave out keepBytes.");
        }
        options.checkObjects(store);
        long now = options.early ? LogCollector.reserved(store.contents.slots) : store.contents.journalState.durable();
        FeedMark start = options.start(store, source, now);
        shown = start.shown;
        feed = new Feed(source, new Feed.Filter(options.objects, Feed.Filter.NOBODY, options.early), start.position());
    }

    /**
     * The changes of the next commit, or an empty list if there is none yet. It never waits.
     *
     * @throws PositionLostException if the feed has fallen so far behind that checkpoints have removed its position
     */
    public List<Change> poll() {
        if (!isReady()) {
            return List.of();
        }
        List<Change> changes = new ArrayList<>(commit.size());
        poll(change -> changes.add(change.copy()));
        return changes;
    }

    /**
     * As {@link #poll()}, but it passes each change to the handler, and allocates nothing. If the handler throws, the next poll
     * shows the whole commit again.
     *
     * @return how many changes there were, which is zero if there is no commit yet
     */
    public int poll(Consumer<ChangeView> handler) {
        if (!isReady()) {
            return 0;
        }
        handling = true;
        shown = Math.max(shown, commit.end());
        try {
            for (int index = 0; index < commit.size(); index++) {
                handler.accept(view.show(commit, index));
            }
        } finally {
            view.expire();
            handling = false;
        }
        pending = false;
        return commit.size();
    }

    /**
     * Idles until the next poll has a commit to show. It allocates nothing.
     *
     * @return false if the time ran out
     */
    public boolean await(Duration timeout, IdleStrategy idle) throws InterruptedException {
        deadline.restart(timeout, idle);
        while (!isReady()) {
            if (!deadline.pause()) {
                return false;
            }
        }
        return true;
    }

    /**
     * After the last commit that a poll has shown, and before the next. Save it to resume there with {@link Store#changes(long)}. For
     * a feed of commits {@link FeedOptions#beforeDurable before they are durable}, save {@link #mark} instead.
     */
    public long position() {
        return pending ? Math.min(commit.start(), feed.position()) : feed.position();
    }

    /** The position, in a form that shows later whether a recovery has taken back a commit that this feed has shown. */
    public FeedMark mark() {
        return new FeedMark(position(), shown, feed.era());
    }

    /** Closes the journal's files that the feed has open. {@link #position} and {@link #mark} still work afterwards. */
    @Override
    public void close() {
        closed = true;
        feed.close();
    }

    private boolean isReady() {
        if (closed || handling) {
            throw new IllegalStateException(
                    closed
                            ? "This change feed is closed. Open another at its position."
                            : "A handler cannot poll its own feed. Poll again when it has returned.");
        }
        store.storage.lifetime.enter();
        try {
            pending = pending || feed.next(commit);
            return pending;
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            store.storage.lifetime.leave();
        }
    }
}
