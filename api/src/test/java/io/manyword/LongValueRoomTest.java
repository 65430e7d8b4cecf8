package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.values.ValueSpace;
import io.manyword.layout.ValueSite;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.values.ValueOwner;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Room follows the lengths of the values, as they are added and as they drift. */
class LongValueRoomTest extends LongValueFixture {
    private static final byte[] SOURCE = bytes(400_000, 1);

    /** What a table takes whatever its size: its data block, and the chunk that a writer has begun. */
    private static final int FIXED_BYTES = 150_000;

    /** The most that the entries of a keyed table, and the units of a value space, take with the room that lies unused among them. */
    private static final double ENTRY_SLACK = 65.0 / 64 * 129 / 128;

    private static final double UNIT_SLACK = 17.0 / 16 * 1.03;

    private KeyedTable blobs;
    private final Row row = BLOB.newRow();

    @BeforeEach
    void openStore() {
        open(StoreOptions.defaults());
        blobs = store.keyedTable("blobs", KeyType.LONG, BLOB);
    }

    @Test
    void aHundredThousandShortValuesUnderTextKeysFitIn32MiB() throws IOException {
        KeyedTable table = store.keyedTable("short", KeyType.text(), BLOB);
        row.set(DATA, SOURCE, 0, 50);
        for (int key = 0; key < 100_000; key++) {
            table.put(client, "document/" + key, row);
        }
        assertThat(Files.size(path)).isLessThan(32 << 20);
        assertThat(bytesOf("short")).isLessThan(bound(100_000, 100_000 * 63L));
    }

    /** The smallest keys that can be so many. They fill the shards evenly, so that the store's salt plays no part. */
    @Test
    void emptyValuesUnderShortKeysAreWithinTheBound() {
        KeyedTable table = store.keyedTable("tiny", KeyType.bytes(), BLOB);
        Key encoded = new Key();
        for (int rows = 0, next = 0; rows < 17_000; next++) {
            byte[] key = {(byte) next, (byte) (next >> 8), (byte) (next >> 16)};
            if (table.encode(encoded, key).hash() >>> 58 == rows % 64) {
                table.put(client, key, row);
                if (++rows % 250 == 0) {
                    assertThat(bytesOf("tiny")).isLessThan(bound(rows, 3L * rows));
                }
            }
        }
    }

    /** One row of each kind of object takes every length, both in one field and spread over all. */
    @ParameterizedTest
    @CsvSource({"1, 0", "1, 1", "1, 2", "2, 3", "6, 0", "40, 0", "160, 0"})
    void everyLengthIsWithinTheBound(int fields, int numbers) {
        Layout layout = layoutOf(fields, numbers);
        Table table = store.table("table", layout, 1);
        RowQueue queue = store.queue("queue", layout, 1);
        KeyedTable byNumber = store.keyedTable("byNumber", KeyType.LONG, layout);
        KeyedTable byText = store.keyedTable("byText", KeyType.text(), layout);
        Map<String, Double> rowBytes = Map.of(
                "table",
                (double) RowFormat.bytes(layout.words),
                "queue",
                (double) RowFormat.bytes(1 + layout.words),
                "byNumber",
                entryBytes(byNumber, 6) - 1.3 * Long.BYTES,
                "byText",
                entryBytes(byText, 7) - 1.3 * "key".length());
        Row values = layout.newRow();
        Runnable write = () -> client.transact(tx -> {
            tx.poll(queue);
            Stream.of(tx.row(table, 0), tx.offer(queue), tx.upsert(byNumber, 0), tx.upsert(byText, "key"))
                    .forEach(target -> target.copyFrom(values));
        });
        for (int length : new int[] {100, 101, 102, 0}) {
            values.set(layout.bytesField("f0"), SOURCE, 0, length);
            write.run();
        }
        Map<String, Long> withoutRests = usedBytes();
        Map<String, ValueSpace> spaces =
                rowBytes.keySet().stream().collect(Collectors.toMap(name -> name, this::spaceOf));
        Map<String, Long> free = rowBytes.keySet().stream()
                .collect(Collectors.toMap(name -> name, name -> spaces.get(name).freeBytes()));
        ToLongFunction<String> restBytes =
                name -> free.get(name) - spaces.get(name).freeBytes();

        for (int used : IntStream.of(1, fields).distinct().toArray()) {
            values.copyFrom(layout.newRow());
            for (int total = 0; total <= (used == 1 ? 450 : 200); total++) {
                int field = Math.floorMod(total - 1, used);
                values.set(layout.bytesField("f" + field), SOURCE, 0, (total + used - 1) / used);
                write.run();
                for (String object : rowBytes.keySet()) {
                    assertThat(rowBytes.get(object) + UNIT_SLACK * restBytes.applyAsLong(object))
                            .as("%s with %d bytes in %d fields", object, total, used)
                            .isLessThanOrEqualTo(150 + 1.3 * (total + Long.BYTES * numbers));
                }
            }
            // The public figures are too slow to ask at each step. Objects never shrink, so this shows that none grew
            // unseen.
            Map<String, Long> now = usedBytes();
            rowBytes.keySet().forEach(object -> assertThat(now.get(object) - withoutRests.get(object))
                    .isEqualTo(restBytes.applyAsLong(object)));
        }
    }

