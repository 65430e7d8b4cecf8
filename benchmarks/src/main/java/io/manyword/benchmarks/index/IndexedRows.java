package io.manyword.benchmarks.index;

import io.manyword.benchmarks.Contender;
import java.nio.file.Path;

/** Rows of a rank and an amount, found by id and ordered by rank. For one thread; each call is one transaction. */
interface IndexedRows extends AutoCloseable {
    static IndexedRows open(Contender contender, Path file) {
        return contender == Contender.LMDB ? new LmdbRows(file) : new ManywordRows(file);
    }

    /** The rank must not be negative. */
    void insert(long id, long rank, long amount);

    void remove(long id);

    /** The sum of the amounts of the first {@code count} rows from that rank on. */
    long sum(long fromRank, int count);

    @Override
    void close();
}
