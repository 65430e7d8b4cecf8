package io.manyword.replication;

import static io.manyword.replication.LocalGroup.ACCOUNT;
import static io.manyword.replication.LocalGroup.BALANCE;
import static io.manyword.replication.LocalGroup.balance;
import static io.manyword.replication.LocalGroup.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.BlockingArray;
import io.manyword.Change;
import io.manyword.ChangeFeed;
import io.manyword.Client;
import io.manyword.FeedOptions;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.NotPrimaryException;
import io.manyword.ObjectInfo;
import io.manyword.RowQueue;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.TextField;
import io.manyword.storage.replica.Divergence;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What arrives on a replica, and what does not. */
class FollowingTest {
    @TempDir
    Path directory;

    @Test
    void everyKindOfObjectAndChangeArrivesAndTheReplicaCanGoOnFromThere() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b", "c")) {
            changeEverything(group.store("a"), 1);
            group.replicate("a", "b");
            assertThat(group.sums("b")).isEqualTo(group.sums("a"));
            assertThat(changesOf(group.store("b"))).hasSizeGreaterThan(100).isEqualTo(changesOf(group.store("a")));
            assertThat(group.store("b")
                            .map("documents", String.class, String.class)
                            .get("key 7"))
                    .isEqualTo(document(7, 1));
            assertThat(group.store("b").objects())
                    .extracting(ObjectInfo::name)
                    .doesNotContain("brief", "\treplication")
                    .contains("queue");

