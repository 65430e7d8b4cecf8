package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Consensuses and blocking words that format 1 laid out, with their words packed. The fixture is never replaced. */
class PackedBlockingObjectsTest {
    private static final List<Integer> PARTICIPANTS = List.of(2, 5, 16);
    private static final int CHANGES = 201;
    private static final long DECISION = -7001;

    private interface Check {
        void on(BlockingWord word, Consensus decided, Consensus open);
    }

    @TempDir
    Path directory;

    private Path path;

    /** Wrote the fixture, with the library of format 1: {@code PackedBlockingObjectsTest NEW_STORE ZIP}. */
    public static void main(String[] arguments) throws IOException {
        try (Store store = Store.open(Path.of(arguments[0]));
                Client one = store.connect();
                Client other = store.connect()) {
            forEachShape(store, (word, decided, open) -> {
                word.get(other);
                decided.propose(one, DECISION);
                count(word, one, other);
            });
        }
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(Path.of(arguments[1])))) {
            zip.putNextEntry(new ZipEntry("blocking.mw"));
            Files.copy(Path.of(arguments[0]), zip);
        }
    }

    @BeforeEach
    void unpack() throws IOException {
        path = directory.resolve("blocking.mw");
        try (ZipInputStream zip = new ZipInputStream(getClass().getResourceAsStream("/format-1-blocking.zip"))) {
            zip.getNextEntry();
            Files.copy(zip, path);
        }
    }

    @Test
    void theyKeepTheirStateAndGoOnWorking() {
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
        assertState(path, StoreOptions.defaults(), CHANGES, DECISION);
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();
    }

    @Test
    void snapshotsRestoreAndRecoveryRebuildThemAsZerosOfTheSameSize() throws IOException {
        Path snapshot = directory.resolve("snapshot.mw");
        Path restored = directory.resolve("restored.mw");
        StoreOptions journaled = StoreOptions.defaults().journal(directory.resolve("journal"));
        Map<String, Long> sizes;
        try (Store store = Store.open(path)) {
            sizes = describe(store, ObjectInfo::bytes);
            store.snapshot(snapshot);
        }
        Store.restore(snapshot, restored, journaled);
        assertState(snapshot, StoreOptions.defaults(), 0, 1);
        assertState(restored, journaled, 0, 1);
        Files.delete(restored);
        assertState(restored, journaled, 0, 1);
        try (Store recovered = Store.open(restored, journaled)) {
            assertThat(describe(recovered, ObjectInfo::bytes)).isEqualTo(sizes);
        }
    }

    @Test
    void droppedAndCreatedAgainTheyAreSpreadAndHaveTheSameShape() {
        try (Store store = Store.open(path)) {
            Map<String, String> shapes = describe(store, ObjectInfo::shape);
            Map<String, Long> packed = describe(store, ObjectInfo::bytes);
            assertThat(shapes).containsEntry("word 5 CACHE_COHERENT", "participants=5 model=CACHE_COHERENT");
            assertThatThrownBy(() -> BlockingWord.open(store, "word 5 CACHE_COHERENT", 6, MemoryModel.CACHE_COHERENT))
                    .isInstanceOf(MismatchException.class)
                    .hasMessageContaining(
                            "participants=5 model=CACHE_COHERENT, but participants=6 model=CACHE_COHERENT was");

            shapes.keySet().forEach(store::drop);
            forEachShape(store, (word, decided, open) -> {});
            assertThat(describe(store, ObjectInfo::shape)).isEqualTo(shapes);
            assertThat(describe(store, ObjectInfo::bytes)).allSatisfy((name, bytes) -> {
                if (name.endsWith("DISTRIBUTED")) {
                    assertThat(bytes).isEqualTo(packed.get(name));
                } else {
                    assertThat(bytes).isGreaterThan(packed.get(name));
                }
            });
        }
    }

    private static void assertState(Path path, StoreOptions options, long value, long decision) {
        try (Store store = Store.open(path, options);
                Client one = store.connect();
                Client other = store.connect()) {
            forEachShape(store, (word, decided, open) -> {
                assertThat(word.get(one)).isEqualTo(value);
                count(word, one, other);
                assertThat(word.get(other)).isEqualTo(value + CHANGES);
                assertThat(decided.propose(other, 1)).isEqualTo(decision);
                assertThat(open.decision(one)).isEmpty();
                assertThat(open.propose(one, 5))
                        .isEqualTo(open.propose(other, 6))
                        .isEqualTo(5);
            });
        }
    }

    /** The clients take turns, so the word goes round all its blocks. */
    private static void count(BlockingWord word, Client one, Client other) {
        for (int change = 0; change < CHANGES; change++) {
            Client client = change % 2 == 0 ? one : other;
            word.storeConditional(client, word.loadLinked(client) + 1);
        }
    }

    private static void forEachShape(Store store, Check check) {
        for (MemoryModel model : MemoryModel.values()) {
            for (int participants : PARTICIPANTS) {
                String shape = " " + participants + " " + model;
                check.on(
                        BlockingWord.open(store, "word" + shape, participants, model),
                        Consensus.open(store, "decided" + shape, participants, model),
                        Consensus.open(store, "open" + shape, participants, model));
            }
        }
    }

    private static <T> Map<String, T> describe(Store store, Function<ObjectInfo, T> fact) {
        return store.objects().stream().collect(Collectors.toMap(ObjectInfo::name, fact));
    }
}
