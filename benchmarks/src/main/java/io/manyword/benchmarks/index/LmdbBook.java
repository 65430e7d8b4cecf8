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

/** Orders by id, and a second database in price order. That one holds the shares, so a quote needs no look-up by id. */
final class LmdbBook implements Book {
    private static final ByteOrder SORTING = ByteOrder.BIG_ENDIAN;
    private static final long BIDS = 1L << 62;

    private final Env<DirectBuffer> env;
    private final Dbi<DirectBuffer> orders;
    private final Dbi<DirectBuffer> book;
    private final UnsafeBuffer id = Lmdb.offHeap(1);
    private final UnsafeBuffer word = Lmdb.offHeap(1);

    /** The level, which sorts each side's best price first, and the id. */
    private final UnsafeBuffer place = Lmdb.offHeap(2);

    LmdbBook(Path file) {
        env = Lmdb.open(file);
        orders = env.openDbi("orders", DbiFlags.MDB_CREATE, DbiFlags.MDB_INTEGERKEY);
        book = env.openDbi("book", DbiFlags.MDB_CREATE);
    }

    @Override
    public long apply(Message message) {
        try (Txn<DirectBuffer> txn = env.txnWrite()) {
            long quotes;
            try (Cursor<DirectBuffer> cursor = book.openCursor(txn)) {
                change(txn, message);
                quotes = 3 * best(cursor, true) + best(cursor, false);
            }
            txn.commit();
            return quotes;
        }
    }

    @Override
    public void close() {
        env.close();
    }

    private void change(Txn<DirectBuffer> txn, Message message) {
        id.putLong(0, message.order());
        place.putLong(Long.BYTES, message.order(), SORTING);
        long shares = message.shares();
        if (message.adds()) {
            long level = message.side() == Message.BUY ? Long.MAX_VALUE - message.price() : message.price();
            word.putLong(0, level);
            orders.put(txn, id, word);
            place.putLong(0, level, SORTING);
        } else {
            place.putLong(0, orders.get(txn, id).getLong(0), SORTING);
            shares = book.get(txn, place).getLong(0) - shares;
        }
        if (shares > 0) {
            word.putLong(0, shares);
            book.put(txn, place, word);
        } else {
            book.delete(txn, place);
            orders.delete(txn, id);
        }
    }

    private long best(Cursor<DirectBuffer> cursor, boolean bids) {
        place.putLong(0, bids ? BIDS : 0, SORTING);
        place.putLong(Long.BYTES, 0);
        if (!cursor.get(place, GetOp.MDB_SET_RANGE)) {
            return 0;
        }
        long level = cursor.key().getLong(0, SORTING);
        if (bids != (level >= BIDS)) {
            return 0;
        }
        long shares = 0;
        do {
            shares += cursor.val().getLong(0);
        } while (cursor.next() && cursor.key().getLong(0, SORTING) == level);
        return Book.quote(bids ? Long.MAX_VALUE - level : level, shares);
    }
}
