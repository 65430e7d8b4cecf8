package io.manyword;

import static io.manyword.StoreFixture.ACCOUNT;
import static io.manyword.StoreFixture.BALANCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.storage.verify.StructureCheck;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A client's first commit is never a quick one, so each test begins after one. */
class PairUpdateTest {
    private static final int ROWS = 200;
    private static final PairUpdate MOVE = (payer, payee, amount) -> {
        payee.add(BALANCE, amount);
        return payer.add(BALANCE, -amount) >= 0;
    };

    @TempDir
    Path directory;

    private Store store;
    private Client client;
    private Table table;
    private KeyedTable keyed;

    @BeforeEach
    void open() {
        open("bank.mw", StoreOptions.defaults());
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void commitsOnlyWhatTheFunctionAccepts() {
        assertThat(moveInBoth(0, 1, 30)).containsOnly(true);
        assertThat(moveInBoth(0, 1, 71)).containsOnly(false);
        assertThat(moveInBoth(2, 2, 500)).as("a row that pays itself").containsOnly(true);
        assertThatThrownBy(() -> client.update(table, 0, 1, Long.MAX_VALUE, (payer, payee, amount) -> {
                    payer.set(BALANCE, 0);
                    return payee.add(BALANCE, amount) > 0;
                }))
                .isInstanceOf(ArithmeticException.class);

        assertBalances(70, 130, 100);
    }

    @Test
    void absentKeyChangesNothing() {
        keyed.remove(client, 0);

        assertThat(client.update(keyed, 0, 1, 0, MOVE)).isFalse();
        assertThat(client.update(keyed, 1, ROWS, 5, MOVE)).isFalse();
        assertThat(keyed.get(client, 1, BALANCE, -1)).isEqualTo(100);
        assertThat(keyed.size(client)).isEqualTo(ROWS - 1);
    }

    @Test
    void misuseIsRefused() {
        List<Row> kept = new ArrayList<>();
        client.update(table, 0, 1, 0, (first, second, unused) -> kept.add(first));
        KeyedTable named = store.keyedTable("named", KeyType.text(8), ACCOUNT);
        PairBatch batch = new PairBatch().add(0, 1, 1);

        assertThatThrownBy(() -> kept.get(0).get(BALANCE)).hasMessageContaining("kept past");
        assertRefused((first, second, unused) -> kept.get(0).get(BALANCE) > 0, "kept past");
        assertRefused((first, second, unused) -> client.update(table, 2, 3, 1, MOVE), "nested");
        assertThatThrownBy(() -> client.update(table, batch, (first, second, unused) -> batch.clear() != null))
                .hasMessageContaining("being run");
        assertThatThrownBy(() -> client.update(table, -1, 0, 1, MOVE)).hasMessageContaining("Index -1 is out of range");
        assertThatThrownBy(() -> client.update(named, batch, MOVE)).hasMessageContaining("has keys of type");
        try (Store reading =
                Store.open(directory.resolve("bank.mw"), StoreOptions.defaults().readOnly(true))) {
            Client reader = reading.connect();
            assertThatThrownBy(() -> reader.update(table, 0, 1, 1, MOVE)).hasMessageContaining("another store");
            assertThatThrownBy(() -> reader.update(reading.table("table"), batch, MOVE))
                    .hasMessageContaining("read-only");
        }
        assertBalances(100, 100, 100);
        store.drop("table");
        assertRefused(MOVE, "dropped");
    }

    @Test
    void batchDoesWhatItsPairsWouldOneByOne() {
        long[] expected = LongStream.range(0, ROWS).map(unused -> 100).toArray();
        boolean[] accepted = new boolean[300];
        PairBatch batch = new PairBatch();
        SplittableRandom random = new SplittableRandom(1);
        int commits = 0;
        for (int i = 0; i < accepted.length; i++) {
            int from = random.nextInt(ROWS);
            int to = random.nextInt(ROWS);
            int amount = random.nextInt(150);
            batch.add(from, to, amount);
            accepted[i] = from == to || expected[from] >= amount;
            if (accepted[i]) {
                expected[from] -= amount;
                expected[to] += amount;
                commits++;
            }
        }

        assertThat(client.update(table, batch, MOVE)).isEqualTo(commits);
        assertThat(client.update(keyed, batch.add(0, ROWS, 0), MOVE)).isEqualTo(commits);
        for (int i = 0; i < accepted.length; i++) {
            assertThat(batch.isCommitted(i)).isEqualTo(accepted[i]);
        }
        assertBalances(expected);
    }

    @Test
    void batchThatThrowsSaysWhereItStopped() {
        PairBatch batch = new PairBatch().add(0, 1, 5).add(0, ROWS, 5).add(1, 2, 5);

        assertThatThrownBy(() -> client.update(table, batch, MOVE)).isInstanceOf(IndexOutOfBoundsException.class);

        assertThat(batch.finished()).isEqualTo(1);
        assertThat(List.of(batch.isCommitted(0), batch.isCommitted(1), batch.isCommitted(2)))
                .containsExactly(true, false, false);
        assertThat(client.get(table, 1, BALANCE)).isEqualTo(105);
    }

    @Test
    void indexThatAppearsIsKeptUpToDate() {
        moveInBoth(0, 1, 1);
        Index poorest = keyed.index("poorest", "balance");

        for (int i = 0; i < 3; i++) {
            moveInBoth(2, 1, 10);
        }

        assertThat(client.computeLong(tx -> {
                    Scan scan = tx.scan(poorest).to(70L);
                    return scan.next() ? scan.longKey() : -1;
                }))
                .isEqualTo(2);
        assertThat(StructureCheck.findingsIn(store.contents)).isEmpty();
    }

    @Test
    void viewKeepsItsInstant() {
        List<Long> seen = store.connect().view(tx -> {
            for (int i = 0; i < 3; i++) {
                moveInBoth(i, i + 1, 10);
            }
            return List.of(tx.row(table, 0).get(BALANCE), tx.find(keyed, 3).get(BALANCE));
        });

        assertThat(seen).containsExactly(100L, 100L);
        assertBalances(90, 100, 100, 110);
    }

    @Test
    void oldHandlesFollowAltersAndClears() {
        Layout wider = Layout.parse("note:text, updates:long, balance:long");
        store.resize("table", ROWS + 1);
        moveInBoth(0, 1, 1);
        moveInBoth(0, 1, 1);
        store.alter("table", wider, AlterOptions.defaults().defaultValue("note", ""));
        store.alter("keyed", wider, AlterOptions.defaults().defaultValue("note", ""));
        moveInBoth(0, 1, 1);
        moveInBoth(0, 1, 1);
        assertBalances(96, 104);

        keyed.clear(client);
        assertThat(moveInBoth(0, 1, 1)).containsExactly(true, false);
    }

    @Test
    void batchNoticesAClearInItsMiddle() {
        PairBatch batch = new PairBatch().add(0, 1, 0).add(2, 3, 1).add(4, 5, 0);
        Client other = store.connect();

        int commits = client.update(keyed, batch, (first, second, clears) -> {
            if (clears == 1) {
                keyed.clear(other);
            }
            return MOVE.apply(first, second, 1);
        });

        assertThat(commits).isEqualTo(1);
        assertThat(keyed.size(client)).isZero();
    }

    @Test
    void longValuesAndNullsWork() {
        Layout layout = Layout.parse("body:text, mark:long?");
        TextField body = layout.textField("body");
        Table pages = store.table("pages", layout, 2);
        for (int length = 1000; length < 1003; length++) {
            client.update(pages, 0, 1, length, (first, second, count) -> {
                second.copyFrom(first);
                first.set(body, "x".repeat((int) count));
                return true;
            });
        }

        assertThat(client.get(pages, 1, body)).hasSize(1001);
        assertThatThrownBy(() -> client.get(pages, 1, layout.longField("mark")))
                .isInstanceOf(NoSuchElementException.class);
        assertThat(StructureCheck.findingsIn(store.contents)).isEmpty();
    }

    @Test
    void journalHasEveryUpdate() throws IOException {
        StoreOptions journaled = StoreOptions.defaults().journal(directory.resolve("journal"));
        store.close();
        open("journaled.mw", journaled);
        moveInBoth(0, 1, 1);
        moveInBoth(0, 1, 1);
        store.close();
        Files.delete(directory.resolve("journaled.mw"));

        store = Store.open(directory.resolve("journaled.mw"), journaled);
        client = store.connect();
        table = store.table("table");
        keyed = store.keyedTable("keyed");
        assertBalances(98, 102);
    }

    @Test
    void limitsCountTheSameOnEitherPath() {
        StoreOptions tight = StoreOptions.defaults().maxWrittenRows(2).maxReadRows(1);
        try (Store small = Store.open(directory.resolve("small.mw"), tight)) {
            Table rows = small.table("table", ACCOUNT, 2);
            for (boolean accepts : List.of(false, true)) {
                Client fresh = small.connect();
                PairUpdate onlyLooks = (first, second, unused) -> accepts;

                assertThat(fresh.update(rows, 0, 1, 0, onlyLooks)).isEqualTo(accepts);
                assertThat(fresh.update(rows, 0, 1, 5, MOVE)).isFalse();
                assertThat(fresh.update(rows, 0, 1, 0, MOVE)).isTrue();
                assertThat(fresh.update(rows, 0, 1, 0, onlyLooks)).isEqualTo(accepts);
            }
        }
    }

    @Test
    void limitOfOneWrittenRowHolds() {
        try (Store small = Store.open(
                directory.resolve("small.mw"), StoreOptions.defaults().maxWrittenRows(1))) {
            Table rows = small.table("table", ACCOUNT, 2);
            Client own = small.connect();
            own.update(rows, 0, 1, 5, (first, second, amount) -> first.add(BALANCE, amount) > 0);

            assertThatThrownBy(() -> own.update(rows, 0, 1, 1, MOVE)).hasMessageContaining("may write at most 1 row");
        }
    }

    @Test
    void allocatesNothingOnEitherPath() {
        PairBatch batch = new PairBatch();

        assertThat(Allocations.bytesPerCall(() -> {
                    client.update(table, 0, 1, 0, MOVE);
                    client.update(keyed, 0, 1, 0, MOVE);
                    batch.clear().add(0, 1, 0).add(2, 2, 0);
                    client.update(table, batch, MOVE);
                    client.update(keyed, batch, MOVE);
                }))
                .isZero();
    }

    private void open(String name, StoreOptions options) {
        store = Store.open(directory.resolve(name), options);
        client = store.connect();
        table = store.table("table", ACCOUNT, ROWS);
        keyed = store.keyedTable("keyed", KeyType.LONG, ACCOUNT);
        client.transact(tx -> LongStream.range(0, ROWS).forEach(row -> {
            tx.row(table, row).set(BALANCE, 100);
            tx.upsert(keyed, row).set(BALANCE, 100);
        }));
    }

    private List<Boolean> moveInBoth(long from, long to, long amount) {
        return List.of(client.update(table, from, to, amount, MOVE), client.update(keyed, from, to, amount, MOVE));
    }

    private void assertRefused(PairUpdate function, String phrase) {
        assertThatThrownBy(() -> client.update(table, 0, 1, 1, function)).hasMessageContaining(phrase);
    }

    private void assertBalances(long... expected) {
        for (int row = 0; row < expected.length; row++) {
            assertThat(client.get(table, row, BALANCE)).isEqualTo(expected[row]);
            assertThat(keyed.get(client, row, BALANCE, -1)).isEqualTo(expected[row]);
        }
    }
}
