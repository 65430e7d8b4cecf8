package io.manyword.model;

import static io.manyword.model.AwkwardValues.pick;
import static io.manyword.model.AwkwardValues.show;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.DuplicateValueException;
import io.manyword.Index;
import io.manyword.IndexCursor;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.OrderedInternals;
import io.manyword.Range;
import io.manyword.Row;
import io.manyword.Scan;
import io.manyword.StoreOptions;
import io.manyword.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random indexes, ranges and changes, against rows that are sorted on the heap. A row is a map from names to values. */
class IndexModelTest {
    /** The sizes put text and bytes at every alignment, and their lengths on both sides of a word's end. */
    private static final List<Column> FIELDS = Column.parse(
            "", "b:boolean t:text(6) i:int u:text(15) c:boolean y:bytes(7) l:long z:bytes(14) d:double m:decimal(2)");

    private static final List<String> KEY_TYPES =
            List.of("long", "text(7)", "bytes(14)", "s:text(5) n:int", "f:boolean x:bytes(3) e:decimal(1) k:long");

    private static final Layout LAYOUT = Layout.parse(Column.layoutOf(FIELDS));
    private static final int TRANSACTIONS = 120;

    private record Column(String name, String type) {
        static List<Column> parse(String prefix, String text) {
            return Stream.of(text.split(" "))
                    .map(item -> new Column(prefix + item.split(":")[0], item.split(":")[1]))
                    .toList();
        }

        static String layoutOf(List<Column> columns) {
            return columns.stream()
                    .map(column -> column.name().replace("key.", "") + ":" + column.type())
                    .collect(Collectors.joining(", "));
        }
    }

    private record Sorted(Column column, boolean descending) {
        int compare(Object one, Object other) {
            return descending ? AwkwardValues.compare(other, one) : AwkwardValues.compare(one, other);
        }
    }

    /** @param order the index's own fields, and then the rest of the key */
    private record Modelled(Index index, List<Sorted> order, int ownFields) {
        Comparator<Map<String, Object>> byFirst(int fields) {
            return (one, other) -> order.stream()
                    .limit(fields)
                    .mapToInt(field -> field.compare(
                            one.get(field.column().name()),
                            other.get(field.column().name())))
                    .filter(result -> result != 0)
                    .findFirst()
                    .orElse(0);
        }
    }

    private record Query(Predicate<Map<String, Object>> filter, Comparator<Map<String, Object>> order, String text) {}

