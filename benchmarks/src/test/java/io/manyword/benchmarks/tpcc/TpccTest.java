package io.manyword.benchmarks.tpcc;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.tpcc.Request.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TpccTest {
    private static final Scale TINY = new Scale(2, 50, 6);

    @TempDir
    Path directory;

    @Test
    void bothContendersShowTheSameScreensAndEndWithTheSameNumbers() throws SQLException {
        try (Database ours = loaded(Contender.MANYWORD, TINY);
                Database theirs = loaded(Contender.SQLITE, TINY)) {
            Terminal first = new Terminal(TINY, 0, 1);
            Terminal second = new Terminal(TINY, 0, 1);
            Map<Kind, Long> kinds = new EnumMap<>(Kind.class);
            for (int now = 1; now <= 500; now++) {
                first.runOne(ours, now);
                second.runOne(theirs, now);
                assertThat(first.screen.toString()).as("%s", first.request.kind).isEqualTo(second.screen.toString());
                kinds.merge(first.request.kind, 1L, Long::sum);
            }

            assertThat(kinds).containsOnlyKeys(Kind.values());
            assertThat(first.tally().orders()).as("some roll back").isLessThan(kinds.get(Kind.NEW_ORDER));
            assertThat(Consistency.broken(ours, TINY, first.tally())).isEmpty();
            assertThat(Consistency.broken(theirs, TINY, second.tally())).isEmpty();
            for (Relation relation : Relation.values()) {
                assertThat(numbers(ours, relation)).as(relation.name()).isEqualTo(numbers(theirs, relation));
            }
        }
    }

    @Test
    void everyConditionCanFail() throws SQLException, IOException {
        Scale scale = new Scale(1, 10, 3);
        Map<String, Set<Integer>> damages = Map.of(
                "UPDATE warehouse SET ytd = 1", Set.of(1, 8),
                "UPDATE district SET ytd = 1 WHERE d = 2", Set.of(1, 9),
                "UPDATE district SET next_order = 9 WHERE d = 2", Set.of(2),
                "INSERT INTO new_order VALUES (1, 2, 1, 0)", Set.of(3, 5, 11),
                "DELETE FROM order_line WHERE d = 2 AND o = 3 AND n = 1", Set.of(4, 6),
                "UPDATE order_line SET delivered = NULL WHERE d = 2 AND o = 1", Set.of(7),
                "UPDATE customer SET balance = 0 WHERE d = 2 AND c = 1", Set.of(10, 12),
                "UPDATE stock SET ytd = 1 WHERE i = 3", Set.of(Consistency.STOCK_MATCHES_LINES),
                "DELETE FROM history WHERE h = 1", Set.of(8, 9, 10, Consistency.NOTHING_LOST));
        loaded(Contender.SQLITE, scale).close();
        for (var damage : damages.entrySet()) {
            Path copy = Files.copy(directory.resolve("SQLITE"), directory.resolve("copy"));
            try (Sqlite sqlite = new Sqlite(copy)) {
                sqlite.prepare(damage.getKey()).executeUpdate();
            }
            try (Database damaged = Database.open(Contender.SQLITE, copy)) {
                assertThat(Consistency.broken(damaged, scale, Tally.NONE).keySet())
                        .as(damage.getKey())
                        .isEqualTo(damage.getValue());
            }
            Files.delete(copy);
        }
        try (Database ours = loaded(Contender.MANYWORD, scale)) {
            ours.put(Relation.NEW_ORDER, List.of(List.of(1, 2, 1, 0)));
            assertThat(Consistency.broken(ours, scale, Tally.NONE)).containsOnlyKeys(3, 5, 11);
        }
    }

    @Test
    void twoProcessesOnOneWarehouseLeaveItConsistent() throws SQLException, IOException {
        List<String> java = List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC");

        // It throws if a condition fails.
        Tpcc.Outcome outcome =
                new Tpcc(java, new Scale(1, 50, 3), 2, 0.01, 0.05).run(Contender.MANYWORD, directory.resolve("data"));

        assertThat(outcome.transactions()).isPositive().isGreaterThanOrEqualTo(outcome.newOrders());
    }

    private Database loaded(Contender contender, Scale scale) throws SQLException {
        Database database = Database.open(contender, directory.resolve(contender.name()));
        Loader.load(database, scale);
        return database;
    }

    /** Without the key of the history, which each contender chooses. */
    private static List<String> numbers(Database database, Relation relation) throws SQLException {
        List<String> columns = relation.columns().stream()
                .filter(column ->
                        !column.type().startsWith("text") && !column.name().equals("h"))
                .map(column -> column.name())
                .toList();
        List<String> rows = new ArrayList<>();
        database.forEach(relation, columns, row -> rows.add(Arrays.toString(row)));
        return rows.stream().sorted().toList();
    }
}
