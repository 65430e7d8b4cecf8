package io.manyword.benchmarks.values;

import io.manyword.benchmarks.index.Lmdb;
import java.nio.file.Path;
import java.util.Objects;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.Env;
import org.lmdbjava.Txn;

/** It renews one read transaction, and writes straight into the room that it has reserved for a value. */
final class LmdbBlobs implements Blobs {
    private final Env<DirectBuffer> env;
    private final Dbi<DirectBuffer> values;
    private final Txn<DirectBuffer> reader;
    private final UnsafeBuffer key = Lmdb.offHeap(1);
    private final UnsafeBuffer room = Lmdb.offHeap(0);

    LmdbBlobs(Path file) {
        env = Lmdb.open(file);
        values = env.openDbi("values", DbiFlags.MDB_CREATE, DbiFlags.MDB_INTEGERKEY);
        reader = env.txnRead();
        reader.reset();
    }

    @Override
    public void put(long number, Blob value) {
        key.putLong(0, number);
        try (Txn<DirectBuffer> txn = env.txnWrite()) {
            room.wrap(values.reserve(txn, key, value.length));
            room.putBytes(0, value.bytes, 0, value.length);
            txn.commit();
        }
    }

    @Override
    public void get(long number, Blob target) {
        key.putLong(0, number);
        reader.renew();
        DirectBuffer found = Objects.requireNonNull(values.get(reader, key));
        target.length = found.capacity();
        found.getBytes(0, target.bytes, 0, target.length);
        reader.reset();
    }

    @Override
    public void close() {
        reader.close();
        env.close();
    }
}
