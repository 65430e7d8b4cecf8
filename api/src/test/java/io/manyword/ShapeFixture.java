package io.manyword;

import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;

/** Several openers of one store, which stand for the processes of old and new programs. */
abstract class ShapeFixture extends HomeFixture {
    private final List<Store> opened = new ArrayList<>();

    @AfterEach
    final void closeStores() {
        opened.forEach(Store::close);
    }

    /** The store is closed after the test. */
    final Store open(StoreOptions options) {
        Store store = Store.open(path, options);
        opened.add(store);
        return store;
    }

    final void assertRefused(Class<? extends Throwable> type, ThrowingCallable call, String... phrases) {
        Refusals.assertRefusedIn(top, type, call, phrases);
    }

    static List<String> changesOf(Store store) {
        store.sync();
        List<String> changes = new ArrayList<>();
        try (ChangeFeed feed = store.changes(0)) {
            for (List<Change> commit = feed.poll(); !commit.isEmpty(); commit = feed.poll()) {
                commit.forEach(change -> changes.add(change.toString()));
            }
        }
        return changes;
    }

    static List<Long> keysOf(Index index, Client client) {
        List<Long> keys = new ArrayList<>();
        for (IndexCursor cursor = index.cursor(); cursor.next(client); ) {
            keys.add(cursor.longKey());
        }
        return keys;
    }
}
