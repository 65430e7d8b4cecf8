package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(90)
class SnapshotTest {
    @TempDir
    Path directory;

    @ParameterizedTest(name = "journal: {0}")
    @ValueSource(booleans = {false, true})
    void holdsEveryKindOfObjectAndCanBeRestoredInEitherForm(boolean journal) {
        Path snapshot = directory.resolve("snapshot.mw");
        try (Store store = Store.open(directory.resolve("store.mw"), options(journal, "first"))) {
            Sampler.fill(store);
            assertThat(Consensus.open(store, "consensus", 2).propose(store.connect(), 1))
                    .isOne();
            store.snapshot(snapshot);
            assertThatThrownBy(() -> store.snapshot(snapshot)).hasMessageContaining("exists already");
        }
        assertThat(Store.verify(snapshot, StoreOptions.defaults())).isEmpty();
        StoreOptions other = options(!journal, "second").clientSlots(100);
        Store.restore(snapshot, directory.resolve("restored.mw"), other);

        try (Store restored = Store.open(directory.resolve("restored.mw"), other);
                Store viewer = Store.open(snapshot, StoreOptions.defaults().readOnly(true));
                Store opened = Store.open(snapshot)) {
            List.of(restored, viewer, opened).forEach(Sampler::check);
            assertThat(Consensus.open(opened, "consensus", 2).propose(opened.connect(), 2))
                    .as("a consensus starts afresh")
                    .isEqualTo(2);
        }
    }

    @Test
    @Races
    void tablesAreOfOneInstantAndEachArrayIsWholeUnderLoad() throws IOException {
        Layout layout = Layout.parse("n:long");
        LongField number = layout.longField("n");
        try (Store store = Store.open(directory.resolve("store.mw"))) {
            KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, layout);
            Table count = store.table("count", layout, 1);
            DcasArray dcas = store.dcasArray("dcas", 200);
            BdcasArray bdcas = store.bdcasArray("bdcas", 1, 199);
            AtomicBoolean done = new AtomicBoolean();
            CompletableFuture<Void> writer = StoreFixture.onNewThread(() -> {
                Client client = store.connect();
                SplittableRandom random = new SplittableRandom(1);
                while (!done.get()) {
                    long key = random.nextInt(199);
                    client.transact(tx -> tx.row(count, 0)
                            .add(
                                    number,
                                    tx.remove(keyed, key)
                                            ? -1
                                            : tx.upsert(keyed, key).add(number, 1)));
                    long last = dcas.get(client, 199);
                    long other = dcas.get(client, key);
                    dcas.compareAndSet(client, 199, last, last - 1, key, other, other + 1);
                    bdcas.compareAndSet(client, 0, last, last - 1, key, other, other + 1);
                }
            });
            for (int i = 0; i < 12; i++) {
                Path snapshot = directory.resolve("snapshot-" + i);
                store.snapshot(snapshot);
                try (Store copy = Store.open(snapshot, StoreOptions.defaults().readOnly(true))) {
                    Client reader = copy.connect();
                    DcasArray words = copy.dcasArray("dcas", 200);
                    BdcasArray sides = copy.bdcasArray("bdcas", 1, 199);
                    assertThat(copy.keyedTable("keyed").size(reader))
                            .isEqualTo(reader.get(copy.table("count"), 0, number));
                    assertThat(LongStream.range(0, 200)
                                    .map(index -> words.get(reader, index))
                                    .sum())
                            .isZero();
                    assertThat(LongStream.range(0, 199)
                                    .map(index -> sides.getRight(reader, index))
                                    .sum())
                            .isEqualTo(-sides.getLeft(reader, 0));
                }
            }
            done.set(true);
            writer.join();
        }
        try (Stream<Path> files = Files.list(directory)) {
            assertThat(files.map(Path::toString))
                    .noneMatch(name -> name.endsWith(".shadow") || name.endsWith(".creating"));
        }
    }

    private StoreOptions options(boolean journal, String name) {
        return journal ? StoreOptions.defaults().journal(directory.resolve(name)) : StoreOptions.defaults();
    }
}
