package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.engine.rows.RowFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rows that a transaction copies, commits and journals in parts. */
class WideRowsTest {
    private static final int KEYS = 6;
    private static final Layout WIDE = Layout.parse("first:long, note:text(2028), last:long");
    private static final LongField FIRST = WIDE.longField("first");
    private static final TextField NOTE = WIDE.textField("note");
    private static final LongField LAST = WIDE.longField("last");

    @TempDir
    Path directory;

    private Path path() {
        return directory.resolve("wide.mw");
    }

    private StoreOptions options(boolean wholeRows) {
        return StoreOptions.defaults().journal(directory.resolve("journal")).journalWholeRows(wholeRows);
    }

    @ParameterizedTest
    @CsvSource({"150, false", "1100, false", "1100, true", "30000, false"})
    void anyMixOfChangesReachesTheStoreTheFeedAndARecovery(int capacity, boolean wholeRows) throws IOException {
        Layout layout =
                Layout.parse(("a:long, b:int?, text:text(%d), c:boolean, d:double, rank:long, bytes:bytes(%<d)?,"
                                + " e:int, f:long?")
                        .formatted(capacity));
        Map<String, Row> model = new HashMap<>();
        try (Store store = Store.open(path(), options(wholeRows));
                Client client = store.connect();
                Client other = store.connect()) {
            Rows rows = new Rows(store, layout);
            Index byRank = rows.byName.index("by_rank", "rank");
            Random random = new Random(capacity);
            for (int step = 0; step < 300; step++) {
                long seed = random.nextLong();
                model.putAll((step % 3 == 0 ? other : client)
                        .compute(tx -> rows.change(tx, byRank, model, new Random(seed))));
            }
            model.values().removeIf(row -> row == null);
            rows.check(model);
            store.sync();
            assertThat(shown(replayFeed(store, layout, wholeRows))).isEqualTo(shown(model));
            assertThat(Store.verify(path(), StoreOptions.defaults())).isEmpty();
        }
        Files.delete(path());
        try (Store store = Store.open(path(), options(wholeRows))) {
            new Rows(store, layout).check(model);
        }
    }

    @Test
    void journalTakesWholeRowsUnlessToldOtherwiseAndTheFeedSaysWhatItLacks() {
        try (Store store = Store.open(path(), options(true));
                Store sparing = Store.open(path(), options(false))) {
            Table table = store.table("wide", WIDE, 1);
            store.transact(tx -> tx.row(table, 0).set(NOTE, "n".repeat(2000)));
            store.sync();
            long start = store.journalPosition();
            store.transact(tx -> tx.row(table, 0).set(FIRST, 1));
            store.sync();
            long middle = store.journalPosition();
            Table same = sparing.table("wide");
            sparing.transact(tx -> tx.row(same, 0).set(FIRST, 2));
            sparing.sync();

            assertThat(middle - start).isEqualTo(16 + 2048);
            assertThat(store.journalPosition() - middle).isEqualTo(24 + 32);
            try (ChangeFeed feed = store.changes(start)) {
                assertThat(feed.poll().get(0).row().get(NOTE)).hasSize(2000);
                Change partial = feed.poll().get(0);
                assertThat(partial.row()).hasToString("{first=2, note=(unchanged), last=(unchanged)}");
                assertThatThrownBy(() -> partial.row().get(LAST))
                        .hasMessageContainingAll("journalWholeRows", "Change.has");
                assertThatThrownBy(() -> partial.row().get(NOTE)).isInstanceOf(IllegalStateException.class);
                assertThatThrownBy(() -> WIDE.newRow().copyFrom(partial.row()))
                        .isInstanceOf(IllegalStateException.class);
            }
        }
    }

