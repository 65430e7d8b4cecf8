package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.manyword.engine.keyed.Key;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes of one key through a map or a {@link ValueWriter}, most of which need no transaction. */
class SingleKeyWriteTest extends LongValueFixture {
    private static final byte[] SOURCE = bytes(300_000, 1);

    @BeforeEach
    void openStore() {
        open(StoreOptions.defaults());
    }

    /** With enough keys for shortcuts. Each of the two handles outdates the other's. */
    @Test
    void twoHandlesOnAMapAgreeWithAModel() {
        Map<String, byte[]> one = store.map("map", String.class, byte[].class);
        Map<String, byte[]> other = store.map("map", String.class, byte[].class);
        Map<String, byte[]> model = new HashMap<>();
        SplittableRandom random = new SplittableRandom(1);
        int[] lengths = {0, 3, 4, 5, 59, 60, 61, 116, 117, 1000, 2046, 2047, 4100};
        for (int step = 0; step < 26_000; step++) {
            Map<String, byte[]> map = random.nextInt(4) == 0 ? other : one;
            int number = step < 3000 ? step : random.nextInt(random.nextBoolean() ? 3000 : 30);
            String key = "k".repeat(number % 45) + number;
            int choice = step < 3000 ? 0 : random.nextInt(8);
            if (choice < 3) {
                int length = step < 3000 ? 70 : lengths[(step / 500 + random.nextInt(5) / 4) % lengths.length];
                byte[] value = Arrays.copyOfRange(SOURCE, step, step + length);
                assertThat(map.put(key, value)).isEqualTo(model.put(key, value));
            } else {
                assertThat(choice == 3 ? map.remove(key) : map.get(key))
                        .isEqualTo(choice == 3 ? model.remove(key) : model.get(key));
            }
        }
        assertThat(one).hasSize(model.size());
    }

    /** The keys share a bucket. As they come and go, it has room of its own and none, one or two overflows. */
    @Test
    void keysInAndBesideAnOverflowAgreeWithAModel() {
        StoreMap<Long, Long> map = store.map("map", Long.class, Long.class);
        List<Long> keys = keysOfOneBucket(map.table());
        Map<Long, Long> model = new HashMap<>();
        SplittableRandom random = new SplittableRandom(1);
        for (long step = 0; step < 2000; step++) {
            Long key = keys.get(random.nextInt(keys.size()));
            if (random.nextInt(10) < (step / 250 % 2 == 0 ? 1 : 6)) {
                assertThat(map.remove(key)).isEqualTo(model.remove(key));
            } else {
                assertThat(map.put(key, step)).isEqualTo(model.put(key, step));
            }
        }
        assertThat(map).isEqualTo(model);
    }

    /** Each thread keeps to its own keys, so it knows every answer, while the others change the bucket and its overflow. */
    @Races
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void racingWritersOfOneBucketGetTheRightAnswers(boolean isIndexed) {
        StoreMap<Long, Long> map = store.map("map", Long.class, Long.class);
        KeyedTable table = map.table();
        if (isIndexed) {
            table.index("byValue", "value");
        }
        List<Long> keys = keysOfOneBucket(table);
        List<CompletableFuture<Set<Long>>> writers = IntStream.range(0, 4)
                .mapToObj(number -> CompletableFuture.supplyAsync(
                        () -> comeAndGo(map, isIndexed, keys.subList(8 * number, 8 * number + 8), number),
                        task -> new Thread(task).start()))
                .toList();
        Set<Long> left = new HashSet<>();
        writers.forEach(writer -> left.addAll(writer.join()));
        assertThat(map.keySet()).containsExactlyInAnyOrderElementsOf(left);
    }

    /** Returns the keys that it leaves in the map. */
    private Set<Long> comeAndGo(StoreMap<Long, Long> map, boolean throughTable, List<Long> keys, int seed) {
        Set<Long> present = new HashSet<>();
        SplittableRandom random = new SplittableRandom(seed);
        Row zeros = map.table().layout().newRow();
        try (Client own = store.connect()) {
            for (int step = 0; step < 2000; step++) {
                long key = keys.get(random.nextInt(keys.size()));
                if (random.nextBoolean()) {
                    assertThat(throughTable ? map.table().remove(own, key) : map.remove(key) != null)
                            .isEqualTo(present.remove(key));
                } else if (throughTable) {
                    map.table().put(own, key, zeros);
                    present.add(key);
                } else {
                    assertThat(map.putIfAbsent(key, 0L) == null).isEqualTo(present.add(key));
                }
            }
        }
        return present;
    }

