package io.manyword;

import io.manyword.storage.NamedObjects;
import io.manyword.storage.feed.RecordTail;
import io.manyword.storage.journal.JournalState;
import java.util.Arrays;
import java.util.Collections;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What a {@link ChangeFeed} or a {@link FeedConsumer} shows, and from where. Each method returns new options. */
public final class FeedOptions {
    static final long UNSET = -1;

    private static final long MIN_KEPT_BYTES = 1 << 20;
    private static final FeedOptions DEFAULTS = new FeedOptions(Set.of(), false, UNSET, null, UNSET);

    /** Sorted, and empty for all objects. */
    final Set<String> objects;

    final boolean early;
    final long position;
    final @Nullable FeedMark mark;
    final long keptBytes;

    private FeedOptions(Set<String> objects, boolean early, long position, @Nullable FeedMark mark, long keptBytes) {
        this.objects = objects;
        this.early = early;
        this.position = position;
        this.mark = mark;
        this.keptBytes = keptBytes;
    }

    /** The durable commits to all objects, from now on. */
    public static FeedOptions defaults() {
        return DEFAULTS;
    }

    /** Shows only the changes to these objects, and passes over commits that have none. Each must exist, or have existed. */
    public FeedOptions only(String... names) {
        if (names.length == 0) {
            throw new IllegalArgumentException("A feed of no objects shows nothing. Name one, or leave out only().");
        }
        Arrays.stream(names).forEach(NamedObjects::checkName);
        return new FeedOptions(
                Collections.unmodifiableSet(new TreeSet<>(Arrays.asList(names))), early, position, mark, keptBytes);
    }

    /**
     * Shows each commit as soon as it is made, without waiting until it is durable. No kill takes such a commit back, but a
     * power cut may. So save {@link ChangeFeed#mark} instead of the position: {@link #from(FeedMark)} then tells.
     */
    public FeedOptions beforeDurable() {
        return new FeedOptions(objects, true, position, mark, keptBytes);
    }

    /** Starts at a durable position, as {@link Store#changes(long)} does. A consumer that exists already keeps its own. */
    public FeedOptions from(long start) {
        if (start < 0) {
            throw new IllegalArgumentException(
                    start + " is not a position. Use one from a feed, a snapshot or journalPosition.");
        }
        return new FeedOptions(objects, early, start, null, keptBytes);
    }

    /**
     * Starts at a mark. Opening throws {@link TakenBackException} if a recovery has taken back a commit that was shown before
     * the mark was made. A consumer that exists already makes that check too, and keeps its own position.
     */
    public FeedOptions from(FeedMark start) {
        return new FeedOptions(objects, early, UNSET, Objects.requireNonNull(start, "start"), keptBytes);
    }

    /**
     * For a consumer: how far it may fall behind, in bytes of journal. That is at least 1 MiB, and 1 GiB for a new consumer
     * by default. It replaces what the consumer had before.
     */
    public FeedOptions keepBytes(long bytes) {
        if (bytes < MIN_KEPT_BYTES) {
            throw new IllegalArgumentException(
                    "keepBytes must be at least " + MIN_KEPT_BYTES + ", which is 1 MiB, not " + bytes + ".");
        }
        return new FeedOptions(objects, early, position, mark, bytes);
    }

    boolean hasStart() {
        return position != UNSET || mark != null;
    }

    /** Throws if it names an object that the store has never had. */
    void checkObjects(Store store) {
        for (String name : objects) {
            if (store.contents.catalog.entries().stream()
                    .noneMatch(entry -> entry.definition().name().equals(name))) {
                throw new NoSuchElementException(
                        store + " has no object named \"" + name + "\" for a feed to show. Create it first.");
            }
        }
    }

    /** Where a feed starts if it has no position of its own. Only while the store is kept open. */
    FeedMark start(Store store, RecordTail.Source source, long now) {
        if (mark != null) {
            return mark.checked(store, source.journal());
        }
        if (position > store.contents.journalState.durable()) {
            throw RecordTail.notAPosition(source, position);
        }
        JournalState state = store.contents.journalState;
        return new FeedMark(position == UNSET ? now : position, 0, state.era(), state.lineage());
    }
}