    @Test
    void keysOfEveryLengthAreWithinTheBound() {
        KeyedTable table = store.keyedTable("keys", KeyType.text(), BLOB);
        table.put(client, "k".repeat(100), row);
        for (int length = 3; length <= 300; length++) {
            long before = table.valueSpace.freeBytes();
            table.put(client, "a".repeat(length), row);
            assertThat(entryBytes(table, 7) + UNIT_SLACK * (before - table.valueSpace.freeBytes()))
                    .as("a key of %d bytes", length)
                    .isLessThanOrEqualTo(150 + 1.3 * length);
        }
    }

    @Test
    void shortValuesLieInTheirRow() {
        assertLieInTheirRow(1, 0, 60);
        assertLieInTheirRow(1, 1, 52);
        assertLieInTheirRow(1, 2, 44);
        assertLieInTheirRow(1, 3, 68);
        assertLieInTheirRow(2, 0, 28);
        assertLieInTheirRow(6, 0, 9);
        assertLieInTheirRow(12, 0, 4);
        assertLieInTheirRow(40, 0, 1);
    }

    @Test
    void theShortestValuesStayInTheRowBesideLongerOnes() {
        Layout layout = layoutOf(5, 0);
        DetachedRow mixed = new DetachedRow(layout, layout);
        int[] lengths = {300, 16, 100_000, 15, 70};
        for (int field = 0; field < lengths.length; field++) {
            mixed.set(layout.bytesField("f" + field), SOURCE, 0, lengths[field]);
        }

        assertThat(layout.shape.members())
                .map(member -> member.wholeAt(mixed.words, 0) != ValueSite.OUTSIDE)
                .containsExactly(false, true, false, true, false);
    }

    @ParameterizedTest
    @ValueSource(ints = {61, 117, 181, 1000, 60_000, 200_000})
    void roomIsWithinItsBound(int length) {
        int rows = Math.min(20_000, 6_000_000 / length);
        for (int key = 0; key < rows; key++) {
            put(key, length);
        }
        assertThat(bytesOf("blobs")).isLessThan(bound(rows, (long) rows * length));
    }

    /** In a plain table, whose room does not depend on the store's salt. */
    @ParameterizedTest
    @CsvSource({"6, 30", "12, 10", "3, 385"})
    void roomOfSeveralFieldsIsWithinTheBound(int fields, int length) {
        Layout layout = layoutOf(fields, 0);
        int rows = 4000;
        Table table = store.table("wide", layout, rows);
        for (long key = 0; key < rows; key++) {
            client.transact(
                    (tx, number) -> {
                        Row wide = tx.row(table, number);
                        layout.fields().forEach(field -> wide.set((BytesField) field, SOURCE, 0, length));
                    },
                    key);
        }
        assertThat(bytesOf("wide")).isLessThan(bound(rows, (long) rows * fields * length));
    }