            group.rebuild("c", group.copyOf("a"));
            changeEverything(group.elect("b"), 2);
            group.replicate("a", "c");
            for (String id : List.of("a", "b", "c")) {
                assertThat(group.sums(id)).isEqualTo(group.sums("b"));
                assertThat(Store.verify(group.path(id), StoreOptions.defaults()))
                        .isEmpty();
            }
            assertThat(group.store("c")
                            .map("documents", String.class, String.class)
                            .get("key 7"))
                    .isEqualTo(document(7, 2));
        }
    }

    @Test
    void replicaGetsTheSpaceOfADroppedObjectBackAtOnceAndReusesIt() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b", "c")) {
            Store primary = group.store("a");
            Store replica = group.store("b");
            long file = 0;
            for (int cycle = 0; cycle < 4; cycle++) {
                Table table = primary.table("brief", ACCOUNT, 100_000);
                primary.transact(tx -> tx.row(table, 99_999).add(BALANCE, 1));
                group.replicate("b");
                assertThat(group.sums("b")).isEqualTo(group.sums("a"));
                long used = replica.status().usedBytes();
                file = cycle == 0 ? replica.status().fileBytes() : file;
                primary.drop("brief");
                group.replicate("b");
                assertThat(replica.status().usedBytes()).isLessThan(used - 3_000_000);
            }
            assertThat(replica.status().fileBytes()).isEqualTo(file);
            assertThat(Store.verify(group.path("b"), StoreOptions.defaults())).isEmpty();
        }
    }

    @Test
    void changesOfShapeArriveAndOneThatAFailoverCutsShortCanBeMadeAgain() throws Exception {
        Layout wider = Layout.parse("balance:long, note:text");
        try (ToyGroup group = new ToyGroup(directory, "a", "b", "c")) {
            Store first = group.store("a");
            KeyedTable keyed = first.keyedTable("keyed", KeyType.LONG, ACCOUNT);
            keyed.index("rich", "balance");
            first.transact(tx -> LongStream.range(0, 300)
                    .forEach(key -> tx.upsert(keyed, key).set(BALANCE, key)));
            set(first, 0, 1);
            group.replicate("b");
            Table oldHandle = group.store("b").table("accounts");
            first.alter("accounts", wider);
            first.resize("accounts", 32);
            first.rename("accounts", "old accounts");
            first.raiseLimits();
            group.replicate("a", "b");
            assertThat(group.store("b").table("old accounts").size()).isEqualTo(32);
            assertThat(group.store("b").<Long>compute(tx -> tx.row(oldHandle, 0).get(BALANCE)))
                    .isEqualTo(1);
            assertThat(changesOf(group.store("b"))).isEqualTo(changesOf(first));
            assertThatThrownBy(() -> group.store("b").alter("keyed", wider)).isInstanceOf(NotPrimaryException.class);
            assertThatThrownBy(() -> group.store("b").rename("keyed", "other")).isInstanceOf(NotPrimaryException.class);

            first.alter("keyed", wider);
            IntStream.range(0, 3).forEach(batch -> group.shipOneBatch());
            group.follow("b");
            assertThat(group.member("b").store.contents.catalog.openSuccessions())
                    .hasSize(1);
            group.rebuild("c", group.copyOf("b"));
            Store second = group.elect("b");
            assertThat(second.keyedTable("keyed").layout()).isEqualTo(ACCOUNT);
            assertThat(second.alter("keyed", wider)).isTrue();
            group.replicate("c");
            assertThat(group.store("c").keyedTable("keyed").layout()).isEqualTo(wider);
            assertThat(group.sums("c")).isEqualTo(group.sums("b"));
            assertThat(Store.verify(group.path("c"), StoreOptions.defaults())).isEmpty();
        }
    }

    @Test
    void viewOnAReplicaKeepsLongValuesWhoseRoomIsReused() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            Layout page = Layout.parse("body:text");
            TextField body = page.textField("body");
            Table pages = group.store("a").table("pages", page, 1);
            group.store("a").transact(tx -> tx.row(pages, 0).set(body, document(0, 0)));
            group.replicate("b");
            Table replicated = group.store("b").table("pages");
            String seen = group.store("b").view(view -> {
                for (int round = 1; round < 200; round++) {
                    String text = document(0, round);
                    group.store("a").transact(tx -> tx.row(pages, 0).set(body, text));
                }
                assertThatCode(() -> group.replicate("b")).doesNotThrowAnyException();
                return view.row(replicated, 0).get(body);
            });
            assertThat(seen).isEqualTo(document(0, 0));
        }
    }

    /** Enough commits for several chunks, bundles and buffers, with a long record that makes the replica's buffer grow. */
    @Test
    void commitsThatAreAppliedTogetherStaySeparateInTheReplicasJournal() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            group.batchBytes = 1 << 20;
            Store primary = group.elect("a");
            Table table = primary.table("accounts", ACCOUNT, 20_000);
            fill(primary, table, -1);
            group.replicate("b");
            Store replica = group.store("b");
            replica.sync();
            long counted = replica.counters().commits();
            int commits = 9_000;
            try (ChangeFeed early = replica.changes(FeedOptions.defaults().beforeDurable());
                    ChangeFeed durable = replica.changes(FeedOptions.defaults())) {
                for (int i = 0; i < commits; i++) {
                    set(primary, i % 3_000, i, 20_000);
                    if (i == 10) {
                        group.replicate("b");
                        checkShows(early, 0, 11);
                    }
                }
                group.replicate("b");
                assertThat(Store.verify(group.path("b"), StoreOptions.defaults()))
                        .isEmpty();
                checkShows(early, 11, commits);
                replica.sync();
                checkShows(durable, 0, commits);
            }
            assertThat(replica.counters().commits() - counted).isEqualTo(commits);
            assertThat(group.sums("b")).isEqualTo(group.sums("a"));
        }
    }

    @Test
    void commitOfSeveralBatchesTakesEffectWithItsLastOrNotAtAll() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b", "c")) {
            Table table = group.store("a").table("accounts", ACCOUNT, 2_000);
            group.replicate();
            fill(group.store("a"), table, 1);
            group.shipOneBatch();
            group.follow("b");
            assertThat(balance(group.store("b"), 0)).isZero();

            // Both nodes start again in the middle of it.
            group.member("b").save();
            group.stop("b");
            group.start("b");
            group.elect("a");
            group.replicate("b");
            assertThat(balance(group.store("b"), 1_999)).isEqualTo(1);

            fill(group.store("a"), table, 2);
            group.shipOneBatch();
            set(group.elect("b"), 0, 3, 2_000);
            group.replicate("c");
            assertThat(List.of(balance(group.store("c"), 0), balance(group.store("c"), 1)))
                    .containsExactly(3L, 1L);
        }
    }

    @Test
    void logRefusesWhatIsStaleOutOfOrderOrMalformed() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            set(group.store("a"), 0, 1);
            group.replicate("b");
            set(group.store("a"), 0, 2);
            group.shipOneBatch();
            ToyGroup.Appended second = group.log.remove(group.log.size() - 1);
            set(group.store("a"), 0, 3);
            // It comes after a gap, and then the missing one comes in a term that is not its own.
            group.shipOneBatch();
            group.log.add(new ToyGroup.Appended(second.term() + 1, second.bytes()));
            for (int length : new int[] {0, 7, 16, 40, 64}) {
                group.log.add(new ToyGroup.Appended(second.term(), ByteBuffer.allocate(length)));
            }
            group.elect("b");
            group.log.add(second);
            group.follow("b");
            assertThat(balance(group.store("b"), 0)).isEqualTo(1);
        }
    }

    @Test
    void batchThatWasChangedOnItsWayIsFoundByTheChecksum() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            set(group.store("a"), 0, 1);
            group.replicate();
            ByteBuffer last = group.log.get(group.log.size() - 1).bytes();
            last.put(last.limit() - 1, (byte) 1);
            assertThatThrownBy(() -> group.follow("b"))
                    .isInstanceOf(Divergence.class)
                    .hasMessageContaining("checksum");
        }
    }

    @Test
    void recoveredReplicaRefusesWritesButItsSnapshotDoesNot() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "a", "b")) {
            set(group.store("a"), 0, 1);
            group.replicate("b");
            Path snapshot = directory.resolve("snapshot.mw");
            group.store("b").snapshot(snapshot);
            group.stop("b");
            Files.delete(group.path("b"));
            try (Store recovered = group.open("b")) {
                assertThatThrownBy(() -> set(recovered, 0, 9)).isInstanceOf(NotPrimaryException.class);
            }
            group.start("b");
            set(group.store("a"), 1, 2);
            group.replicate("b");
            assertThat(group.sums("b")).isEqualTo(group.sums("a"));

            StoreOptions journaled = StoreOptions.defaults().journal(directory.resolve("journal"));
            Store.open(snapshot, journaled).close();
            Files.delete(snapshot);
            try (Store restored = Store.open(snapshot, journaled)) {
                set(restored, 0, balance(restored, 0) + 1);
                assertThat(balance(restored, 0)).isEqualTo(2);
            }
        }
    }

    private static void checkShows(ChangeFeed feed, int from, int to) {
        List<Long> balances = new ArrayList<>();
        for (List<Change> changes = feed.poll(); !changes.isEmpty(); changes = feed.poll()) {
            balances.add(changes.size() == 1 ? changes.get(0).row().get(BALANCE) : -1);
        }
        assertThat(balances).isEqualTo(LongStream.range(from, to).boxed().toList());
    }

    private static void fill(Store store, Table table, long value) {
        store.transact(tx -> LongStream.range(0, table.size())
                .forEach(row -> tx.row(table, row).set(BALANCE, value)));
    }

    private static String document(int key, int round) {
        return (key + " in round " + round + ". ").repeat(40 + 7 * key);
    }

    private static void changeEverything(Store store, int round) {
        try (Client client = store.connect()) {
            set(store, round, round);
            KeyedTable keyed = store.keyedTable("keyed", KeyType.LONG, ACCOUNT);
            keyed.index("early", "balance");
            LongStream.range(0, 20)
                    .forEach(key -> client.transact(tx -> tx.upsert(keyed, key).set(BALANCE, key)));
            keyed.clear(client);
            LongStream.range(0, 60)
                    .forEach(key -> client.transact(tx -> tx.upsert(keyed, key).set(BALANCE, key % 7)));
            keyed.remove(client, 5);
            keyed.index("late " + round, "balance desc");
            keyed.dropIndex("early");
            Map<String, String> documents = store.map("documents", String.class, String.class);
            IntStream.range(0, 10).forEach(key -> documents.put("key " + key, document(key, round)));
            documents.remove("key 3");
            RowQueue queue = store.queue("queue", ACCOUNT, 4);
            queue.offer(client, ACCOUNT.newRow());
            queue.offer(client, ACCOUNT.newRow());
            queue.poll(client);
            store.register("register", ACCOUNT).update(client, row -> row.add(BALANCE, 1));
            store.dcasArray("pair", 2).compareAndSet(client, 0, round - 1, round);
            BlockingArray.open(store, "blocking", 2, 2, 2).update(client, new long[] {1}, values -> values[0]++);
            Table brief = store.table("brief", ACCOUNT, 1);
            client.transact(tx -> tx.row(brief, 0).set(BALANCE, 1));
            store.drop("brief");
        }
    }

    /** One string for each commit. */
    private static List<String> changesOf(Store store) {
        store.sync();
        List<String> commits = new ArrayList<>();
        try (ChangeFeed feed = store.changes(0)) {
            for (List<Change> changes = feed.poll(); !changes.isEmpty(); changes = feed.poll()) {
                commits.add(changes.toString());
            }
        }
        return commits;
    }
}