    @Test
    void verifyFindsDamageInAPartThatTheLastRecordLeftAlone() {
        try (Store store = Store.open(path(), options(false))) {
            Table table = store.table("wide", WIDE, 2);
            store.transact(tx -> tx.row(table, 0).set(LAST, 5));
            store.transact(tx -> tx.row(table, 0).set(FIRST, 1));
            store.transact(tx -> tx.row(table, 1).set(FIRST, 1));
            for (int row = 0; row < 2; row++) {
                store.contents.region.setPlain(table.offsetAt(row) + RowFormat.HOME + LAST.word * 8L, 6);
            }
        }
        assertThat(Store.verify(path(), StoreOptions.defaults()))
                .hasSize(2)
                .allMatch(finding -> finding.endsWith("is not what the journal says"));
    }

    @Test
    void rowThatKeepsChangingUnderAReaderCostsItOneAttempt() {
        try (Store store = Store.open(path());
                Client reader = store.connect()) {
            Table table = store.table("wide", WIDE, 1);
            List<Long> attempts = new ArrayList<>();

            long difference = reader.computeLong(tx -> {
                Row row = tx.row(table, 0);
                attempts.add(row.get(FIRST));
                store.transact(other ->
                        other.row(table, 0).set(LAST, other.row(table, 0).add(FIRST, 1)));
                return row.get(LAST) - row.get(FIRST);
            });

            assertThat(difference).isZero();
            assertThat(attempts).containsExactly(0L, 1L);
        }
    }

    @Test
    void alterCopiesWholeRowsForAWriterThatTouchesOneField() {
        try (Store store = Store.open(path())) {
            Table table = store.table("wide", WIDE, 512);
            store.transact(tx -> {
                for (int row = 0; row < table.size(); row++) {
                    tx.row(table, row).set(LAST, row + 1L);
                }
            });
            var alter = StoreFixture.onNewThread(() -> store.alter("wide", Layout.parse(WIDE + ", more:long")));
            long commits = 0;
            do {
                long row = commits++ * 7 % 512;
                store.transact(tx -> tx.row(table, row).add(FIRST, 1));
            } while (!alter.isDone());
            alter.join();

            long counted = 0;
            for (long row = 0; row < table.size(); row++) {
                long index = row;
                assertThat(store.<Long>compute(tx -> tx.row(table, index).get(LAST)))
                        .isEqualTo(row + 1);
                counted += store.<Long>compute(tx -> tx.row(table, index).get(FIRST));
            }
            assertThat(counted).isEqualTo(commits);
        }
    }

