package io.manyword;

import io.manyword.memory.Region;
import io.manyword.storage.catalog.Catalog;

/** What every handle on a named object checks before each use: that it is the client's store's, and not dropped. */
class Handle {
    final Store store;
    private final String title;
    final Region region;
    private final long droppedPlace;

    /** @param title names the object in errors */
    Handle(Store store, String title, Catalog.Entry entry) {
        this.store = store;
        this.title = title;
        region = store.contents.region;
        droppedPlace = region.locate(entry.flag(), Long.BYTES);
    }

    /** The read is plain, to spare the JIT a barrier. Every operation also has a volatile access, so no loop can hoist it. */
    final boolean isUsableBy(Store user) {
        return user == store && region.getPlainAt(droppedPlace) == 0;
    }

    final void check(Store user) {
        if (!isUsableBy(user)) {
            throw refusal(user);
        }
    }

    final RuntimeException refusal(Store user) {
        return user != store
                ? user.foreign(title)
                : new IllegalStateException(
                        title + " has been dropped. If the name was created again, get a new handle from the store.");
    }
}
