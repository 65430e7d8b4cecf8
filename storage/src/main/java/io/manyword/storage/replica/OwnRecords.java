package io.manyword.storage.replica;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.feed.RecordTail;

/** The records that applications have put into a store's journal. The node's own bookkeeping counts as filler. */
final class OwnRecords implements AutoCloseable {
    final RecordTail tail;
    private final int membership;

    OwnRecords(OpenStore store, Catalog.Entry membership, long position) {
        tail = new RecordTail(store.durability.feedSource("replication"), position);
        this.membership = membership.id();
    }

    boolean next() {
        while (tail.next()) {
            if (tail.type() != LogRecord.ROWS || RowAddress.objectId(tail.body()[0]) != membership) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void close() {
        tail.close();
    }
}