    @Test
    void roomStaysWithinItsBoundWhileValuesAreReplaced() {
        SplittableRandom random = new SplittableRandom(1);
        int[] lengths = new int[400];
        long live = 0;
        long most = 0;
        for (int step = 0; step < 20 * lengths.length; step++) {
            int key = random.nextInt(lengths.length);
            live -= lengths[key];
            lengths[key] = (int) (50 * Math.pow(4000, random.nextDouble()));
            live += lengths[key];
            most = Math.max(most, live);
            put(key, lengths[key]);
        }
        assertThat(bytesOf("blobs")).isLessThan(bound(lengths.length, most));
    }

    /** Every fifth value survives each change of size, so the room that is freed lies in small holes. */
    @Test
    void freedRoomIsReusedWhenTheSizesDrift() {
        int budget = 4_000_000;
        long survivors = 0;
        long next = 0;
        for (int length : new int[] {300, 5000, 300_000, 20_000, 700}) {
            long first = next;
            for (long live = survivors; live + length <= budget; live += length) {
                put(next++, length);
            }
            for (long key = first; key < next; key++) {
                survivors += key % 5 == 0 || !blobs.remove(client, key) ? length : 0;
            }
        }
        assertThat(bytesOf("blobs")).isLessThan(bound(budget / 300, budget));
    }

    @Test
    void clientsThatComeAndGoLeaveNoRoomBehind() {
        row.set(DATA, SOURCE, 0, 1000);
        for (int key = 0; key < 100; key++) {
            try (Client passing = store.connect()) {
                blobs.put(passing, key, row);
            }
        }
        assertThat(bytesOf("blobs")).isLessThan(bound(100, 100_000));
    }

    private void assertLieInTheirRow(int fields, int numbers, int length) {
        String name = fields + "_beside_" + numbers;
        Layout layout = layoutOf(fields, numbers);
        Table table = store.table(name, layout, 1);
        long before = bytesOf(name);
        client.transact(tx -> IntStream.range(0, fields)
                .forEach(field -> tx.row(table, 0).set(layout.bytesField("f" + field), SOURCE, 0, length)));

        assertThat(bytesOf(name)).as(name).isEqualTo(before);
    }

    private ValueSpace spaceOf(String object) {
        StoreContents contents = store.storage.contents;
        Catalog.Entry entry = contents.liveEntries().stream()
                .filter(each -> each.definition().name().equals(object))
                .findFirst()
                .orElseThrow();
        return ((ValueOwner) contents.kindOf(entry))
                .valueLayout(entry.definition())
                .space(contents, entry);
    }

    private static Layout layoutOf(int fields, int numbers) {
        return Layout.parse(Stream.concat(
                        IntStream.range(0, fields).mapToObj(i -> "f" + i + ":bytes"),
                        IntStream.range(0, numbers).mapToObj(i -> "n" + i + ":long"))
                .collect(Collectors.joining(", ")));
    }

    /** With its share of the buckets, of which one in twelve may have an overflow. */
    private static double entryBytes(KeyedTable table, int keysPerBucket) {
        return ENTRY_SLACK * (RowFormat.bytes(table.index.entryWords) + 128.0 / keysPerBucket * 13 / 12);
    }

    private Map<String, Long> usedBytes() {
        return store.objects().stream()
                .collect(Collectors.toMap(ObjectInfo::name, info -> info.bytes() - info.freeBytes()));
    }

    private static long bound(int rows, long bytes) {
        return (long) (1.3 * bytes) + 150L * rows + FIXED_BYTES;
    }

    private void put(long key, int length) {
        client.transact(tx -> tx.upsert(blobs, key).set(DATA, SOURCE, 0, length));
    }
}