    private static List<Long> keysOfOneBucket(KeyedTable table) {
        return LongStream.iterate(0, key -> key + 1)
                .filter(key -> (Key.hashOf(key, table.seed) & 0xFC00_0000_0000_0007L) == 0)
                .limit(32)
                .boxed()
                .toList();
    }

    record Note(String title, String text) {}

    /** Their bundles have shortcuts too. */
    @Test
    void recordsAreReadRightAfterTheyHaveMoved() {
        Map<Long, Note> notes = store.map("notes", Long.class, Note.class);
        for (int round = 0; round < 2; round++) {
            for (long key = 0; key < 3000; key++) {
                notes.put(key, new Note("title " + key, "x".repeat(30 * round + (int) key % 200)));
            }
            for (long key = 0; key < 3000; key++) {
                assertThat(notes.get(key))
                        .isEqualTo(new Note("title " + key, "x".repeat(30 * round + (int) key % 200)));
            }
        }
    }

    /** The shortest lies in the row, and the longest has three pieces. */
    @ParameterizedTest
    @ValueSource(ints = {7, 100, 9000, 250_000})
    void aWriterSetsOneFieldAndAllocatesNothing(int length) {
        Layout layout = Layout.parse("hits:long, data:bytes");
        BytesField data = layout.bytesField("data");
        KeyedTable table = store.keyedTable("table", KeyType.LONG, layout);
        client.transact(tx -> tx.upsert(table, 0).set(layout.longField("hits"), 5));
        ValueWriter writer = table.valueWriter(data);
        for (int step = 0; step < 12; step++) {
            writer.put(client, step % 3, SOURCE, step, length);
            assertThat(table.get(client, step % 3).get(data))
                    .isEqualTo(Arrays.copyOfRange(SOURCE, step, step + length));
        }
        assertThat(table.get(client, 0, layout.longField("hits"), -1)).isEqualTo(5);
        assertThat(Allocations.bytesPerCall(() -> writer.put(client, 1, SOURCE, 0, Math.min(length, 9000))))
                .isZero();
    }

    @Test
    void aWriterFollowsAnIndexAClearAndAnAlter() {
        KeyedTable table = store.keyedTable("table", KeyType.text(), BLOB);
        ValueWriter writer = table.valueWriter(DATA);
        Runnable writes = () -> {
            for (int step = 0; step < 4; step++) {
                writer.put(client, "key", SOURCE, step, 100);
            }
            assertThat(table.get(client, "key").get(DATA)).isEqualTo(Arrays.copyOfRange(SOURCE, 3, 103));
            writer.put(client, "key", SOURCE, 9, 100);
        };
        writes.run();
        table.clear(client);
        writes.run();
        Index index = table.index("byData", "data");
        writes.run();
        assertThat(client.computeBoolean(tx -> tx.scan(index)
                        .prefix(Arrays.copyOfRange(SOURCE, 9, 109))
                        .next()))
                .isTrue();
        table.dropIndex("byData");
        store.alter("table", Layout.parse("hits:long, data:bytes"));
        writes.run();
    }

    @Test
    void aViewKeepsTheValuesThatWritersReplace() {
        Map<Long, byte[]> map = store.map("map", Long.class, byte[].class);
        KeyedTable table = store.keyedTable("map");
        for (int step = 0; step < 4; step++) {
            map.put(1L, bytes(100, step));
        }
        byte[] seen = client.view(tx -> {
            for (int step = 4; step < 8; step++) {
                map.put(1L, bytes(100, step));
            }
            return tx.find(table, 1L).get(table.layout().bytesField("value"));
        });
        assertThat(seen).isEqualTo(bytes(100, 3));
    }

    @Test
    void whatARowRefusesIsRefusedHereToo() {
        Map<String, String> map = store.map("map", String.class, String.class);
        for (int step = 0; step < 3; step++) {
            map.put("key", "\u00e9" + step);
        }
        assertThatIllegalArgumentException().isThrownBy(() -> map.put("key", "\ud800"));
        assertThat(map).containsEntry("key", "\u00e92");

        KeyedTable table = store.keyedTable("table", KeyType.LONG, BLOB);
        assertThatIllegalArgumentException().isThrownBy(() -> table.valueWriter(BODY));
        try (Store reader = Store.open(path, StoreOptions.defaults().readOnly(true))) {
            ValueWriter writer = reader.keyedTable("table").valueWriter(DATA);
            assertThatIllegalStateException()
                    .isThrownBy(() -> writer.put(reader.connect(), 1, SOURCE, 0, 100))
                    .withMessageContaining("read-only");
        }
    }