    @Test
    void rowsInPartsAllocateNothing() {
        try (Store store = Store.open(path());
                Client client = store.connect()) {
            Table table = store.table("wide", WIDE, 1);
            KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, WIDE);
            Consumer<Transaction> change = tx -> {
                tx.upsert(keyed, 1).set(NOTE, "note");
                tx.row(table, 0).add(LAST, tx.upsert(keyed, 1).length(NOTE));
            };
            assertThat(Allocations.bytesPerCall(() -> client.transact(change))).isZero();
        }
    }

    private static Map<String, Row> replayFeed(Store store, Layout layout, boolean wholeRows) {
        Map<String, Row> rows = new HashMap<>();
        List<Field> lacking = new ArrayList<>();
        try (ChangeFeed feed = store.changes(0)) {
            while (feed.position() < store.journalPosition()) {
                feed.poll(change -> {
                    String name = change.object() + " " + change.key();
                    if (change.kind() == Change.Kind.REMOVED) {
                        rows.remove(name);
                    } else if (change.hasRow()) {
                        Row row = rows.computeIfAbsent(name, unused -> layout.newRow());
                        for (Field field : layout.fields()) {
                            if (change.has(field)) {
                                row.setObject(field, change.row().getObject(field));
                            } else {
                                lacking.add(field);
                            }
                        }
                    }
                });
            }
        }
        assertThat(lacking.isEmpty()).isEqualTo(wholeRows);
        return rows;
    }

    private static Map<String, String> shown(Map<String, Row> rows) {
        Map<String, String> texts = new HashMap<>();
        rows.forEach((name, row) -> texts.put(name, row.toString()));
        return texts;
    }

    /** A table and two keyed tables of one layout. A model names each row by its object and its key. */
    private static final class Rows {
        private static final List<String> OBJECTS = List.of("table", "numbers", "names");

        final KeyedTable byName;
        private final Store store;
        private final Layout layout;
        private final Table table;
        private final KeyedTable byNumber;

        Rows(Store store, Layout layout) {
            this.store = store;
            this.layout = layout;
            table = store.table("table", layout, KEYS);
            byNumber = store.keyedTable("numbers", KeyType.LONG, layout);
            byName = store.keyedTable("names", KeyType.text(60), layout);
        }

        /** Returns the rows that it has changed, and null for those that it has removed. */
        Map<String, Row> change(Transaction tx, Index byRank, Map<String, Row> model, Random random) {
            Map<String, Row> changed = new HashMap<>();
            for (int left = 1 + random.nextInt(12); left > 0; left--) {
                int object = random.nextInt(OBJECTS.size());
                int key = random.nextInt(KEYS);
                String name = OBJECTS.get(object) + " " + key;
                Row before = changed.containsKey(name) ? changed.get(name) : model.get(name);
                Row twin = layout.newRow();
                twin.copyFrom(before == null ? twin : before);
                Row row = open(tx, object, key);
                Field field = layout.fields().get(random.nextInt(layout.fields().size()));
                assertThat(row.getObject(field)).isEqualTo(twin.getObject(field));
                switch (random.nextInt(20)) {
                    case 0 -> row.copyFrom(twin);
                    case 1 -> assertThat(row).hasToString(twin.toString());
                    case 2 -> tx.scan(byRank).next();
                    default -> {}
                }
                long seed = random.nextLong();
                changeAField(row, new Random(seed));
                changeAField(twin, new Random(seed));
                boolean removes = object > 0 && random.nextInt(15) == 0;
                if (removes) {
                    assertThat(object == 1 ? tx.remove(byNumber, key) : tx.remove(byName, "" + key))
                            .isTrue();
                }
                changed.put(name, removes ? null : twin);
            }
            return changed;
        }

        void check(Map<String, Row> model) {
            Map<String, Row> found = new HashMap<>();
            store.transact(tx -> {
                for (int key = 0; key < KEYS; key++) {
                    Row[] rows = {tx.row(table, key), tx.find(byNumber, key), tx.find(byName, "" + key)};
                    for (int object = 0; object < rows.length; object++) {
                        if (rows[object] != null) {
                            found.computeIfAbsent(OBJECTS.get(object) + " " + key, name -> layout.newRow())
                                    .copyFrom(rows[object]);
                        }
                    }
                }
            });
            assertThat(shown(found)).isEqualTo(shown(model));
        }

        private Row open(Transaction tx, int object, int key) {
            if (object == 0) {
                return tx.row(table, key);
            }
            return object == 1 ? tx.upsert(byNumber, key) : tx.upsert(byName, "" + key);
        }

        private void changeAField(Row row, Random random) {
            Field field = layout.fields().get(random.nextInt(layout.fields().size()));
            int length = field instanceof VariableField variable
                    ? random.nextInt(1 + variable.capacity()) >> random.nextInt(8)
                    : 0;
            if (field.isNullable() && random.nextInt(3) == 0) {
                row.setNull(field);
            } else if (field instanceof LongField number && !row.isNull(field)) {
                row.add(number, random.nextInt());
            } else if (field instanceof BytesField bytes) {
                byte[] value = new byte[length];
                random.nextBytes(value);
                row.set(bytes, value);
            } else {
                Map<Class<?>, Object> samples = Map.of(
                        LongField.class, (long) random.nextInt(),
                        IntField.class, random.nextInt(),
                        DoubleField.class, random.nextDouble(),
                        BooleanField.class, random.nextBoolean(),
                        TextField.class,
                                Character.toString('a' + random.nextInt(26)).repeat(length));
                row.setObject(field, samples.get(field.getClass()));
            }
        }
    }
}
