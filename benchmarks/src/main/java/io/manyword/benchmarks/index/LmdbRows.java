package io.manyword.benchmarks.index;

import java.nio.ByteOrder;
import java.nio.file.Path;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.lmdbjava.Cursor;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.Env;
import org.lmdbjava.GetOp;
import org.lmdbjava.Txn;

/** A database by id, and a secondary one whose keys are a rank and an id. It renews one read transaction and its cursor. */
final class LmdbRows implements IndexedRows {
    private static final ByteOrder SORTING = ByteOrder.BIG_ENDIAN;

    private final Env<DirectBuffer> env;
    private final Dbi<DirectBuffer> rows;
    private final Dbi<DirectBuffer> byRank;
    private final Txn<DirectBuffer> reader;
    private final Cursor<DirectBuffer> cursor;
    private final UnsafeBuffer key = Lmdb.offHeap(1);
    private final UnsafeBuffer row = Lmdb.offHeap(2);
    private final UnsafeBuffer place = Lmdb.offHeap(2);
    private final UnsafeBuffer nothing = Lmdb.offHeap(0);

    LmdbRows(Path file) {
        env = Lmdb.open(file);
        rows = env.openDbi("rows", DbiFlags.MDB_CREATE, DbiFlags.MDB_INTEGERKEY);
        byRank = env.openDbi("byRank", DbiFlags.MDB_CREATE);
        reader = env.txnRead();
        cursor = byRank.openCursor(reader);
        reader.reset();
    }

    @Override
    public void insert(long id, long rank, long amount) {
        key.putLong(0, id);
        row.putLong(0, rank);
        row.putLong(Long.BYTES, amount);
        try (Txn<DirectBuffer> txn = env.txnWrite()) {
            rows.put(txn, key, row);
            byRank.put(txn, placeOf(rank, id), nothing);
            txn.commit();
        }
    }

    @Override
    public void remove(long id) {
        key.putLong(0, id);
        try (Txn<DirectBuffer> txn = env.txnWrite()) {
            byRank.delete(txn, placeOf(rows.get(txn, key).getLong(0), id));
            rows.delete(txn, key);
            txn.commit();
        }
    }

    @Override
    public long sum(long fromRank, int count) {
        reader.renew();
        cursor.renew(reader);
        long sum = 0;
        boolean found = cursor.get(placeOf(fromRank, 0), GetOp.MDB_SET_RANGE);
        for (int left = count; found; found = --left > 0 && cursor.next()) {
            key.putLong(0, cursor.key().getLong(Long.BYTES, SORTING));
            sum += rows.get(reader, key).getLong(Long.BYTES);
        }
        reader.reset();
        return sum;
    }

    @Override
    public void close() {
        cursor.close();
        reader.close();
        env.close();
    }

    private DirectBuffer placeOf(long rank, long id) {
        place.putLong(0, rank, SORTING);
        place.putLong(Long.BYTES, id, SORTING);
        return place;
    }
}
