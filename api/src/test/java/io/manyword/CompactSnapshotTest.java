package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.kinds.KindList;
import io.manyword.memory.FileIdentity;
import io.manyword.storage.file.Geometry;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.recovery.Maintenance;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A snapshot takes what a store that had only ever held the live data would. */
class CompactSnapshotTest {
    private static final Layout LAYOUT = Layout.parse("n:long, body:bytes");
    private static final LongField N = LAYOUT.longField("n");
    private static final BytesField BODY = LAYOUT.bytesField("body");
    private static final int KEYS = 3_000;
    private static final StoreOptions READ_ONLY = StoreOptions.defaults().readOnly(true);

    /** Of a table and a queue, what they take together, and how far apart the table's rows with values lie. */
    private static final int CAPACITY = 20_000;

    private static final long FULL_BYTES = 2L * CAPACITY * 96;
    private static final int GAP = 97;

    /** What {@link #overwrite} makes of a word that was zero. */
    private static final long OVERWRITTEN = 0x04030201;

    @TempDir
    Path directory;

    private Store store;

    @BeforeEach
    void open() {
        store = Store.open(directory.resolve("store.mw"));
    }

    @AfterEach
    void close() {
        store.close();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 97, 2 * KEYS})
    void tableKeepsOnlyItsSurvivorsAndGoesOnWorking(int gap) {
        List<Long> survivors = LongStream.range(0, KEYS)
                .filter(key -> key % gap == gap - 1)
                .boxed()
                .toList();
        KeyedTable fresh = create("fresh");
        store.transact(tx -> survivors.forEach(key -> put(tx, fresh, key)));
        KeyedTable table = create("table");
        store.transact(tx -> forAllKeys(key -> put(tx, table, key)));
        store.transact(tx -> forAllKeys(key -> {
            if (key % gap != gap - 1) {
                tx.remove(table, keyOf(key));
            }
        }));

        try (Store copy = openSnapshot();
                Client client = copy.connect()) {
            // A smaller table may still end in the next segment of some array.
            assertThat(copy.objects().get(1).bytes())
                    .isLessThan(store.objects().get(0).bytes() * 5 / 4 + 32_768);
            KeyedTable packed = copy.keyedTable("table");
            assertHas(packed, client, survivors);
            client.transact(tx -> forAllKeys(key -> put(tx, packed, key)));
            assertHas(packed, client, LongStream.range(0, KEYS).boxed().toList());
        }
        assertThat(Store.verify(directory.resolve("copy.mw"), StoreOptions.defaults()))
                .isEmpty();
    }

    @Test
    void longValuesOfTablesAndQueuesAreMovedTogether() {
        Table table = store.table("table", LAYOUT, 20);
        RowQueue queue = store.queue("queue", LAYOUT, 20);
        for (int i = 0; i < 20; i++) {
            long row = i;
            store.transact(tx -> {
                tx.row(table, row).set(BODY, bytes(row, 150_000));
                tx.offer(queue).set(BODY, bytes(row, 150_000));
            });
        }
        store.transact(tx -> LongStream.range(0, 18).forEach(row -> {
            tx.row(table, row).set(BODY, new byte[0]);
            tx.poll(queue);
        }));

        try (Store copy = openSnapshot();
                Client client = copy.connect()) {
            assertThat(copy.objects()).allMatch(object -> object.bytes() < 400_000);
            for (long row = 18; row < 20; row++) {
                assertThat(client.get(copy.table("table"), row, BODY)).isEqualTo(bytes(row, 150_000));
                assertThat(copy.queue("queue").poll(client).get(BODY)).isEqualTo(bytes(row, 150_000));
            }
        }
    }

    @Test
    void packedCopyThatGetsAJournalIsRecoveredFromIt() throws IOException {
        KeyedTable table = create("table");
        store.transact(tx -> LongStream.range(0, 400).forEach(key -> put(tx, table, key)));
        store.transact(tx -> LongStream.range(0, 300).forEach(key -> tx.remove(table, keyOf(key))));
        Path snapshot = directory.resolve("copy.mw");
        store.snapshot(snapshot);

        Path restored = directory.resolve("restored.mw");
        StoreOptions options = StoreOptions.defaults().journal(directory.resolve("journal"));
        Store.restore(snapshot, restored, options);
        try (Store copy = Store.open(restored, options)) {
            KeyedTable packed = copy.keyedTable("table");
            copy.transact(tx -> LongStream.range(300, 350).forEach(key -> tx.remove(packed, keyOf(key))));
            copy.transact(tx -> LongStream.range(400, 500).forEach(key -> put(tx, packed, key)));
        }
        assertThat(Store.verify(restored, options)).isEmpty();

        Files.delete(restored);
        try (Store recovered = Store.open(restored, options);
                Client client = recovered.connect()) {
            assertHas(
                    recovered.keyedTable("table"),
                    client,
                    LongStream.range(350, 500).boxed().toList());
        }
    }

    @Test
    void emptyRowsOfTablesAndQueuesTakeNoRoom() throws IOException {
        Path packed = snapshotOfMostlyEmptyRows();
        assertThat(Files.size(packed)).isEqualTo(2 << 20);
        assertThat(Store.verify(packed, StoreOptions.defaults())).isEmpty();
        try (Store reader = Store.open(packed, READ_ONLY)) {
            assertHasScatteredRows(reader);
        }

        Path small = directory.resolve("small.mw");
        Store.restore(packed, small, READ_ONLY);
        assertThat(Files.size(small)).isEqualTo(2 << 20);
        Path restored = directory.resolve("restored.mw");
        Store.restore(small, restored, StoreOptions.defaults());
        assertThat(Files.size(restored)).isGreaterThan(FULL_BYTES);
        try (Store copy = Store.open(restored)) {
            assertHasScatteredRows(copy);
        }
    }

    @Test
    void writersWhoOpenAPackedSnapshotAtOnceShareOneFileOfTheFullSize() throws IOException {
        Path packed = snapshotOfMostlyEmptyRows();
        // As a writer leaves it who died after it had chosen a draft, which has been deleted since.
        overwrite(packed, Geometry.SUCCESSOR);
        CompletableFuture<Store> rival = CompletableFuture.supplyAsync(() -> Store.open(packed));
        try (Store one = Store.open(packed);
                Store other = rival.join()) {
            assertThat(Files.size(packed)).isGreaterThan(FULL_BYTES);
            one.transact(tx -> tx.offer(one.queue("queue")).set(N, 8));
            assertHasScatteredRows(other);
            assertThat(other.<Long>compute(tx -> tx.size(other.queue("queue")))).isEqualTo(2);
        }
        try (Stream<Path> files = Files.list(directory)) {
            assertThat(files).noneMatch(file -> file.toString().endsWith(".creating"));
        }
    }

    @Test
    void aDraftThatAKilledWriterHadChosenTakesTheSnapshotsPlace() throws IOException {
        Path packed = snapshotOfMostlyEmptyRows();
        Path draft = draftOf(packed, OVERWRITTEN);
        FileIdentity chosen = FileIdentity.of(draft);
        overwrite(packed, Geometry.SUCCESSOR);
        try (Store writer = Store.open(packed)) {
            assertThat(FileIdentity.of(packed)).isEqualTo(chosen);
            assertHasScatteredRows(writer);
        }
    }

    /** A writer was paused before it moved its chosen draft, and a writer of another hard link has chosen since. */
    @Test
    void aDraftWhoseChoiceWasOverwrittenCannotReplaceTheNewFile() throws IOException {
        Path packed = snapshotOfMostlyEmptyRows();
        Path link = Files.createLink(directory.resolve("link.mw"), packed);
        draftOf(packed, 1);
        overwrite(link, Geometry.SUCCESSOR);
        try (StoreFile file = StoreFile.open(packed, false, false)) {
            Maintenance.unpack(file, KindList.ALL);
        }

        assertThat(StoreDraft.replaceWith(packed, 1)).isFalse();
        assertThat(Files.size(packed)).isGreaterThan(FULL_BYTES);
        assertThat(Store.verify(link, StoreOptions.defaults())).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(longs = {104, 70_000})
    void damageToAPackedSnapshotIsReported(long offset) throws IOException {
        Path packed = snapshotOfMostlyEmptyRows();
        overwrite(packed, offset);
        assertThatThrownBy(() -> Store.open(packed))
                .isInstanceOf(InvalidStoreException.class)
                .hasMessageContaining("checksum");
        assertThat(Store.verify(packed, StoreOptions.defaults()))
                .singleElement()
                .asString()
                .contains("checksum");
    }

    private Path snapshotOfMostlyEmptyRows() {
        Table table = store.table("table", LAYOUT, CAPACITY);
        RowQueue queue = store.queue("queue", LAYOUT, CAPACITY);
        store.transact(tx -> {
            for (long row = CAPACITY - 1; row >= 0; row -= GAP) {
                tx.row(table, row).set(N, row);
                tx.row(table, row).set(BODY, bytes(row, (int) (row % 300)));
            }
            tx.offer(queue).set(BODY, bytes(7, 5_000));
        });
        Path packed = directory.resolve("packed.mw");
        store.snapshot(packed);
        return packed;
    }

    private static void assertHasScatteredRows(Store copy) {
        Table table = copy.table("table");
        RowQueue queue = copy.queue("queue");
        copy.view(tx -> {
            for (long row = CAPACITY - 1; row > 0; row -= GAP) {
                assertThat(tx.row(table, row).get(N)).isEqualTo(row);
                assertThat(tx.row(table, row).get(BODY)).isEqualTo(bytes(row, (int) (row % 300)));
                assertThat(tx.row(table, row - 1).get(N)).isZero();
            }
            assertThat(tx.peek(queue).get(BODY)).isEqualTo(bytes(7, 5_000));
            return table;
        });
    }

    private static Path draftOf(Path packed, long token) {
        Path draft = Path.of("%s.%016x.creating".formatted(packed, token));
        Store.restore(packed, draft, StoreOptions.defaults());
        return draft;
    }

    private static void overwrite(Path file, long offset) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.write(ByteBuffer.wrap(new byte[] {1, 2, 3, 4}), offset);
        }
    }

    private KeyedTable create(String name) {
        KeyedTable table = store.keyedTable(name, KeyType.text(), LAYOUT);
        table.uniqueIndex("by_n", "n desc");
        table.index(table.definitionOf("deep", "n", false).withCapacity(4));
        return table;
    }

    private Store openSnapshot() {
        Path copy = directory.resolve("copy.mw");
        store.snapshot(copy);
        assertThat(Store.verify(copy, StoreOptions.defaults())).isEmpty();
        return Store.open(copy);
    }

    private static void assertHas(KeyedTable table, Client client, List<Long> keys) {
        assertThat(table.size(client)).isEqualTo(keys.size());
        List<Long> found = new ArrayList<>();
        for (IndexCursor cursor = table.index("by_n").cursor().reversed(); cursor.next(client); ) {
            long key = cursor.row().get(N);
            found.add(key);
            assertThat(cursor.key()).isEqualTo(keyOf(key));
            assertThat(table.get(client, keyOf(key)).get(BODY)).isEqualTo(bytes(key, (int) (key % 300)));
        }
        assertThat(found).isEqualTo(keys);
    }

    private static void forAllKeys(LongConsumer action) {
        LongStream.range(0, KEYS).forEach(action);
    }

    private static void put(Transaction tx, KeyedTable table, long key) {
        Row row = tx.upsert(table, keyOf(key));
        row.set(N, key);
        row.set(BODY, bytes(key, (int) (key % 300)));
    }

    /** Some are too long for their entries. */
    private static String keyOf(long key) {
        return "k".repeat((int) (key % 60)) + key;
    }

    private static byte[] bytes(long seed, int length) {
        byte[] bytes = new byte[length];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }
}
