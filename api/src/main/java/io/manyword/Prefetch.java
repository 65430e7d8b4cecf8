package io.manyword;

import io.manyword.engine.keyed.ExpectedRows;
import io.manyword.engine.keyed.IndexEditor;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.RowSet;
import org.jspecify.annotations.Nullable;

/**
 * Names the rows that a transaction is about to find, add or remove, so that the processor fetches them from memory together. It
 * pays in tables that are too large for the processor's cache. Get one from {@link Transaction#prefetch}, add the rows, and call {@link #load}.
 *
 * <p>It is only a hint. No row joins the transaction, counts towards its limits or can cause a conflict. A key may be absent. What a
 * look-up would refuse, such as a key of the wrong type or a dropped table, is ignored. It allocates nothing, and takes any number of rows.
 * Like its transaction, it belongs to one thread and one run of the function.
 */
public final class Prefetch {
    private final Store store;
    private final RowSet set;
    private final RowHandles handles;
    private final ExpectedRows expected;
    private final Key encoded = new Key();

    /** How many rows were named since the last load. */
    private int added;

    /** Keeps the JIT from dropping the loads of the handles. */
    long sum;

    Prefetch(Store store, RowSet set, RowHandles handles, IndexEditor editor) {
        this.store = store;
        this.set = set;
        this.handles = handles;
        expected = new ExpectedRows(store.contents.region, set);
        editor.consult(expected);
    }

    /** Adds the row at {@code index}. */
    public Prefetch add(Table table, long index) {
        Table now = table.isUsableBy(store) ? table : table.quickly(table.follower, store, Long.MAX_VALUE);
        if (now != null && now.hasRow(index, store)) {
            expected.addRow(now.offsetAt(index), now.words);
            added++;
        }
        return this;
    }

    /** Adds the key's row. */
    public Prefetch add(KeyedTable table, long key) {
        KeyedTable now = current(table);
        if (now != null) {
            expected.addKey(now.index, Key.hashOf(key, now.seed));
            added++;
        }
        return this;
    }

    /** As {@link #add(KeyedTable, long)}, for a text key. */
    public Prefetch add(KeyedTable table, CharSequence key) {
        return addKey(table, key);
    }

    /** As {@link #add(KeyedTable, long)}, for a key of bytes. */
    public Prefetch add(KeyedTable table, byte[] key) {
        return addKey(table, key);
    }

    /** As {@link #add(KeyedTable, long)}, for a composite key. The caller may refill that row at once. */
    public Prefetch add(KeyedTable table, Row key) {
        return addKey(table, key);
    }

    /** Fetches the rows that were added. More may be added afterwards. */
    public void load() {
        // Buckets and shards take numbers too.
        sum = handles.touch(set.size(), added + added / 2, set.generation);
        added = 0;
        expected.load();
    }

    Prefetch begin() {
        expected.clear();
        added = 0;
        return this;
    }

    private Prefetch addKey(KeyedTable table, Object key) {
        KeyedTable now = current(table);
        try {
            if (now != null) {
                expected.addKey(now.index, now.encode(encoded, 0, key).hash());
                added++;
            }
            return this;
        } catch (IllegalArgumentException | IllegalStateException unfit) {
            return this;
        }
    }

    private @Nullable KeyedTable current(KeyedTable table) {
        return table.handle.isUsableBy(store) ? table : table.handle.quickly(table.follower, store, Long.MAX_VALUE);
    }
}
