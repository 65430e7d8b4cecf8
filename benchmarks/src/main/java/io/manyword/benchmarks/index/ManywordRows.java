package io.manyword.benchmarks.index;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Scan;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import java.nio.file.Path;

/** A keyed table with one index. */
final class ManywordRows implements IndexedRows {
    private static final Layout ROW = Layout.parse("rank:long, amount:long");
    private static final LongField RANK = ROW.longField("rank");
    private static final LongField AMOUNT = ROW.longField("amount");

    private final Store store;
    private final Client client;
    private final KeyedTable table;
    private final Index byRank;
    private final Row row = ROW.newRow();
    private long fromRank;
    private int count;

    ManywordRows(Path file) {
        store = Store.open(file, StoreOptions.defaults().preTouch(true));
        client = store.connect();
        table = store.keyedTable("rows", KeyType.LONG, ROW);
        byRank = table.index("byRank", "rank");
    }

    @Override
    public void insert(long id, long rank, long amount) {
        row.set(RANK, rank);
        row.set(AMOUNT, amount);
        table.put(client, id, row);
    }

    @Override
    public void remove(long id) {
        table.remove(client, id);
    }

    @Override
    public long sum(long from, int rows) {
        fromRank = from;
        count = rows;
        return client.computeLong((tx, self) -> self.sumIn(tx), this);
    }

    @Override
    public void close() {
        store.close();
    }

    private long sumIn(Transaction tx) {
        long sum = 0;
        Scan scan = tx.scan(byRank).from(fromRank);
        for (int left = count; left > 0 && scan.next(); left--) {
            sum += scan.row().get(AMOUNT);
        }
        return sum;
    }
}
