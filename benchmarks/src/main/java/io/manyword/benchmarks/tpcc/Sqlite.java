package io.manyword.benchmarks.tpcc;

import io.manyword.Field;
import io.manyword.TextField;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Collectors;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteOpenMode;

/** A connection to SQLite in the fastest form that other processes can still share, and the schema. */
final class Sqlite implements AutoCloseable {
    private static final List<String> SETTINGS = List.of(
            "busy_timeout = 60000",
            "page_size = 4096",
            "journal_mode = WAL",
            "synchronous = OFF",
            "mmap_size = 2000000000",
            "cache_size = -1000000",
            "temp_store = MEMORY",
            "wal_autocheckpoint = 4000");

    private final Connection connection;

    Sqlite(Path file) throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setOpenMode(SQLiteOpenMode.NOMUTEX);
        // Otherwise the driver runs a query after each insert.
        config.setGetGeneratedKeys(false);
        connection = config.createConnection("jdbc:sqlite:" + file);
        try (Statement statement = connection.createStatement()) {
            for (String setting : SETTINGS) {
                statement.execute("PRAGMA " + setting);
            }
            // The driver then adds no statements of its own, and leaves it to ours to begin and end each transaction.
            connection.setAutoCommit(false);
            for (Relation relation : Relation.values()) {
                statement.execute(definition(relation));
            }
            statement.execute("CREATE INDEX IF NOT EXISTS by_name ON customer (w, d, last, first)");
            statement.execute("CREATE INDEX IF NOT EXISTS by_customer ON orders (w, d, c, o)");
            statement.execute("COMMIT");
        }
    }

    /** It is closed with the connection. */
    PreparedStatement prepare(String sql) throws SQLException {
        return connection.prepareStatement(sql);
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }

    /** A key of one integer becomes the row's own number, which is faster still than a table without one. */
    private static String definition(Relation relation) {
        String columns = relation.columns().stream()
                .map(column -> column.name() + (column instanceof TextField ? " TEXT" : " INTEGER"))
                .collect(Collectors.joining(", "));
        String key = relation.key.fields().stream().map(Field::name).collect(Collectors.joining(", "));
        return "CREATE TABLE IF NOT EXISTS " + relation.table() + " (" + columns + ", PRIMARY KEY (" + key + "))"
                + (relation.hasCompositeKey() ? " WITHOUT ROWID" : "");
    }
}
