package io.manyword.benchmarks.values;

import io.manyword.BytesField;
import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import io.manyword.ValueReader;
import java.nio.file.Path;
import java.util.function.BiConsumer;

/** A keyed table that is told no size. */
final class ManywordBlobs implements Blobs {
    private static final Layout ROW = Layout.parse("value:bytes");
    private static final BytesField VALUE = ROW.bytesField("value");

    private final Store store;
    private final Client client;
    private final KeyedTable table;
    private final BiConsumer<Transaction, Blob> write = this::write;
    private final ValueReader reader;
    private long key;

    ManywordBlobs(Path file) {
        store = Store.open(file, StoreOptions.defaults().preTouch(true));
        client = store.connect();
        table = store.keyedTable("blobs", KeyType.LONG, ROW);
        reader = table.valueReader(VALUE);
    }

    @Override
    public void put(long number, Blob value) {
        key = number;
        client.transact(write, value);
    }

    @Override
    public void get(long number, Blob target) {
        target.length = reader.get(client, number, target.bytes, 0);
    }

    @Override
    public void close() {
        store.close();
    }

    private void write(Transaction tx, Blob value) {
        tx.upsert(table, key).set(VALUE, value.bytes, 0, value.length);
    }
}
