package io.manyword.kinds.consumer;

import io.manyword.engine.rows.LogCollector;
import io.manyword.engine.rows.RowReader;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.feed.Origin;
import io.manyword.storage.feed.RecordTail;
import io.manyword.storage.journal.Hold;
import io.manyword.storage.role.MembershipKind;
import io.manyword.storage.role.RoleWords;
import io.manyword.storage.role.RoleWords.Standing;
import org.jspecify.annotations.Nullable;

/**
 * A consumer's row.
 *
 * @param journal the lineage of the journal that the position is in
 * @param position every commit before it has been processed
 * @param cap how far the consumer may fall behind
 * @param originJournal with {@code originPosition}, the position's {@link Origin}
 */
public record Bookmark(long journal, long position, long cap, long originJournal, long originPosition) {
    public static final String LAYOUT =
            "journal:long, position:long, cap:long, originJournal:long, originPosition:long";
    static final int WORDS = 5;

    /** An applied commit is at most three times as long as the primary's. The rest allows for the node's own records. */
    private static final int MOST_GROWTH_ON_A_REPLICA = 4;

    /** Null if the consumer has been removed, or its creator has not got as far as giving it a position. */
    public static @Nullable Bookmark read(StoreContents store, Catalog.Entry entry) {
        long[] words = new long[WORDS];
        try {
            new RowReader(store.slots).read(entry.offset(), WORDS, words, 0);
        } catch (RuntimeException e) {
            // Its room may be another object's by now.
            if (!store.catalog.isDropped(entry)) {
                throw e;
            }
        }
        return words[0] == 0 || store.catalog.isDropped(entry)
                ? null
                : new Bookmark(words[0], words[1], words[2], words[3], words[4]);
    }

    /** Whether the position is one of the journal that the store has now. */
    public boolean isLocal(StoreContents store) {
        return journal == store.journalState.lineage();
    }

    /** The position in the store's own journal, or {@link Origin#NOWHERE}. */
    public long positionIn(RecordTail.Source source) {
        return isLocal(source.contents()) ? position : Origin.find(source, originJournal, originPosition);
    }

    /** A member of a group keeps enough to take the consumer over. Finding the exact position would take too long here. */
    @Nullable
    Hold hold(StoreContents store) {
        if (isLocal(store)) {
            return new Hold(position, cap);
        }
        Catalog.Entry membership = MembershipKind.find(store);
        Standing standing = new RoleWords(store.region).standing();
        if (membership == null || standing == Standing.ALONE) {
            return null;
        }
        // Before the progress, so that commits which are applied in between add to the lag.
        long end = LogCollector.reserved(store.slots);
        long[] progress = MembershipKind.read(store, membership, MembershipKind.PROGRESS);
        long lag = standing == Standing.REPLICA && progress[0] == originJournal ? progress[1] - originPosition : cap;
        return lag > cap
                ? null
                : Hold.orWhatIsLeft(Math.max(0, end - Math.min(cap, MOST_GROWTH_ON_A_REPLICA * Math.min(lag, end))));
    }
}
