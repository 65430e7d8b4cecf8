package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A client remembers where it found long keys, and must never believe that. */
class RecentKeysTest {
    private static final Layout LAYOUT = Layout.parse("value:long");
    private static final LongField VALUE = LAYOUT.longField("value");
    private static final int KEYS = 300;

    @TempDir
    Path directory;

    @Test
    void keysThatWereRemovedOrMovedOrClearedAreFoundAsTheyAreNow() {
        try (Store store = Store.open(directory.resolve("keys.mw"));
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
            fill(store, table, 0, 1);
            assertValues(client, table, 1);

            for (long key = 0; key < KEYS; key++) {
                long removed = key;
                store.transact(tx -> tx.remove(table, removed));
            }
            assertValues(client, table, 0);
            fill(store, table, KEYS, 2);
            assertValues(client, table, 0);
            fill(store, table, 0, 3);
            assertValues(client, table, 3);

            table.clear(client);
            assertValues(client, table, 0);
            fill(store, table, 0, 4);
            assertValues(client, table, 4);
        }
    }

    @Test
    void entryThatNowHasAnotherKeyDoesNotJoinTheTransaction() {
        try (Store store = Store.open(directory.resolve("keys.mw"));
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("table", KeyType.LONG, LAYOUT);
            fill(store, table, 0, 1);
            assertValues(client, table, 1);
            table.remove(client, 0);
            fill(store, table, KEYS, 2);

            int userRows = client.compute(tx -> {
                assertThat(tx.find(table, 0)).isNull();
                int entries = 0;
                for (int open = 0; open < tx.rows.set.size(); open++) {
                    entries +=
                            table.index.isAddressOfEntry(tx.rows.set.entry(open).address()) ? 1 : 0;
                }
                return entries;
            });

            assertThat(userRows).isZero();
        }
    }

    private static void fill(Store store, KeyedTable table, long first, long value) {
        store.transact(tx -> {
            for (long key = first; key < first + KEYS; key++) {
                tx.upsert(table, key).set(VALUE, value);
            }
        });
    }

    /** Zero stands for an absent key. */
    private static void assertValues(Client client, KeyedTable table, long expected) {
        for (long key = 0; key < KEYS; key++) {
            Row row = LAYOUT.newRow();
            long asked = key;
            client.transact(tx -> {
                Row found = tx.find(table, asked);
                row.copyFrom(found == null ? row : found);
            });
            assertThat(row.get(VALUE)).as("key %d", key).isEqualTo(expected);
        }
    }
}
