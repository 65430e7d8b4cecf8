package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.manyword.BitFlips.Behaviour;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.kinds.KindList;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.verify.StructureCheck;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@link Store#verify} finds, and what damaged counts and links do to a store that is used all the same. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class VerifyTest {
    private static final Layout LAYOUT = Layout.parse("n:long, b:boolean, t:text(4)");
    private static final LongField NUMBER = LAYOUT.longField("n");
    private static final int KEYS = 30;

    @TempDir
    Path directory;

    private Path path;

    @BeforeEach
    void choosePath() {
        path = directory.resolve("store.mw");
    }

    @Test
    void flippedBitIsFoundUnlessItIsHarmlessOrChangesOneValueWithoutAJournal() throws Exception {
        BitFlips experiment = new BitFlips(directory);
        List<BitFlips.Trial> trials = new ArrayList<>();
        for (long seed = 0; seed < 12; seed++) {
            trials.add(experiment.run(seed));
        }
        assertThat(trials)
                .noneMatch(trial -> trial.behaviour() == Behaviour.RAN_WILD)
                .anyMatch(trial -> !trial.findings().isEmpty())
                .allMatch(trial -> !trial.findings().isEmpty()
                        || trial.behaviour() == Behaviour.RIGHT
                        || (trial.behaviour() == Behaviour.ONE_VALUE_WRONG && !trial.isJournaled()));
    }

    /** All keys lie in one shard, which has buckets, an overflow, and both free lists. */
    @Test
    void everyWordOfAnIndexOrAQueueIsChecked() throws IOException {
        fill(StoreOptions.defaults());
        try (StoreFile file = StoreFile.open(path, false, false)) {
            StoreContents contents = new StoreContents(file, KindList.ALL);
            List<Long> words = new ArrayList<>();
            List<RowArray> keyed = arrays(contents, "keyed");
            int[] rowsOfArrays = {1, 6, 3, KEYS + 1};
            for (int array = 0; array < keyed.size(); array++) {
                int checked =
                        array == IndexFormat.ENTRY_ARRAY ? 2 : keyed.get(array).words();
                for (long number = 0; number < rowsOfArrays[array]; number++) {
                    addWords(words, keyed.get(array).find(64 * number), checked);
                }
            }
            for (RowArray array : arrays(contents, "queue")) {
                LongStream.range(0, array.extent()).forEach(index -> addWords(words, array.find(index), 1));
            }
            assertThat(words).hasSizeGreaterThan(150);
            assertThat(StructureCheck.findingsIn(contents)).isEmpty();
            for (long word : words) {
                long bit = 1L << (word / Long.BYTES % 2 == 0 ? word % 3 : word % 61);
                contents.region.setVolatile(word, contents.region.getVolatile(word) ^ bit);
                assertThat(StructureCheck.findingsIn(contents))
                        .as("%x at offset %d", bit, word)
                        .isNotEmpty();
                contents.region.setVolatile(word, contents.region.getVolatile(word) ^ bit);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"8, 1, not 0 or 1", "9, 0, unused", "12, 3, claims 9 bytes", "16, 7, not UTF-8", "17, 0, unused"})
    void valueThatNoSetterCouldHaveMadeIsFound(int byteOfValue, int bit, String finding) throws IOException {
        fill(StoreOptions.defaults());
        flip(word("table", 0, 1, byteOfValue / Long.BYTES), byteOfValue % Long.BYTES * Byte.SIZE + bit);
        assertThat(verify()).singleElement().asString().contains("row 1 of table table", finding);
    }

    @Test
    void damagedCountsAndLinksAreRefusedWithoutGrowingTheFile() throws IOException {
        long[] keys = fill(StoreOptions.defaults());
        byte[] whole = Files.readAllBytes(path);
        List<Long> words = new ArrayList<>();
        addWords(words, word("keyed", IndexFormat.SHARD_ARRAY, 0, 0) - RowFormat.HOME, 6);
        words.addAll(List.of(word("keyed", IndexFormat.BUCKET_ARRAY, 0, 0), word("queue", 0, 0, 0)));
        for (long word : words) {
            Files.write(path, whole);
            flip(word, 23);
            Throwable thrown = catchThrowable(() -> {
                try (Store store = Store.open(path);
                        Client client = store.connect()) {
                    store.queue("queue").size(client);
                    LongStream.of(keys).forEach(key -> store.keyedTable("keyed").put(client, key, LAYOUT.newRow()));
                }
            });
            assertThat(thrown).as("offset %d", word).isInstanceOf(InvalidStoreException.class);
            assertThat(path).hasSize(whole.length);
        }
    }

    /** The durable position, the journal's end, and a slot's descriptor and journal buffer, in a store of four slots. */
    @ParameterizedTest
    @CsvSource({"400, 41", "34048, 30", "34320, 45", "34344, 33"})
    void damagedPositionOrSlotIsFoundAndRefused(long word, int bit) throws IOException {
        fill(StoreOptions.defaults().journal(directory.resolve("journal")));
        long size = Files.size(path);
        flip(word, bit);
        assertThat(verify()).isNotEmpty();
        Throwable thrown = catchThrowable(() -> {
            try (Store store = Store.open(path)) {
                store.transact(tx -> tx.row(store.table("table"), 0).set(NUMBER, 1));
                store.sync();
            }
        });
        assertThat(thrown).isInstanceOf(InvalidStoreException.class);
        assertThat(path).hasSize(size);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void valuesAreComparedWithTheJournal(boolean afterCheckpoint) throws IOException {
        fill(StoreOptions.defaults().journal(directory.resolve("journal")));
        if (afterCheckpoint) {
            try (Store store = Store.open(path)) {
                store.durability.journal("a test").checkpoint();
            }
        }
        assertThat(verify()).isEmpty();
        flip(word("table", 0, 1, 0), 5);
        flip(word("table", 0, 2, 0), 5);
        byte[] before = Files.readAllBytes(path);
        assertThat(verify())
                .satisfiesExactly(
                        written -> assertThat(written).contains("row 1 of table table", "not what the journal says"),
                        neverWritten -> assertThat(neverWritten).contains("row 2 of table table"));
        assertThat(path).hasBinaryContent(before);
    }

    @Test
    void valueIsComparedWithACommitThatIsNotInTheJournalsFilesYet() throws IOException {
        fill(StoreOptions.defaults().journal(directory.resolve("journal")));
        long word = word("table", 0, 1, 0);
        try (Store store = Store.open(path)) {
            store.transact(tx -> tx.row(store.table("table"), 1).set(NUMBER, 99));
            assertThat(verify()).isEmpty();
            store.contents.region.setVolatile(word, 1);
            assertThat(verify()).singleElement().asString().contains("row 1 of table table", "journal");
        }
    }

    @Test
    void rowThatIsOneCommitNewerThanItsSlotShowsATornCopy() throws IOException {
        fill(StoreOptions.defaults());
        int row = (int) word("table", 0, 0, 0) - RowFormat.HOME;
        Path copy = directory.resolve("copy.mw");
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            Table table = store.table("table");
            byte[] torn = Files.readAllBytes(path);
            client.transact(tx -> tx.row(table, 0).set(NUMBER, 5));
            System.arraycopy(Files.readAllBytes(path), row, torn, row, torn.length - row);
            Files.write(copy, torn);
        }
        assertThat(Store.verify(copy, StoreOptions.defaults()))
                .anyMatch(finding -> finding.contains("a version from the future"));
    }

    @Test
    @Races
    void writersCauseNoAlarmAndHideNoDamageElsewhere() throws IOException {
        long[] keys = fill(StoreOptions.defaults().journal(directory.resolve("journal")));
        flip(word("table", 0, 1, 0), 5);
        AtomicBoolean done = new AtomicBoolean();
        try (Store store = Store.open(path)) {
            CompletableFuture<Void> writer = StoreFixture.onNewThread(() -> {
                KeyedTable keyed = store.keyedTable("keyed");
                RowQueue queue = store.queue("queue");
                // Far too few for a checkpoint, which would copy the damage into the journal.
                for (int step = 0; step < 10_000 && !done.get(); step++) {
                    long key = keys[step % keys.length];
                    store.transact(tx -> {
                        if (!tx.remove(keyed, key)) {
                            tx.upsert(keyed, key).set(NUMBER, key);
                        }
                        if (tx.offer(queue) == null) {
                            tx.poll(queue);
                        }
                    });
                }
            });
            try {
                do {
                    assertThat(verify()).singleElement().asString().contains("row 1 of table table");
                } while (!writer.isDone());
            } finally {
                done.set(true);
                writer.join();
            }
        }
    }

    /** Returns twice as many keys as it has used. */
    private long[] fill(StoreOptions options) {
        try (Store store = Store.open(path, options.clientSlots(4).maxWrittenRows(4));
                Client client = store.connect()) {
            Table table = store.table("table", LAYOUT, 3);
            KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, LAYOUT);
            RowQueue queue = store.queue("queue", LAYOUT, 4);
            Row row = LAYOUT.newRow();
            row.set(NUMBER, 1);
            row.set(LAYOUT.textField("t"), "a");
            client.transact(tx -> tx.row(table, 1).copyFrom(row));
            Key key = new Key();
            long[] keys = LongStream.iterate(0, next -> next + 1)
                    .filter(next -> (keyed.encode(key, next).hash() & 0xFC00_0000_0000_0007L) == 0)
                    .limit(2 * KEYS)
                    .toArray();
            for (int i = 0; i < KEYS; i++) {
                keyed.put(client, keys[i], row);
            }
            for (int i = KEYS - 5; i < KEYS; i++) {
                keyed.remove(client, keys[i]);
            }
            for (int i = 0; i < 5; i++) {
                queue.offer(client, row);
                if (i >= 2) {
                    queue.poll(client);
                }
            }
            return keys;
        }
    }

    private List<String> verify() {
        return Store.verify(path, StoreOptions.defaults());
    }

    private void flip(long word, int bit) throws IOException {
        BitFlips.change(path, word, old -> old ^ (1L << bit));
    }

    private long word(String object, int array, long index, int word) throws IOException {
        try (StoreFile file = StoreFile.open(path, true, false)) {
            return arrays(new StoreContents(file, KindList.ALL), object)
                            .get(array)
                            .find(index)
                    + RowFormat.HOME
                    + (long) word * Long.BYTES;
        }
    }

    private static List<RowArray> arrays(StoreContents contents, String object) {
        return contents.arrays(Objects.requireNonNull(contents.catalog.find(object)));
    }

    private static void addWords(List<Long> words, long row, int count) {
        for (int word = 0; word < count && row != 0; word++) {
            words.add(row + RowFormat.HOME + (long) word * Long.BYTES);
        }
    }
}
