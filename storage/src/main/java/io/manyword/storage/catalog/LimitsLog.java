package io.manyword.storage.catalog;

import io.manyword.engine.rows.Limits;
import io.manyword.storage.journal.Records;

/** Raised limits on transactions, as a journal record. They only rise, so records may repeat and come in any order. */
public final class LimitsLog {
    private LimitsLog() {}

    /** Passes on the store's limits, if they are no longer those of its header. */
    public static void write(StoreContents store, Records.Sink sink) {
        if (store.slots.rowLimits.wereRaised()) {
            Limits limits = store.slots.rowLimits.current();
            sink.accept(Records.LIMITS, new long[] {limits.writtenRows(), limits.readRows()}, 2);
        }
    }

    public static void apply(StoreContents store, long[] body) {
        store.slots.rowLimits.raise((int) body[0], (int) body[1]);
    }
}
