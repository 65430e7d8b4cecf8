package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrefetchTest {
    private static final Layout COUNT = Layout.parse("count:long");
    private static final LongField VALUE = COUNT.longField("count");

    @TempDir
    Path directory;

    @Test
    void rowsThatWereOnlyFetchedCauseNoConflictAndCountTowardsNoLimit() {
        try (Store store = Store.open(
                        directory.resolve("a.mw"), StoreOptions.defaults().maxReadRows(16));
                Client client = store.connect();
                Client other = store.connect()) {
            Table own = store.table("own", COUNT, 1);
            Table wide = store.table("wide", Layout.parse("data:bytes(1000)"), 300);
            KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, COUNT);
            other.transact(tx -> tx.upsert(keyed, 1).set(VALUE, 1));
            AtomicInteger attempts = new AtomicInteger();

            client.transact(tx -> {
                Prefetch ahead = tx.prefetch();
                for (int i = 0; i < 300; i++) {
                    ahead.add(keyed, i).add(wide, i);
                }
                ahead.load();
                if (attempts.incrementAndGet() == 1) {
                    other.transact(second -> second.upsert(keyed, 1)
                            .add(VALUE, second.upsert(keyed, 2).add(VALUE, 5)));
                }
                tx.row(own, 0).set(VALUE, tx.upsert(keyed, 1).get(VALUE));
            });

            assertThat(attempts).hasValue(1);
            assertThat(client.get(own, 0, VALUE)).isEqualTo(6);
            assertThat(keyed.size(client)).isEqualTo(2);
        }
    }

    @Test
    void lookUpsAreRightAfterTheFetchedKeysHaveChanged() {
        try (Store store = Store.open(directory.resolve("a.mw"));
                Client client = store.connect()) {
            KeyedTable keyed = store.keyedTable("keyed", KeyType.bytes(8), COUNT);
            client.transact(tx -> IntStream.range(0, 100).forEach(i -> tx.upsert(keyed, new byte[] {(byte) i})));

            client.transact(tx -> {
                Prefetch ahead = tx.prefetch();
                IntStream.range(0, 200).forEach(i -> ahead.add(keyed, new byte[] {(byte) i}));
                ahead.load();
            });
            try (Client other = store.connect()) {
                // The new keys take the entries of the old ones.
                other.transact(tx -> {
                    IntStream.range(0, 100).forEach(i -> tx.remove(keyed, new byte[] {(byte) i}));
                    IntStream.range(100, 200).forEach(i -> tx.upsert(keyed, new byte[] {(byte) i})
                            .set(VALUE, i));
                });
            }

            client.transact(tx -> {
                for (int i = 0; i < 200; i++) {
                    Row row = tx.find(keyed, new byte[] {(byte) i});
                    assertThat(row == null ? -1 : row.get(VALUE)).isEqualTo(i < 100 ? -1 : i);
                }
            });
        }
    }

    @Test
    void ignoresWhatALookUpWouldRefuse() {
        try (Store store = Store.open(directory.resolve("a.mw"));
                Store foreign = Store.open(directory.resolve("b.mw"));
                Client client = store.connect()) {
            Table table = store.table("table", COUNT, 2);
            KeyedTable names = store.keyedTable("names", KeyType.text(4), COUNT);
            KeyedTable cleared = store.keyedTable("cleared", KeyType.bytes(), COUNT);
            KeyedTable dropped = store.keyedTable("dropped", KeyType.LONG, COUNT);
            KeyedTable elsewhere = foreign.keyedTable("elsewhere", KeyType.LONG, COUNT);
            Table far = foreign.table("far", COUNT, 1);
            cleared.clear(client);
            store.drop("dropped");

            client.transact(tx -> {
                tx.prefetch()
                        .add(table, -1)
                        .add(table, Long.MAX_VALUE)
                        .add(far, 0)
                        .add(names, "too long")
                        .add(names, "\uD800")
                        .add(names, 7)
                        .add(names, COUNT.newRow())
                        .add(names, "fits")
                        .add(cleared, new byte[1_000])
                        .add(dropped, 1)
                        .add(elsewhere, 1)
                        .load();
                tx.upsert(names, "fits").set(VALUE, 3);
            });

            assertThat(client.<Long>view(tx -> {
                        tx.prefetch().add(names, "fits").load();
                        return tx.size(names) + tx.size(cleared);
                    }))
                    .isEqualTo(1);
        }
    }
}
