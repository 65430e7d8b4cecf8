package io.manyword.storage.snapshots;

import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Records;
import io.manyword.storage.views.OpenView;

/** A physical copy for a caller who must know the instant before the copying begins. */
public final class ViewCopy {
    private ViewCopy() {}

    /** Feeds the sink what a checkpoint would hold. The store must be all rows. */
    public static void feed(StoreContents store, OpenView opened, Records.Sink sink) {
        new StoreCopier(store, opened.view(), sink).copyAll(opened.census());
    }
}
