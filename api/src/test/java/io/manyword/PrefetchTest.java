package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import io.manyword.engine.keyed.Key;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrefetchTest {
    private static final Layout COUNT = Layout.parse("count:long");
    private static final LongField VALUE = COUNT.longField("count");

    @TempDir
    Path directory;

    @Test
    void rowsThatWereOnlyFetchedCauseNoConflictAndCountTowardsNoLimit() {
        try (Store store = openWithFewReads();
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
    void anUnusedGuessAddsNoRowToALaterTransaction() {
        try (Store store = openWithFewReads();
                Client client = store.connect()) {
            KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, COUNT);
            client.transact(tx -> keys().forEach(key -> tx.upsert(keyed, key)));
            client.transact(tx -> fetchKeys(tx, keyed));
            store.transact(tx -> keys().forEach(key -> tx.remove(keyed, key)));

            client.transact(tx -> assertThat(keys()).allMatch(key -> tx.find(keyed, key) == null));
        }
    }

    @Test
    void aGuessAddsNoRowOfAnotherTableWithTheSameHashes() {
        try (Store store = openWithFewReads();
                Client client = store.connect()) {
            // The names have the same hash code, so the tables have the same seed.
            KeyedTable full = store.keyedTable("Aa", KeyType.LONG, COUNT);
            KeyedTable emptied = store.keyedTable("BB", KeyType.LONG, COUNT);
            assertThat(emptied.seed).isEqualTo(full.seed);
            client.transact(tx -> keys().forEach(key -> {
                tx.upsert(full, key);
                tx.upsert(emptied, key);
            }));
            client.transact(tx -> keys().forEach(key -> tx.remove(emptied, key)));

            client.transact(tx -> {
                fetchKeys(tx, full);
                assertThat(keys()).allMatch(key -> tx.find(emptied, key) == null);
            });
        }
    }

    @Test
    void aKeptListIsHarmlessAfterItsTableAndItsStoreHaveGone() {
        Prefetch kept;
        KeyedTable dropped;
        Table table;
        try (Store store = Store.open(directory.resolve("a.mw"));
                Client client = store.connect()) {
            dropped = store.keyedTable("keyed", KeyType.LONG, COUNT);
            client.transact(tx -> keys().forEach(key -> tx.upsert(dropped, key)));
            kept = client.compute(Transaction::prefetch);
            keys().limit(60).forEach(key -> kept.add(dropped, key));
            store.drop("keyed");
            table = store.table("noise", COUNT, 2_000);
            client.transact(tx ->
                    IntStream.range(0, 2_000).forEach(i -> tx.row(table, i).set(VALUE, Key.mix(i))));

            kept.load();

            KeyedTable namesake = store.keyedTable("keyed", KeyType.LONG, COUNT);
            client.transact(tx -> assertThat(keys()).allMatch(key -> tx.find(namesake, key) == null));
            keys().limit(60).forEach(key -> kept.add(namesake, key));
        }
        assertThatNoException()
                .isThrownBy(() -> kept.add(dropped, 1).add(table, 1).load());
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

    private Store openWithFewReads() {
        return Store.open(directory.resolve("a.mw"), StoreOptions.defaults().maxReadRows(16));
    }

    private static LongStream keys() {
        return LongStream.range(0, 100);
    }

    private static void fetchKeys(Transaction tx, KeyedTable table) {
        Prefetch ahead = tx.prefetch();
        keys().forEach(key -> ahead.add(table, key));
        ahead.load();
    }
}
