package io.manyword;

import io.manyword.engine.rows.LogCollector;
import io.manyword.kinds.consumer.Bookmark;
import io.manyword.kinds.consumer.ConsumerKind;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.clients.Deadline;
import io.manyword.storage.feed.Commit;
import io.manyword.storage.feed.Feed;
import io.manyword.storage.feed.Origin;
import io.manyword.storage.feed.RecordTail;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * A reader of the change feed whose position is kept in the store, under its name. The position advances in the transaction
 * that acts on the changes, so what that transaction does happens exactly once for each commit: after kills, after a power
 * cut, and while several processes run the same consumer.
 *
 * <p>A consumer is not shown the commits of its own {@link #process} calls. It holds a client slot, and one thread at a time may
 * use it. The journal is kept for it up to {@link FeedOptions#keepBytes its cap}, also while it is closed, until
 * {@link Store#removeConsumer}.
 */
public final class FeedConsumer implements AutoCloseable {
    /** The position is stored by itself once it has passed this much journal with nothing to show, or a part of a small cap. */
    static final long UNSAVED_BYTES = 1 << 20;

    private static final int UNSAVED_PART_OF_CAP = 16;
    private static final long DEFAULT_CAP = 1L << 30;
    private static final int MAX_BATCH = 4096;

    /** Unless the caller says how many: enough that the transaction's own cost hardly counts, within so much journal. */
    private static final int USUAL_BATCH = 128;

    private static final int USUAL_BATCH_BYTES = 64 * 1024;
    private static final Layout ROW = Layout.parse(Bookmark.LAYOUT);
    private static final LongField JOURNAL = ROW.longField("journal");
    private static final LongField POSITION = ROW.longField("position");
    private static final LongField CAP = ROW.longField("cap");
    private static final LongField ORIGIN_JOURNAL = ROW.longField("originJournal");
    private static final LongField ORIGIN_POSITION = ROW.longField("originPosition");

    private final Store store;
    private final String name;
    private final Catalog.Entry entry;
    private final Table table;
    private final Client client;
    private final RecordTail.Source source;
    private final long lineage;
    private final Feed feed;
    private final ChangeView view = new ChangeView();
    private final Deadline deadline = new Deadline();

    /** The first {@link #pending} have been read and not processed. The others are kept for their room. */
    private final List<Commit> commits = new ArrayList<>();

    private int pending;

    /** The position that the store had at the last look. */
    private long saved;

    private long cap;
    private long shown;
    private boolean closed;

    /** The handler of the running call, and how many commits it gets. */
    private @Nullable BiConsumer<Transaction, ChangeView> handler;

    private int batch;

    /** Up to {@link #USUAL_BATCH}. A failure takes it down to one, so that the commits before its cause get through. */
    private int stride = USUAL_BATCH;

    private FeedConsumer(Store store, Client client, String name, FeedOptions options) {
        this.store = store;
        this.client = client;
        this.name = name;
        source = store.durability.feedSource("a consumer");
        lineage = store.contents.journalState.lineage();
        Definition asked = ConsumerKind.define(name, options.objects);
        Catalog.Entry found = store.contents.catalog.find(asked.name());
        boolean exists = found != null && Bookmark.read(store.contents, found) != null;
        long start = exists ? checkMark(options.mark) : firstPosition(options);
        Origin origin = !exists && options.hasStart() ? Origin.of(source, start) : Origin.own(source, start);
        entry = store.storage.objects.joinPart(asked);
        checkObjects(asked);
        Catalog.Entry asTable = entry.with(new Definition(asked.kind(), name, asked.layout(), "1"));
        table = new Table(store, Handle.Outlook.of(ROW, asTable), asTable);
        client.transact(tx -> register(tx.row(table, 0), start, origin, options.keptBytes));
        feed = open(new Feed.Filter(options.objects, entry.id(), options.early));
    }

    static FeedConsumer open(Store store, String name, FeedOptions options) {
        if (store.isReadOnly()) {
            throw store.readOnly("run a named consumer, which stores its position");
        }
        Client client = store.connect();
        try {
            return store.whileOpen(() -> new FeedConsumer(store, client, name, options));
        } catch (RuntimeException e) {
            client.close();
            throw e;
        }
    }

    /** Only while the store is kept open. */
    static boolean remove(Store store, String name) {
        if (store.isReadOnly()) {
            throw store.readOnly("remove a consumer");
        }
        Catalog.Entry entry = store.contents.catalog.find(ConsumerKind.catalogName(name));
        return entry != null && store.storage.objects.drop(entry);
    }

    /** The consumer's name in its store. */
    public String name() {
        return name;
    }

    /**
     * Runs one transaction that passes each change of the waiting commits to the handler, and advances the position. It takes up
     * to 128 commits, and fewer if they are large. As any transaction's function, the handler may run more than once. If it throws,
     * nothing is changed, and the next call shows only the first of those commits. It never waits, and allocates nothing
     * for commits of up to 64 KiB.
     *
     * @return false if there is no commit yet
     * @throws PositionLostException if the consumer has fallen further behind than the journal is kept for it
     * @throws IllegalStateException if the consumer has been removed
     */
    public boolean process(BiConsumer<Transaction, ChangeView> action) {
        Objects.requireNonNull(action, "action");
        while (read(stride, USUAL_BATCH_BYTES)) {
            int before = stride;
            int count = Math.min(pending, before);
            // So it stays if the handler throws.
            stride = 1;
            try {
                boolean advanced = advance(count, action);
                stride = Math.min(before + 1, USUAL_BATCH);
                if (advanced) {
                    return true;
                }
            } catch (TransactionTooLargeException e) {
                if (count == 1) {
                    throw e;
                }
                stride = count / 2;
            }
        }
        return false;
    }

    /**
     * As {@link #process(BiConsumer)}, but for up to {@code maxCommits} commits of any size. With one, each commit gets a transaction
     * of its own, which cannot keep up with a writer that never rests.
     *
     * @param maxCommits from 1 to 4,096
     * @return how many commits were processed
     */
    public int process(int maxCommits, BiConsumer<Transaction, ChangeView> action) {
        if (maxCommits < 1 || maxCommits > MAX_BATCH) {
            throw new IllegalArgumentException(
                    "maxCommits must be from 1 to " + MAX_BATCH + ", not " + maxCommits + ".");
        }
        Objects.requireNonNull(action, "action");
        while (read(maxCommits, Long.MAX_VALUE)) {
            int count = Math.min(pending, maxCommits);
            if (advance(count, action)) {
                return count;
            }
        }
        return 0;
    }

    /**
     * Idles until there is a commit to process. Another process that runs this consumer may get to it first.
     *
     * @return false if the time ran out
     */
    public boolean await(Duration timeout, IdleStrategy idle) throws InterruptedException {
        deadline.restart(timeout, idle);
        while (!read(1, Long.MAX_VALUE)) {
            if (!deadline.pause()) {
                return false;
            }
        }
        return true;
    }

    /**
     * For a handler with effects outside the store, in a consumer of commits {@link FeedOptions#beforeDurable before they are durable}.
     * Save it with those effects, and {@link FeedOptions#from(FeedMark)} tells later whether a recovery took back what caused them.
     */
    public FeedMark mark() {
        return new FeedMark(saved, shown, feed.era());
    }

    /** Gives up the slot. The position stays in the store. */
    @Override
    public void close() {
        closed = true;
        feed.close();
        client.close();
    }

    @Override
    public String toString() {
        return "Consumer " + name + " of " + store;
    }

    private long firstPosition(FeedOptions options) {
        options.checkObjects(store);
        long start = options.start(store, source, LogCollector.reserved(store.contents.slots))
                .position();
        // So that no consumer is left behind with a position that it could never read.
        try (RecordTail trial = new RecordTail(source, start)) {
            trial.next();
        }
        return start;
    }

    private long checkMark(@Nullable FeedMark mark) {
        if (mark != null && mark.lineage == lineage) {
            mark.checked(store, source.journal());
        }
        // It counts only if the consumer is removed meanwhile.
        return LogCollector.reserved(store.contents.slots);
    }

    private void checkObjects(Definition asked) {
        if (!entry.definition().size().equals(asked.size())) {
            throw new MismatchException(
                    this + " follows " + describe(entry.definition()) + ", but " + describe(asked)
                            + " was asked for. Use the same, or another name. Or note its position, remove it, and create it again from there.");
        }
    }

    private static String describe(Definition definition) {
        List<String> objects = ConsumerKind.objectsOf(definition);
        return objects.isEmpty() ? "every object" : "only " + String.join(", ", objects);
    }

    private void register(Row row, long start, Origin origin, long askedCap) {
        if (row.get(JOURNAL) == 0) {
            row.set(JOURNAL, lineage);
            row.set(POSITION, start);
            row.set(ORIGIN_JOURNAL, origin.lineage());
            row.set(ORIGIN_POSITION, origin.position());
            row.set(CAP, DEFAULT_CAP);
        }
        if (askedCap != FeedOptions.UNSET && askedCap != row.get(CAP)) {
            row.set(CAP, askedCap);
        }
    }

    private Feed open(Feed.Filter filter) {
        while (true) {
            Bookmark bookmark = localBookmark();
            saved = bookmark.position();
            try {
                Feed opened = new Feed(source, filter, saved);
                opened.origin().set(bookmark.originJournal(), bookmark.originPosition());
                return opened;
            } catch (RuntimeException e) {
                checkOvertaken(e);
            }
        }
    }

    /** Reads until so many commits are pending, or they span so many bytes, or there are no more. False if none is. */
    private boolean read(int wanted, long bytes) {
        if (closed || handler != null) {
            throw new IllegalStateException(
                    this + (closed ? " is closed. Open it again." : " cannot be called from its own handler."));
        }
        store.storage.lifetime.enter();
        try {
            if (!table.isUsableBy(store)) {
                throw removed();
            }
            while (!tryToRead(wanted, bytes)) {
                follow();
            }
        } catch (RuntimeException e) {
            throw store.translate(e);
        } finally {
            store.storage.lifetime.leave();
        }
        // Far more than this commit adds, so consumers cannot keep each other busy with their positions.
        if (pending == 0 && feed.position() - saved >= Math.min(UNSAVED_BYTES, cap / UNSAVED_PART_OF_CAP)) {
            advance(0, (tx, change) -> {});
        }
        return pending > 0;
    }

    /** False if the journal has dropped this reader's position because another process has moved the consumer on. */
    private boolean tryToRead(int wanted, long bytes) {
        try {
            for (; pending < wanted && pendingBytes() < bytes; pending++) {
                if (pending == commits.size()) {
                    commits.add(new Commit());
                }
                if (!feed.next(commits.get(pending))) {
                    break;
                }
            }
            return true;
        } catch (RuntimeException e) {
            // What was read before the failure is processed first.
            if (pending == 0) {
                checkOvertaken(e);
            }
            return pending > 0;
        }
    }

    private long pendingBytes() {
        return pending == 0 ? 0 : feed.position() - commits.get(0).start();
    }

    private void checkOvertaken(RuntimeException failure) {
        if (!(store.translate(failure) instanceof PositionLostException)) {
            throw failure;
        }
        if (localBookmark().position() == saved) {
            throw lost("is at position " + saved
                    + ", which the journal no longer has. It fell behind by more than its cap of " + cap
                    + " bytes, or the journal's disk filled up or lost a file");
        }
    }

    /** Processes the first commits. False if another process has moved the position, and this one has now followed. */
    private boolean advance(int count, BiConsumer<Transaction, ChangeView> action) {
        handler = action;
        batch = count;
        boolean advanced;
        try {
            advanced = client.computeBoolean((tx, self) -> self.act(tx), this);
        } catch (IllegalStateException e) {
            throw store.whileOpen(() -> store.contents.catalog.isDropped(entry)) ? removed() : e;
        } finally {
            handler = null;
            view.expire();
        }
        if (!advanced) {
            return store.whileOpen(() -> {
                follow();
                return false;
            });
        }
        saved = positionAfterBatch();
        forget(count);
        return true;
    }

    /** False if the stored position is not the one that this reader knows. */
    private boolean act(Transaction tx) {
        Row row = tx.row(table, 0);
        if (row.get(POSITION) != saved || row.get(JOURNAL) != lineage) {
            return false;
        }
        cap = row.get(CAP);
        BiConsumer<Transaction, ChangeView> action = Objects.requireNonNull(handler);
        for (int number = 0; number < batch; number++) {
            Commit commit = commits.get(number);
            shown = Math.max(shown, commit.end());
            for (int index = 0; index < commit.size(); index++) {
                action.accept(tx, view.show(commit, index));
            }
        }
        Origin origin = batch < pending ? commits.get(batch - 1).origin : feed.origin();
        row.set(POSITION, positionAfterBatch());
        row.set(ORIGIN_JOURNAL, origin.lineage());
        row.set(ORIGIN_POSITION, origin.position());
        return true;
    }

    private long positionAfterBatch() {
        return batch < pending ? commits.get(batch - 1).end() : feed.position();
    }

    /** Goes on from the stored position, which another process has moved. */
    private void follow() {
        Bookmark bookmark = localBookmark();
        long position = bookmark.position();
        saved = position;
        int passed = 0;
        while (passed < pending && commits.get(passed).start() < position) {
            passed++;
        }
        forget(passed);
        if (position > feed.position()) {
            feed.seek(position);
            feed.origin().set(bookmark.originJournal(), bookmark.originPosition());
        }
    }

    private void forget(int count) {
        for (int number = 0; number < count; number++) {
            Commit done = commits.get(number);
            if (number > 0 && done.end() - done.start() > USUAL_BATCH_BYTES) {
                // In time every place in the list would keep room for a large commit.
                commits.set(number, new Commit());
            } else {
                done.clear();
            }
        }
        pending -= count;
        for (int number = 0; number < pending; number++) {
            Collections.swap(commits, number, number + count);
        }
    }

    /** After a failover, the first to come here turns the old primary's position into one of this store. */
    private Bookmark localBookmark() {
        while (true) {
            Bookmark bookmark = Bookmark.read(store.contents, entry);
            if (bookmark == null) {
                throw removed();
            }
            cap = bookmark.cap();
            if (bookmark.isLocal(store.contents)) {
                return bookmark;
            }
            long position = bookmark.positionIn(source);
            if (position == Origin.NOWHERE) {
                throw lost(
                        "has its position in another journal. The store was restored, or given a new journal, or got its copy of a group's data after that position");
            }
            client.transact(tx -> {
                Row row = tx.row(table, 0);
                if (row.get(JOURNAL) == bookmark.journal() && row.get(POSITION) == bookmark.position()) {
                    row.set(JOURNAL, lineage);
                    row.set(POSITION, position);
                }
            });
        }
    }

    private PositionLostException lost(String how) {
        return new PositionLostException(
                this + " " + how
                        + ". Remove it, rebuild what it keeps from a snapshot, and create it again from that snapshot's position.");
    }

    private IllegalStateException removed() {
        return new IllegalStateException(
                this + " has been removed. Close this one, and create it again if it is needed.");
    }
}
