package io.manyword.benchmarks.index;

import io.manyword.benchmarks.Contender;
import java.nio.file.Path;

/** An order book, for one thread. */
interface Book extends AutoCloseable {
    static Book open(Contender contender, Path file) {
        return contender == Contender.LMDB ? new LmdbBook(file) : new ManywordBook(file);
    }

    /** A number that stands for one side's best price and the shares at it. Both are zero if the side is empty. */
    static long quote(long price, long shares) {
        return price * 1_000_003 + shares;
    }

    /** In one transaction: applies the message, and returns three times the bids' quote plus the asks'. */
    long apply(Message message);

    @Override
    void close();
}
