package io.manyword.benchmarks.transfer;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.lmdbjava.Cursor;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.DirectBufferProxy;
import org.lmdbjava.Env;
import org.lmdbjava.EnvFlags;
import org.lmdbjava.PutFlags;
import org.lmdbjava.Txn;

/** Writes straight to the mapping and never syncs, or else commits in LMDB's default way. Each teller renews one read transaction. */
final class LmdbBank implements Bank {
    /** It reuses no page while an older read lasts. The map is sparse. */
    private static final long MAP_BYTES = 1L << 33;

    private static final int BALANCE = 0;
    private static final int UPDATES = Long.BYTES;
    private static final int ACCOUNT_BYTES = 2 * Long.BYTES;

    private final Env<DirectBuffer> env;
    private final Dbi<DirectBuffer> db;
    private final List<Txn<DirectBuffer>> readers = new CopyOnWriteArrayList<>();
    private final List<Cursor<DirectBuffer>> cursors = new CopyOnWriteArrayList<>();

    LmdbBank(Path file, int accounts, boolean synced) {
        List<EnvFlags> flags = new ArrayList<>(List.of(EnvFlags.MDB_NOSUBDIR, EnvFlags.MDB_NOTLS));
        if (!synced) {
            flags.addAll(List.of(EnvFlags.MDB_WRITEMAP, EnvFlags.MDB_NOSYNC, EnvFlags.MDB_NOMETASYNC));
        }
        env = Env.create(DirectBufferProxy.PROXY_DB)
                .setMapSize(MAP_BYTES)
                .open(file.toFile(), flags.toArray(EnvFlags[]::new));
        // The unnamed database spares each commit the update of a second tree.
        db = env.openDbi((byte[]) null, DbiFlags.MDB_CREATE, DbiFlags.MDB_INTEGERKEY);
        UnsafeBuffer key = offHeap(Long.BYTES);
        UnsafeBuffer empty = offHeap(ACCOUNT_BYTES);
        try (Txn<DirectBuffer> txn = env.txnWrite()) {
            for (int account = 0; account < accounts; account++) {
                key.putLong(0, account);
                db.put(txn, key, empty, PutFlags.MDB_APPEND);
            }
            txn.commit();
        }
    }

    @Override
    public Teller newTeller() {
        Txn<DirectBuffer> reader = env.txnRead();
        reader.reset();
        readers.add(reader);
        return new LmdbTeller(reader);
    }

    /** One cursor in one renewed transaction, which reads each value in place and no key. */
    @Override
    public LongSupplier newSummer() {
        Txn<DirectBuffer> reader = env.txnRead();
        Cursor<DirectBuffer> cursor = db.openCursor(reader);
        reader.reset();
        readers.add(reader);
        cursors.add(cursor);
        return () -> {
            reader.renew();
            cursor.renew(reader);
            long sum = 0;
            for (boolean found = cursor.first(); found; found = cursor.next()) {
                sum += cursor.val().getLong(BALANCE);
            }
            reader.reset();
            return sum;
        };
    }

    @Override
    public void close() {
        cursors.forEach(Cursor::close);
        readers.forEach(Txn::close);
        env.close();
    }

    private static UnsafeBuffer offHeap(int bytes) {
        return new UnsafeBuffer(ByteBuffer.allocateDirect(bytes));
    }

    private final class LmdbTeller implements Teller {
        private final UnsafeBuffer key = offHeap(Long.BYTES);
        private final UnsafeBuffer value = offHeap(ACCOUNT_BYTES);
        private final Txn<DirectBuffer> reader;

        LmdbTeller(Txn<DirectBuffer> reader) {
            this.reader = reader;
        }

        @Override
        public void transfer(int from, int to, long amount) {
            try (Txn<DirectBuffer> txn = env.txnWrite()) {
                post(txn, from, -amount);
                post(txn, to, amount);
                txn.commit();
            }
        }

        @Override
        public long balance(int account) {
            return read(account, BALANCE);
        }

        @Override
        public long updates(int account) {
            return read(account, UPDATES);
        }

        private void post(Txn<DirectBuffer> txn, int account, long amount) {
            key.putLong(0, account);
            DirectBuffer stored = db.get(txn, key);
            value.putLong(BALANCE, stored.getLong(BALANCE) + amount);
            value.putLong(UPDATES, stored.getLong(UPDATES) + 1);
            db.put(txn, key, value);
        }

        private long read(int account, int field) {
            key.putLong(0, account);
            reader.renew();
            long word = db.get(reader, key).getLong(field);
            reader.reset();
            return word;
        }
    }
}