    /** Another handle makes the changes, so the reader's shortcuts are all out of date. */
    @ParameterizedTest
    @ValueSource(ints = {40, 200})
    void aValueReaderLeavesTheRestOfItsArrayAlone(int length) {
        KeyedTable table = store.keyedTable("table", KeyType.LONG, BLOB);
        ValueWriter writer = table.valueWriter(DATA);
        for (long key = 0; key < 3000; key++) {
            writer.put(client, key, SOURCE, 0, length);
        }
        ValueReader reader = table.valueReader(DATA);
        KeyedTable other = store.keyedTable("table");
        byte[] target = new byte[length];
        for (long key = 0; key < 3000; key++) {
            reader.get(client, key, target, 0);
        }
        Arrays.fill(target, (byte) 7);
        byte[] before = target.clone();
        for (long key = 2900; key < 2940; key += 2) {
            long emptied = key + 1;
            other.remove(client, key);
            client.transact(tx -> tx.upsert(other, emptied).set(DATA, new byte[0]));
            assertThat(reader.get(client, key, target, 0)).isEqualTo(ValueReader.ABSENT);
            assertThat(reader.get(client, emptied, target, 0)).isZero();
            assertThat(target).isEqualTo(before);
        }
        other.clear(client);
        assertThat(reader.get(client, 2999, target, 0)).isEqualTo(ValueReader.ABSENT);
        assertThat(target).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hits:long", "hits:long, data:bytes"})
    void whatAReaderChangesIsCommitted(String fields) {
        Layout layout = Layout.parse(fields);
        LongField hits = layout.longField("hits");
        Map<Long, Long> map = store.keyedTable("table", KeyType.LONG, layout)
                .asMap(
                        Long.class,
                        row -> {
                            row.add(hits, 1);
                            return row.get(hits);
                        },
                        (row, value) -> row.set(hits, value));
        map.put(1L, 0L);
        assertThat(map.get(1L)).isEqualTo(1);
        assertThat(map.putIfAbsent(1L, 0L)).isEqualTo(2);
        assertThat(map.get(1L)).isEqualTo(3);
        store.alter("table", Layout.parse("added:int, " + fields));
        assertThat(map.get(1L)).isEqualTo(4);
        assertThat(map.get(1L)).isEqualTo(5);
    }

    @Test
    void aWriterMayKeepItsRow() {
        Layout layout = Layout.parse("value:long");
        LongField value = layout.longField("value");
        List<Row> kept = new ArrayList<>();
        Map<Long, Long> map = store.keyedTable("table", KeyType.LONG, layout)
                .asMap(Long.class, row -> row.get(value), (row, number) -> {
                    row.set(value, number);
                    kept.add(row);
                });
        map.put(1L, 5L);
        map.put(2L, 6L);
        assertThat(kept).map(row -> row.get(value)).containsExactly(5L, 6L);
    }

    @Test
    void anImpossibleKeyIsAbsentEvenInANestedCall() {
        Map<String, Long> map = store.map("map", String.class, Long.class);
        String tooLong = "k".repeat(1025);
        store.transact(tx -> {
            assertThat(map.get(tooLong)).isNull();
            assertThat(map.containsKey(tooLong)).isFalse();
            assertThat(map.remove(tooLong)).isNull();
            assertThat(map.remove(tooLong, 1L)).isFalse();
            for (Runnable call :
                    List.<Runnable>of(() -> map.get("k"), () -> map.containsKey("k"), () -> map.remove("k"))) {
                assertThatIllegalStateException().isThrownBy(call::run).withMessageContaining("nested");
            }
        });
    }

    @Test
    void aRowThatAReaderHasKeptThrows() {
        Layout layout = Layout.parse("value:long");
        LongField value = layout.longField("value");
        Map<Long, Row> map =
                store.keyedTable("table", KeyType.LONG, layout).asMap(Long.class, row -> row, Row::copyFrom);
        map.put(1L, layout.newRow());
        assertThatIllegalStateException().isThrownBy(() -> map.get(1L).get(value));
        assertThatIllegalStateException()
                .isThrownBy(() -> map.put(1L, layout.newRow()).get(value));
    }
}
