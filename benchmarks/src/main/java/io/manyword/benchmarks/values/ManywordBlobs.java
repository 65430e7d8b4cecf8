package io.manyword.benchmarks.values;

import io.manyword.BytesField;
import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.ValueReader;
import io.manyword.ValueWriter;
import java.nio.file.Path;

/** A keyed table that is told no size. */
final class ManywordBlobs implements Blobs {
    private static final Layout ROW = Layout.parse("value:bytes");
    private static final BytesField VALUE = ROW.bytesField("value");

    private final Store store;
    private final Client client;
    private final ValueReader reader;
    private final ValueWriter writer;

    ManywordBlobs(Path file) {
        store = Store.open(file, StoreOptions.defaults().preTouch(true));
        client = store.connect();
        KeyedTable table = store.keyedTable("blobs", KeyType.LONG, ROW);
        reader = table.valueReader(VALUE);
        writer = table.valueWriter(VALUE);
    }

    @Override
    public void put(long number, Blob value) {
        writer.put(client, number, value.bytes, 0, value.length);
    }

    @Override
    public void get(long number, Blob target) {
        target.length = reader.get(client, number, target.bytes, 0);
    }

    @Override
    public void close() {
        store.close();
    }
}
