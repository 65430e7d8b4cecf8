package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
        Layout layout = Layout.parse(
                IntStream.range(0, fields).mapToObj(i -> "f" + i + ":bytes").collect(Collectors.joining(", ")));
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

    private static long bound(int rows, long bytes) {
        return (long) (1.3 * bytes) + 150L * rows + FIXED_BYTES;
    }

    private void put(long key, int length) {
        client.transact(tx -> tx.upsert(blobs, key).set(DATA, SOURCE, 0, length));
    }
}
