package io.manyword.scenarios;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Change;
import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Transactions that stamp the rows that they write with a number of their own, and note the stamps that they found. A
 * state then tells which transactions led to it, and an order of them can be checked by running it again.
 */
final class StampedRows {
    static final Layout LAYOUT = Layout.parse("stamp:long, copy:long");

    private static final LongField STAMP = LAYOUT.longField("stamp");
    private static final LongField COPY = LAYOUT.longField("copy");

    /** An attempt, which may have committed. {@code earlier} had committed before it asked to. */
    private record Attempted(Map<Integer, Long> found, Set<Integer> written, List<Long> earlier) {}

    final int rows;
    private final Map<Long, Attempted> attempts = new HashMap<>();

    /** The transactions that have returned, or whose stamp someone has seen. */
    private final Set<Long> committed = new LinkedHashSet<>();

    StampedRows(int rows) {
        this.rows = rows;
    }

    Table tableIn(Store store) {
        return store.table("rows", LAYOUT, rows);
    }

    /** Opens and writes the rows that the program does. */
    void transact(Client client, Table table, Program program) {
        long stamp = client.computeLong(tx -> {
            Map<Integer, Long> found = new TreeMap<>();
            Set<Integer> written = new TreeSet<>();
            for (Program.Access access : program.accesses()) {
                found.put(access.row(), tx.row(table, access.row()).get(STAMP));
                if (access.addend() != Program.ONLY_READ) {
                    written.add(access.row());
                }
            }
            found.values().stream().filter(seen -> seen != 0).forEach(committed::add);
            long number = attempts.size() + 1L;
            attempts.put(number, new Attempted(found, written, committed()));
            for (int row : written) {
                tx.row(table, row).set(STAMP, number);
                tx.row(table, row).set(COPY, number);
            }
            return written.isEmpty() ? 0 : number;
        });
        if (stamp != 0) {
            committed.add(stamp);
        }
    }

    /** The transactions that are known to have committed by now. */
    List<Long> committed() {
        return List.copyOf(committed);
    }

    /** After a power cut, only these count as committed. */
    void keepOnly(Set<Long> recovered) {
        committed.clear();
        committed.addAll(recovered);
    }

    long[] stateOf(Store store) {
        Table table = tableIn(store);
        long[] state = new long[rows];
        try (Client client = store.connect()) {
            for (int row = 0; row < rows; row++) {
                state[row] = client.get(table, row, STAMP);
                require(client.get(table, row, COPY) == state[row], "Row %d is torn", row);
            }
        }
        return state;
    }

    /** The stamp of the feed's next commit of rows, which must be whole, or zero if there is none yet. */
    long next(ChangeFeed feed) {
        for (List<Change> commit = feed.poll(); !commit.isEmpty(); commit = feed.poll()) {
            if (commit.get(0).kind() == Change.Kind.PUT) {
                long stamp = commit.get(0).row().get(STAMP);
                Set<Integer> written = new TreeSet<>();
                for (Change change : commit) {
                    written.add(((Number) change.key()).intValue());
                    require(change.row().get(STAMP) == stamp && change.row().get(COPY) == stamp, "%s is torn", commit);
                }
                require(written.equals(attempt(stamp).written()), "%s is not what its transaction wrote", commit);
                return stamp;
            }
        }
        return 0;
    }

    /** The transactions that led to the state. Fails unless they are whole, and could have run one at a time. */
    Set<Long> explain(long[] state) {
        Set<Long> all = ancestorsOf(state);
        Set<Long> left = new TreeSet<>(all);
        long[] replayed = new long[rows];
        while (!left.isEmpty()) {
            long next = left.stream()
                    .filter(stamp -> isReady(stamp, replayed, left))
                    .findFirst()
                    .orElseThrow(() -> new AssertionError(
                            "No sequence of whole transactions leads to " + Arrays.toString(state) + describe(left)));
            attempt(next).written().forEach(row -> replayed[row] = next);
            left.remove(next);
        }
        assertThat(replayed).as("the state after its transactions").isEqualTo(state);
        for (long stamp : all) {
            require(all.containsAll(attempt(stamp).earlier()), "%d is there without one that came before it", stamp);
        }
        return all;
    }

    /**
     * Undoes the last commits of a journal, from the state that they led to. Each must have found, in every row that it
     * read, what those before it had left there, and none may precede one that had committed before it began to.
     *
     * @return the state before them
     */
    long[] undo(List<Long> order, long[] end) {
        long[] state = end.clone();
        List<Long> later = new ArrayList<>();
        for (int i = order.size() - 1; i >= 0; i--) {
            long stamp = order.get(i);
            Attempted attempt = attempt(stamp);
            boolean fits = later.stream().noneMatch(attempt.earlier()::contains);
            for (Map.Entry<Integer, Long> found : attempt.found().entrySet()) {
                int row = found.getKey();
                fits &= state[row] == (attempt.written().contains(row) ? stamp : found.getValue());
                state[row] = found.getValue();
            }
            if (!fits) {
                throw new AssertionError("The commits cannot have run in the journal's order " + order + ": see "
                        + stamp + describe(new TreeSet<>(order)));
            }
            later.add(stamp);
        }
        return state;
    }

    private Set<Long> ancestorsOf(long[] state) {
        Set<Long> all = new TreeSet<>();
        for (int row = 0; row < rows; row++) {
            for (long stamp = state[row];
                    stamp != 0;
                    stamp = attempt(stamp).found().get(row)) {
                require(attempt(stamp).written().contains(row), "%d is in a row that it did not write", stamp);
                all.add(stamp);
            }
        }
        return all;
    }

    /** It finds what it found, and overwrites nothing that another has yet to read. */
    private boolean isReady(long stamp, long[] state, Set<Long> left) {
        Attempted attempt = attempt(stamp);
        return attempt.found().entrySet().stream().allMatch(found -> state[found.getKey()] == found.getValue())
                && left.stream().filter(other -> other != stamp).noneMatch(other -> attempt.written().stream()
                        .anyMatch(row -> attempt(other).found().getOrDefault(row, -1L) == state[row]));
    }

    private Attempted attempt(long stamp) {
        require(attempts.containsKey(stamp), "No transaction has the stamp %d", stamp);
        return attempts.get(stamp);
    }

    private String describe(Set<Long> stamps) {
        StringBuilder text = new StringBuilder();
        stamps.forEach(stamp -> text.append("%n  %d found %s and wrote %s"
                .formatted(stamp, attempt(stamp).found(), attempt(stamp).written())));
        return text.toString();
    }

    private static void require(boolean holds, String otherwise, Object argument) {
        if (!holds) {
            throw new AssertionError(otherwise.formatted(argument));
        }
    }
}
