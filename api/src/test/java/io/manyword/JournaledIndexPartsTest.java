package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Buckets and nodes, of which the journal gets only what has changed. */
class JournaledIndexPartsTest {
    private static final Layout COUNT = Layout.parse("count:long");

    @TempDir
    Path directory;

    @Test
    void takeLessRoomThanWholeOnesAndRecoverTheSameKeys() throws IOException {
        assertThat(journalBytesOfEdits(false)).isLessThan(journalBytesOfEdits(true) * 9 / 10);
    }

    @Test
    void stayOutOfTheFeed() {
        StoreOptions options =
                StoreOptions.defaults().journal(directory.resolve("journal")).journalWholeRows(false);
        try (Store store = Store.open(directory.resolve("a.mw"), options)) {
            KeyedTable table = store.keyedTable("keys", KeyType.LONG, COUNT);
            table.index("in_order", "key");
            store.transact(tx -> tx.upsert(table, 1));
            store.sync();
            try (ChangeFeed feed = store.changes(store.journalPosition())) {
                store.transact(tx -> {
                    tx.remove(table, 1);
                    tx.upsert(table, 2);
                });
                store.sync();

                assertThat(feed.poll())
                        .extracting(change -> change.kind() + " " + change.key())
                        .containsExactlyInAnyOrder("REMOVED 1", "PUT 2");
            }
        }
    }

    private long journalBytesOfEdits(boolean wholeRows) throws IOException {
        Path path = directory.resolve(wholeRows + ".mw");
        StoreOptions options = StoreOptions.defaults()
                .journal(directory.resolve("journal-" + wholeRows))
                .journalWholeRows(wholeRows);
        TreeSet<Long> keys = new TreeSet<>();
        long bytes;
        try (Store store = Store.open(path, options);
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("keys", KeyType.LONG, COUNT);
            table.index("in_order", "key");
            Random random = new Random(1);
            for (int step = 0; step < 2_000; step++) {
                if (step == 300) {
                    // Later parts go both into rows that this has, and into segments that it lacks.
                    store.durability.journal("a test").checkpoint();
                }
                long key = random.nextInt(1_500);
                if (keys.add(key)) {
                    client.transact(tx -> tx.upsert(table, key));
                } else {
                    keys.remove(key);
                    client.transact(tx -> tx.remove(table, key));
                }
            }
            store.sync();
            bytes = store.journalPosition();
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
        Files.delete(path);
        try (Store store = Store.open(path, options);
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("keys", KeyType.LONG, COUNT);
            List<Object> found = new ArrayList<>();
            for (IndexCursor cursor = table.index("in_order").cursor(); cursor.next(client); ) {
                found.add(cursor.key());
            }
            assertThat(found).containsExactlyElementsOf(keys);
            assertThat(keys).allMatch(key -> table.get(client, key) != null);
        }
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
        return bytes;
    }
}
