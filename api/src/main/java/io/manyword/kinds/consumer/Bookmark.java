package io.manyword.kinds.consumer;

import io.manyword.engine.rows.RowReader;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Hold;
import org.jspecify.annotations.Nullable;

/**
 * A consumer's row.
 *
 * @param journal the lineage of the journal that the position is in
 * @param position every commit before it has been processed
 * @param cap how far the consumer may fall behind
 */
public record Bookmark(long journal, long position, long cap) {
    public static final String LAYOUT = "journal:long, position:long, cap:long";
    static final int WORDS = 3;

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
        return words[0] == 0 || store.catalog.isDropped(entry) ? null : new Bookmark(words[0], words[1], words[2]);
    }

    /** Whether the position is one of the journal that the store has now. */
    public boolean isLocal(StoreContents store) {
        return journal == store.journalState.lineage();
    }

    @Nullable
    Hold hold(StoreContents store) {
        return isLocal(store) ? new Hold(position, cap) : null;
    }
}
