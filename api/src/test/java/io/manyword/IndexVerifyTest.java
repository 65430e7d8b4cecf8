package io.manyword;

import static io.manyword.IndexFixture.ORDER;
import static io.manyword.IndexFixture.PRICE;
import static io.manyword.IndexFixture.keysOf;
import static io.manyword.IndexFixture.put;
import static io.manyword.IndexFixture.tinyIndex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.manyword.engine.ordered.Tree;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.kinds.index.IndexKind;
import io.manyword.memory.Region;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What {@link Store#verify} finds in an index, and what damage does to an index that is used all the same. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class IndexVerifyTest {
    private static final int KEYS = 40;
    private static final int PHASE_ROW = 1;
    private static final int PROGRESS_ROW = 2;
    private static final int PRICE_WORD = 2;

    @TempDir
    Path directory;

    private Path path;
    private Store store;
    private Client client;
    private Region region;
    private KeyedTable orders;
    private Index index;

    /** Three levels, and several free nodes. */
    @BeforeEach
    void createIndex() {
        path = directory.resolve("store.mw");
        store = Store.open(path);
        client = store.connect();
        region = store.contents.region;
        orders = store.keyedTable("orders", KeyType.LONG, ORDER);
        index = tinyIndex(orders, "price", true);
        LongStream.range(0, KEYS).forEach(key -> put(client, orders, key, 10 * key));
        LongStream.range(10, 25).forEach(key -> orders.remove(client, key));
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void everyChangedWordOfEveryNodeAndOfTheAllocatorIsFound() {
        assertThat(findings()).isEmpty();
        for (long word : wordsOfTree()) {
            long sound = region.getVolatile(word);
            for (int bit : List.of(0, 2, 16, 24, 25, 26, 63)) {
                region.setVolatile(word, sound ^ (1L << bit));
                assertThat(findings()).as("bit %d at offset %d", bit, word).hasSize(1);
            }
            region.setVolatile(word, sound);
        }
    }

    @Test
    void damagedTreeMakesNoCallSpinOrGrowTheFile() throws IOException {
        long bytes = Files.size(path);
        RuntimeException discard = new IllegalStateException("Nothing is to be committed");
        for (long word : wordsOfTree()) {
            long sound = region.getVolatile(word);
            for (long damaged : List.of(0L, sound ^ 1, sound ^ 4, sound ^ (1 << 16), sound ^ (1 << 25), ~sound)) {
                region.setVolatile(word, damaged);
                for (boolean removes : List.of(false, true)) {
                    Throwable thrown = catchThrowable(() -> client.transact(tx -> {
                        keysOf(tx.scan(index).reversed());
                        for (long key = 0; key < KEYS; key++) {
                            if (removes) {
                                tx.remove(orders, key);
                            } else {
                                tx.upsert(orders, key).set(PRICE, 10 * key + 1);
                            }
                        }
                        keysOf(tx.scan(index));
                        throw discard;
                    }));
                    if (thrown != discard) {
                        assertThat(thrown)
                                .as("%d at offset %d", damaged, word)
                                .isInstanceOf(InvalidStoreException.class);
                    }
                }
            }
            region.setVolatile(word, sound);
        }
        assertThat(path).hasSize(bytes);
    }

    @Test
    void staleItemIsFoundAndTheRemedyWorks() {
        region.setVolatile(priceOf(30), 1_000);

        assertThat(Store.verify(path, StoreOptions.defaults()))
                .singleElement()
                .asString()
                .contains("index orders.price has other values for a row", "Drop the index and create it again");
        orders.dropIndex("price");
        Index rebuilt = orders.uniqueIndex("price", "price");
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
        assertThat(client.<List<Long>>compute(tx -> keysOf(tx.scan(rebuilt).from(390))))
                .containsExactly(39L, 30L);
    }

    @Test
    void rowThatTheIndexLacksIsFound() {
        withPhase(0, () -> {
            try (Store other = Store.open(path)) {
                put(other.connect(), other.keyedTable("orders"), 100, 5);
            }
        });

        assertThat(findings()).singleElement().asString().contains("no item for the table's row");
    }

    @Test
    void twinsAreFoundInOneLeafAndAcrossTwo() {
        for (long key = 25; key < KEYS - 1; key++) {
            long moved = key;
            withPhase(1, () -> put(client, orders, moved, 10 * moved + 10));
            assertThat(findings()).singleElement().asString().contains("a second row with the unique values");
            put(client, orders, moved, 10 * moved);
            assertThat(findings()).isEmpty();
        }
    }

    @Test
    void impossiblePhasesAndProgressAreFound() {
        for (long phase : List.of(0L, 4L, -1L)) {
            withPhase(phase, () -> assertThat(findings()).hasSize(1));
        }
        region.setVolatile(control(PHASE_ROW), 1);
        region.setVolatile(control(PROGRESS_ROW), Long.MIN_VALUE);

        assertThat(findings()).singleElement().asString().contains("an impossible count of rows");
        assertThatThrownBy(() -> orders.uniqueIndex("price", "price")).isInstanceOf(InvalidStoreException.class);
        assertThat(orders.uniqueIndex("price", "price").cursor().next(client)).isTrue();
    }

    @Test
    @Races
    void runningWritersRaiseNoAlarm() {
        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Void> writer = StoreFixture.onNewThread(() -> {
            SplittableRandom random = new SplittableRandom(1);
            for (long step = 0; !done.get(); step++) {
                long key = random.nextInt(300);
                if (step / 1_000 % 2 == 0) {
                    put(client, orders, key, 1_000L * (1 + random.nextInt(1_000)) + key);
                } else {
                    orders.remove(client, key);
                }
            }
        });
        try {
            long end = store.counters().commits() + 20_000;
            while (store.counters().commits() < end && !writer.isDone()) {
                assertThat(findings()).isEmpty();
            }
        } finally {
            done.set(true);
            writer.join();
        }
    }

    private List<String> findings() {
        List<String> findings = new ArrayList<>();
        IndexKind.INSTANCE.verify(store.contents, index.ordered.entry, findings::add);
        return findings;
    }

    private void withPhase(long phase, Runnable work) {
        long ready = region.getVolatile(control(PHASE_ROW));
        region.setVolatile(control(PHASE_ROW), phase);
        work.run();
        region.setVolatile(control(PHASE_ROW), ready);
    }

    private long control(int row) {
        return store.contents
                        .arrays(index.ordered.entry)
                        .get(Tree.CONTROL_ARRAY)
                        .find(row)
                + RowFormat.HOME;
    }

    /** The allocator, every node that was ever used, and the one after. */
    private List<Long> wordsOfTree() {
        RowArray nodes = store.contents.arrays(index.ordered.entry).get(Tree.NODE_ARRAY);
        List<Long> words = new ArrayList<>(List.of(control(0), control(0) + 8, control(0) + 16));
        for (long node = 0; node <= region.getVolatile(control(0)) + 1; node++) {
            for (long word = 0; word < nodes.words(); word++) {
                words.add(nodes.find(node) + RowFormat.HOME + word * Long.BYTES);
            }
        }
        return words;
    }

    private long priceOf(long key) {
        return orders.index.entryOffset(orders.guess(key)) + RowFormat.HOME + PRICE_WORD * Long.BYTES;
    }
}