    private final List<Modelled> indexes = new ArrayList<>();
    private Map<String, Map<String, Object>> rows = new TreeMap<>();
    private SplittableRandom random;
    private List<Column> keyParts;
    private KeyedTable table;

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 20));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void scansAndCursorsGiveWhatSortingGives(long seed) throws IOException {
        random = new SplittableRandom(seed);
        String keyType = KEY_TYPES.get((int) (seed % KEY_TYPES.size()));
        boolean composite = keyType.contains(":");
        keyParts = composite ? Column.parse("key.", keyType) : List.of(new Column("key", keyType));
        try (TemporaryStore file = new TemporaryStore(StoreOptions.defaults().maxWrittenRows(256));
                Client client = file.store().connect()) {
            table = file.store()
                    .keyedTable("table", KeyType.parse(composite ? Column.layoutOf(keyParts) : keyType), LAYOUT);
            for (int step = 0; step < TRANSACTIONS; step++) {
                if (step % (TRANSACTIONS / 3) == 0) {
                    addIndex(step == 0 && seed % 3 == 0);
                }
                transact(client);
                checkCursor(client, pick(indexes, random));
            }
            assertThat(OrderedInternals.findingsIn(file.store())).isEmpty();
        }
    }

    private void addIndex(boolean unique) {
        List<Column> columns = new ArrayList<>(FIELDS);
        columns.addAll(keyParts);
        Collections.shuffle(columns, new Random(random.nextLong()));
        List<Sorted> order = new ArrayList<>();
        columns.subList(0, 1 + random.nextInt(3))
                .forEach(column -> order.add(new Sorted(column, random.nextBoolean())));
        String fields = order.stream()
                .map(field -> field.column().name() + (field.descending() ? " desc" : ""))
                .collect(Collectors.joining(", "));
        int ownFields = order.size();
        keyParts.stream()
                .filter(part -> !columns.subList(0, ownFields).contains(part))
                .forEach(part -> order.add(new Sorted(part, false)));
        indexes.add(new Modelled(
                OrderedInternals.tinyIndex(table, "i" + indexes.size(), fields, unique), order, ownFields));
    }

    private void transact(Client client) {
        Map<String, Map<String, Object>> before = rows;
        long seed = random.nextLong();
        boolean refused = false;
        try {
            client.transact(tx -> {
                random = new SplittableRandom(seed);
                rows = new TreeMap<>(before);
                IntStream.range(0, random.nextInt(3)).forEach(i -> change(tx, drawRow()));
                scanAndChange(tx, pick(indexes, random));
                IntStream.range(0, random.nextInt(2)).forEach(i -> change(tx, someRow()));
            });
        } catch (DuplicateValueException e) {
            refused = true;
        }
        Modelled first = indexes.get(0);
        Set<Map<String, Object>> distinct = new TreeSet<>(first.byFirst(first.ownFields()));
        distinct.addAll(rows.values());
        assertThat(refused).isEqualTo(first.index().isUnique() && distinct.size() < rows.size());
        rows = refused ? before : rows;
    }

    private void scanAndChange(Transaction tx, Modelled modelled) {
        Scan scan = tx.scan(modelled.index());
        Query query = narrow(scan, modelled);
        Set<String> given = new HashSet<>();
        for (Map<String, Object> last = null; ; ) {
            Map<String, Object> behind = last;
            last = rows.values().stream()
                    .filter(query.filter())
                    .filter(row -> behind == null || query.order().compare(row, behind) > 0)
                    .filter(row -> !given.contains(show(keyOf(row))))
                    .min(query.order())
                    .orElse(null);
            assertThat(scan.next() ? show(scan.key()) : null)
                    .as(query.text())
                    .isEqualTo(last == null ? null : show(keyOf(last)));
            if (last == null) {
                return;
            }
            String key = show(keyOf(last));
            given.add(key);
            switch (random.nextInt(24)) {
                case 0 -> assertThat(scan.remove()).isEqualTo(rows.remove(key) != null);
                case 1, 2 -> write(scan.row(), altered(last));
                case 3 -> change(tx, someRow());
                case 4 -> change(tx, drawRow());
                case 5 -> {
                    // It comes back in whichever entry is free.
                    Map<String, Object> other = someRow();
                    remove(tx, last);
                    remove(tx, other);
                    write(upsert(tx, last), altered(last));
                }
                default -> assertThat(valuesOf(scan.row())).isEqualTo(valuesOf(last));
            }
        }
    }

    private void checkCursor(Client client, Modelled modelled) {
        IndexCursor cursor = modelled.index().cursor();
        Query query = narrow(cursor, modelled);
        List<String> walked = new ArrayList<>();
        while (cursor.next(client)) {
            walked.add(show(cursor.key()) + valuesOf(cursor.row()));
        }
        assertThat(walked)
                .as(query.text())
                .isEqualTo(rows.values().stream()
                        .filter(query.filter())
                        .sorted(query.order())
                        .map(row -> show(keyOf(row)) + valuesOf(row))
                        .toList());
    }

    private Query narrow(Range<?> range, Modelled modelled) {
        Map<String, Object> near = someRow();
        StringBuilder text = new StringBuilder(modelled.index().fields());
        Predicate<Map<String, Object>> filter = row -> true;
        int prefixes =
                random.nextBoolean() ? 0 : random.nextInt(modelled.order().size() + 1);
        int bounds = prefixes == modelled.order().size() ? 0 : random.nextInt(3);
        for (int i = 0; i < prefixes + bounds; i++) {
            Sorted field = modelled.order().get(Math.min(i, prefixes));
            String name = field.column().name();
            Object value = i < prefixes - 1
                    ? near.get(name)
                    : AwkwardValues.bound(field.column().type(), (i < prefixes ? near : someRow()).get(name), random);
            String role = i < prefixes ? "prefix" : pick(List.of("from", "after", "to", "before"), random);
            IntPredicate allowed = apply(range, role, value);
            filter = filter.and(row -> allowed.test(field.compare(row.get(name), value)));
            text.append(' ').append(role).append(' ').append(show(value));
        }
        Comparator<Map<String, Object>> order =
                modelled.byFirst(modelled.order().size());
        if (random.nextBoolean()) {
            range.reversed();
            return new Query(filter, order.reversed(), text + " reversed");
        }
        return new Query(filter, order, text.toString());
    }

    /** Returns which results of comparing a row's value with that one the range now allows. */
    private static IntPredicate apply(Range<?> range, String role, Object value) {
        switch (role) {
            case "prefix":
                range.prefix(value);
                return order -> order == 0;
            case "from":
                range.from(value);
                return order -> order >= 0;
            case "after":
                range.after(value);
                return order -> order > 0;
            case "to":
                range.to(value);
                return order -> order <= 0;
            default:
                range.before(value);
                return order -> order < 0;
        }
    }

    private void change(Transaction tx, Map<String, Object> row) {
        if (random.nextInt(5) == 0) {
            remove(tx, row);
        } else {
            write(upsert(tx, row), altered(row));
        }
    }

    private void write(Row target, Map<String, Object> row) {
        LAYOUT.fields().forEach(field -> target.setObject(field, row.get(field.name())));
        rows.put(show(keyOf(row)), row);
    }

    private Row upsert(Transaction tx, Map<String, Object> row) {
        Object key = keyOf(row);
        if (key instanceof List<?> parts) {
            return tx.upsert(table, table.keyType().newKey(parts.toArray()));
        }
        if (key instanceof Long number) {
            return tx.upsert(table, number);
        }
        return key instanceof String text ? tx.upsert(table, text) : tx.upsert(table, (byte[]) key);
    }

    private void remove(Transaction tx, Map<String, Object> row) {
        Object key = keyOf(row);
        boolean removed;
        if (key instanceof List<?> parts) {
            removed = tx.remove(table, table.keyType().newKey(parts.toArray()));
        } else if (key instanceof Long number) {
            removed = tx.remove(table, number);
        } else {
            removed = key instanceof String text ? tx.remove(table, text) : tx.remove(table, (byte[]) key);
        }
        assertThat(removed).isEqualTo(rows.remove(show(key)) != null);
    }

    private Map<String, Object> drawRow() {
        return Stream.concat(FIELDS.stream(), keyParts.stream())
                .collect(Collectors.toMap(Column::name, column -> AwkwardValues.value(column.type(), random)));
    }

    private Map<String, Object> someRow() {
        return rows.isEmpty() ? drawRow() : pick(List.copyOf(rows.values()), random);
    }

    private Map<String, Object> altered(Map<String, Object> row) {
        Map<String, Object> altered = new HashMap<>(row);
        for (int i = random.nextInt(6); i > 0; i--) {
            Column column = pick(FIELDS, random);
            altered.put(column.name(), AwkwardValues.value(column.type(), random));
        }
        return altered;
    }

    private Object keyOf(Map<String, Object> row) {
        return keyParts.size() == 1
                ? row.get("key")
                : keyParts.stream().map(part -> row.get(part.name())).toList();
    }

    private static String valuesOf(Map<String, Object> row) {
        return show(FIELDS.stream().map(field -> row.get(field.name())).toList());
    }

    private static String valuesOf(Row row) {
        return show(LAYOUT.fields().stream().map(row::getObject).toList());
    }
}
