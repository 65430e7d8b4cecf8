package io.manyword.model;

import static io.manyword.model.AwkwardValues.pick;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.OrderedInternals;
import io.manyword.Row;
import io.manyword.Scan;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Many scans at once, of indexes whose keys differ in length, in attempts that edit wide rows and that a rival overtakes. */
class OpenScansModelTest {
    private static final Layout LAYOUT = Layout.parse("a:long, gap:bytes(600), b:long, rest:bytes(600), c:long");
    private static final List<LongField> FIELDS =
            List.of(LAYOUT.longField("a"), LAYOUT.longField("b"), LAYOUT.longField("c"));

    /** Each has one more of the fields. */
    private static final List<String> ORDERS = List.of("a", "a, b", "a, b, c");

    private static final int KEYS = 60;
    private static final int VALUES = 20;
    private static final int TRANSACTIONS = 100;

    /** Every transaction writes this key, so an attempt that was overtaken never commits. */
    private static final long SHARED_KEY = 0;

    private KeyedTable table;
    private List<Index> indexes;
    private SplittableRandom random;
    private Map<Long, long[]> committed = new HashMap<>();

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 4));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void eachStepGivesTheNextRowThatItHasNotGiven(long seed) throws IOException {
        random = new SplittableRandom(seed);
        try (TemporaryStore file = new TemporaryStore(StoreOptions.defaults());
                Client client = file.store().connect();
                Client rival = file.store().connect()) {
            table = file.store().keyedTable("table", KeyType.LONG, LAYOUT);
            indexes = ORDERS.stream()
                    .map(order -> OrderedInternals.tinyIndex(table, "by" + order.length(), order, false))
                    .toList();
            for (int done = 0; done < TRANSACTIONS; done++) {
                committed = client.compute(tx -> {
                    Attempt attempt = new Attempt(tx);
                    attempt.act(random.nextInt(6));
                    if (random.nextInt(3) == 0) {
                        committed = rival.compute(theirs -> new Attempt(theirs).act(10));
                    }
                    return attempt.act(random.nextInt(80));
                });
            }
            assertThat(OrderedInternals.findingsIn(file.store())).isEmpty();
        }
    }

    private final class Attempt {
        private final Transaction tx;
        private final Map<Long, long[]> rows = new HashMap<>(committed);
        private final List<Walk> walks = new ArrayList<>();

        Attempt(Transaction tx) {
            this.tx = tx;
            change(tx.upsert(table, SHARED_KEY), SHARED_KEY);
        }

        /** Returns the rows as it then sees them. */
        Map<Long, long[]> act(int times) {
            for (int left = times; left > 0; left--) {
                int choice = walks.isEmpty() ? 0 : random.nextInt(10);
                long key = random.nextLong(SHARED_KEY + 1, KEYS);
                switch (choice) {
                    case 0, 1 -> {
                        walks.add(new Walk(random.nextInt(ORDERS.size())));
                        walks.get(walks.size() - 1).step();
                    }
                    case 2, 3 -> change(tx.upsert(table, key), key);
                    case 4 -> assertThat(tx.remove(table, key)).isEqualTo(rows.remove(key) != null);
                    default -> pick(walks, random).step();
                }
            }
            return rows;
        }

        private void change(Row row, long key) {
            long[] values = rows.getOrDefault(key, new long[FIELDS.size()]).clone();
            int field = random.nextInt(FIELDS.size());
            assertThat(row.get(FIELDS.get(field))).isEqualTo(values[field]);
            values[field] = random.nextInt(VALUES);
            row.set(FIELDS.get(field), values[field]);
            rows.put(key, values);
        }

        private final class Walk {
            private final int fields;
            private final long low = random.nextInt(VALUES) - VALUES / 4;
            private final long high = low + random.nextInt(VALUES);
            private final Comparator<long[]> order;
            private final Scan scan;
            private final Set<Long> given = new HashSet<>();
            private long[] last = {};

            Walk(int index) {
                fields = index + 1;
                scan = tx.scan(indexes.get(index)).from(low).to(high);
                Comparator<long[]> forwards = Arrays::compare;
                boolean backwards = random.nextBoolean();
                order = backwards ? forwards.reversed() : forwards;
                if (backwards) {
                    scan.reversed();
                }
            }

            void step() {
                long[] next = rows.keySet().stream()
                        .filter(key -> !given.contains(key))
                        .map(this::sortKeyOf)
                        .filter(key -> low <= key[0] && key[0] <= high)
                        .filter(key -> given.isEmpty() || order.compare(key, last) > 0)
                        .min(order)
                        .orElse(null);
                assertThat(scan.next()).isEqualTo(next != null);
                if (next == null) {
                    walks.remove(this);
                    return;
                }
                last = next;
                given.add(next[fields]);
                assertThat(scan.longKey()).isEqualTo(next[fields]);
                if (random.nextInt(4) == 0) {
                    change(scan.row(), next[fields]);
                }
                assertThat(scan.get(FIELDS.get(0))).isEqualTo(next[0]);
            }

            private long[] sortKeyOf(long key) {
                long[] sortKey = Arrays.copyOf(rows.get(key), fields + 1);
                sortKey[fields] = key;
                return sortKey;
            }
        }
    }
}
