package io.manyword;

import io.manyword.engine.rows.LogCollector;
import io.manyword.kinds.consumer.Bookmark;
import io.manyword.kinds.consumer.ConsumerKind;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.feed.Commit;
import io.manyword.storage.feed.Feed;
import io.manyword.storage.feed.Origin;
import io.manyword.storage.feed.RecordTail;
import io.manyword.storage.journal.JournalException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A {@link FeedConsumer named consumer}, as {@link Store#consumers} found it. */
public final class ConsumerInfo {
    private static final long LOST = -1;

    private final String name;
    private final List<String> objects;
    private final Bookmark bookmark;
    private final long lag;

    private ConsumerInfo(Store store, Catalog.Entry entry, Bookmark bookmark) {
        name = ConsumerKind.nameOf(entry.definition());
        objects = ConsumerKind.objectsOf(entry.definition());
        this.bookmark = bookmark;
        lag = store.hasJournal() ? measureLag(store, entry) : LOST;
    }

    /** Only while the store is kept open. */
    static List<ConsumerInfo> listAll(Store store) {
        List<ConsumerInfo> consumers = new ArrayList<>();
        for (Catalog.Entry entry : store.contents.liveEntries()) {
            Bookmark bookmark =
                    store.contents.kindOf(entry) instanceof ConsumerKind ? Bookmark.read(store.contents, entry) : null;
            if (bookmark != null) {
                consumers.add(new ConsumerInfo(store, entry, bookmark));
            }
        }
        return List.copyOf(consumers);
    }

    /** The consumer's name in its store. */
    public String name() {
        return name;
    }

    /** The objects that it follows, or none if it follows all. */
    public List<String> objects() {
        return objects;
    }

    /** The position that is stored. Every commit before it has been processed. In a group, it counts in the journal of the member that last ran the consumer. */
    public long position() {
        return bookmark.position();
    }

    /**
     * The bytes of journal from the first commit that it has yet to process to the end, or zero if there is none. For a consumer that
     * is far behind it may count commits to other objects too. It is -1 if the consumer {@link #isLost is lost}.
     */
    public long lagBytes() {
        return lag;
    }

    /** {@link FeedOptions#keepBytes How far it may fall behind}. */
    public long keepBytes() {
        return bookmark.cap();
    }

    /** Whether the journal no longer has its position, so that it can only be removed. */
    public boolean isLost() {
        return lag == LOST;
    }

    @Override
    public String toString() {
        return "consumer " + name;
    }

    private long measureLag(Store store, Catalog.Entry entry) {
        long end = LogCollector.reserved(store.contents.slots);
        Feed.Filter filter = new Feed.Filter(Set.copyOf(objects), entry.id(), true);
        RecordTail.Source source = store.durability.feedSource("a consumer");
        try {
            long start = bookmark.positionIn(source);
            if (start == Origin.NOWHERE) {
                return LOST;
            }
            try (Feed feed = new Feed(source, filter, start)) {
                Commit first = new Commit();
                // A running consumer is never further than this from the end without having something to process.
                long limit = Math.min(end, start + 2 * FeedConsumer.UNSAVED_BYTES);
                return Math.max(0, end - (feed.next(first, limit) ? first.start() : limit));
            }
        } catch (RuntimeException e) {
            if (store.translate(e) instanceof PositionLostException) {
                return LOST;
            }
            // A damaged journal is for verify to report, and must not keep an operator from seeing the consumers.
            if (e instanceof JournalException) {
                return bookmark.isLocal(store.contents) ? end - position() : LOST;
            }
            throw e;
        }
    }
}
