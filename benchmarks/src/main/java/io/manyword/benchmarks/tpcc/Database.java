package io.manyword.benchmarks.tpcc;

import io.manyword.benchmarks.Contender;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One connection to a contender's tables, which it creates if need be. */
interface Database extends AutoCloseable {
    /** What {@link #forEach} gives for a null. */
    long NULL = Long.MIN_VALUE;

    static Database open(Contender contender, Path file) throws SQLException {
        return switch (contender) {
            case MANYWORD, MANYWORD_NO_FLAGS -> new ManywordDatabase(file);
            case SQLITE -> new SqliteDatabase(file);
            default -> throw new IllegalArgumentException(contender.label() + " does not run this workload.");
        };
    }

    /** Writes the rows in one transaction. Each has a number, a string or null for each of {@link Relation#columns}. */
    void put(Relation relation, List<List<@Nullable Object>> rows) throws SQLException;

    /** Gives those numeric columns of every row, in any order of rows. */
    void forEach(Relation relation, List<String> columns, Consumer<long[]> action) throws SQLException;

    /** Runs one transaction, and fills the screen with its output. False if it was rolled back for an unknown item. */
    boolean run(Request request, Screen screen) throws SQLException;

    @Override
    void close() throws SQLException;
}
