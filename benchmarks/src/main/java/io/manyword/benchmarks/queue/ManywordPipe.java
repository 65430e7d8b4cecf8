package io.manyword.benchmarks.queue;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.RowQueue;
import io.manyword.Store;
import io.manyword.StoreOptions;
import java.nio.file.Path;

final class ManywordPipe implements Pipe {
    private static final Layout MESSAGE = Layout.parse("id:long, amount:long");
    private static final LongField ID = MESSAGE.longField("id");
    private static final LongField AMOUNT = MESSAGE.longField("amount");

    private final Store store;
    private final Client client;
    private final RowQueue queue;
    private final Row message = MESSAGE.newRow();

    ManywordPipe(Path file) {
        store = Store.open(file, StoreOptions.defaults().preTouch(true));
        queue = store.queue("messages", MESSAGE, CAPACITY);
        client = store.connect();
    }

    @Override
    public boolean offer(long id, long amount) {
        message.set(ID, id);
        message.set(AMOUNT, amount);
        return queue.offer(client, message);
    }

    @Override
    public long poll() {
        Row taken = queue.poll(client);
        return taken == null ? EMPTY : taken.get(ID) + taken.get(AMOUNT);
    }

    @Override
    public void close() {
        store.close();
    }
}
