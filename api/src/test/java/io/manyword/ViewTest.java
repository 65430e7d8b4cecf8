package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Each view's function makes the changes itself, through other clients, so that no test depends on a schedule. */
class ViewTest extends StoreFixture {
    private static final Layout NOTE = Layout.parse("rank:long, body:text");
    private static final LongField RANK = NOTE.longField("rank");
    private static final TextField BODY = NOTE.textField("body");

    @Test
    void rowsAreOfTheInstantHoweverOftenTheyChangeAndTheFunctionRunsOnce() {
        client.transact(tx -> increment(tx, accounts, 0, 100));
        List<Long> sums = new ArrayList<>();
        client.view(tx -> {
            sums.add(sum(tx, accounts, 0, 50));
            for (int round = 0; round < 3; round++) {
                store.transact(writer -> increment(writer, accounts, 0, 200));
                sums.add(sum(tx, accounts, 0, ROWS));
            }
            return null;
        });
        assertThat(sums).containsExactly(50L, 100L, 100L, 100L);
        assertThat(total()).isEqualTo(700);
    }

    @Test
    void viewsThatOverlapHaveTheirOwnInstants() {
        Store other = open("bank.mw", options());
        Table theirs = other.table("accounts");
        List<Long> sums = client.view(first -> {
            store.transact(tx -> increment(tx, accounts, 0, 10));
            return other.view(second -> {
                store.transact(tx -> increment(tx, accounts, 5, 25));
                return List.of(sum(first, accounts, 0, ROWS), sum(second, theirs, 0, ROWS), total());
            });
        });
        assertThat(sums).containsExactly(0L, 10L, 30L);
    }

    @Test
    void noLimitOnReadsAppliesAndEveryRowThatIsKeptStaysRight() {
        Store small = open("small.mw", options().maxReadRows(4));
        Table table = small.table("t", ACCOUNT, ROWS);
        small.transact(
                tx -> LongStream.range(0, ROWS).forEach(i -> tx.row(table, i).set(BALANCE, i)));
        List<Row> kept = small.view(
                tx -> LongStream.range(0, ROWS).mapToObj(i -> tx.row(table, i)).toList());
        small.view(tx -> sum(tx, table, 0, ROWS));
        assertThat(kept.stream().mapToLong(row -> row.get(BALANCE)).toArray())
                .isEqualTo(LongStream.range(0, ROWS).toArray());
    }

    @Test
    void rowsAreRightInAnyOrderThoughTheyChangeBehindTheReaderAndAhead() {
        Table wide = store.table("wide", Layout.parse("filler:bytes(400), balance:long"), ROWS);
        LongField balance = wide.layout().longField("balance");
        client.transact(tx -> LongStream.range(0, ROWS).forEach(i -> {
            tx.row(accounts, i).set(BALANCE, i);
            tx.row(wide, i).set(balance, -i);
        }));
        client.view(tx -> {
            for (long i = 0; i < ROWS; i++) {
                assertThat(tx.row(accounts, i).get(BALANCE)).isEqualTo(i);
                if (i % 20 == 0) {
                    long far = i * 7 % ROWS;
                    store.transact(writer -> increment(writer, accounts, far, Math.min(far + 9, ROWS)));
                }
            }
            assertThatIndexOutOfBoundsException().isThrownBy(() -> tx.row(accounts, ROWS));
            for (long i = 0; i < ROWS; i++) {
                assertThat(tx.row(wide, i).get(balance)).isEqualTo(-i);
                if (i % 5 == 0) {
                    assertThat(tx.row(accounts, ROWS - 1 - i).get(BALANCE)).isEqualTo(ROWS - 1 - i);
                }
            }
            return assertThatIndexOutOfBoundsException().isThrownBy(() -> tx.row(wide, -1));
        });
    }

    @Test
    void keysScansAndLongValuesAreOfTheInstantThoughTheirRoomIsUsedAgain() {
        KeyedTable notes = store.keyedTable("notes", KeyType.text(), NOTE);
        Index byRank = notes.index("by_rank", "rank");
        int keys = 600;
        store.transact(tx -> LongStream.range(0, keys).forEach(n -> write(tx.upsert(notes, key(n)), n)));
        client.view(tx -> {
            Scan scan = tx.scan(byRank).reversed();
            assertThat(scan.next()).isTrue();
            store.transact(writer -> LongStream.range(0, keys).forEach(n -> writer.remove(notes, key(n))));
            store.transact(
                    writer -> LongStream.range(keys, 3 * keys).forEach(n -> write(writer.upsert(notes, key(n)), n)));
            for (long n = keys - 2; n >= 0; n--) {
                assertThat(scan.next()).isTrue();
                assertThat(scan.key()).isEqualTo(key(n));
                assertThat(scan.row().get(BODY)).isEqualTo(body(n));
                assertThat(Objects.requireNonNull(tx.find(notes, key(n))).get(RANK))
                        .isEqualTo(n);
                assertThat(tx.find(notes, key(n + keys))).isNull();
            }
            assertThat(scan.next()).isFalse();
            assertThat(tx.size(notes)).isEqualTo(keys);
            List<Object> walked = new ArrayList<>();
            for (KeyedCursor cursor = notes.cursor(); cursor.next(tx); ) {
                assertThat(cursor.row().get(BODY)).isEqualTo(body(cursor.row().get(RANK)));
                walked.add(cursor.key());
            }
            return assertThat(walked).hasSize(keys).doesNotHaveDuplicates().contains(key(0), key(keys - 1));
        });
    }

    @Test
    void aQueueIsReadFromItsOldestRowOn() {
        RowQueue queue = store.queue("q", NOTE, 4);
        store.transact(tx -> LongStream.range(0, 3).forEach(n -> write(Objects.requireNonNull(tx.offer(queue)), n)));
        replaceOldest(queue, 3);
        replaceOldest(queue, 4);
        List<String> bodies = client.view(tx -> {
            LongStream.range(5, 12).forEach(n -> replaceOldest(queue, n));
            assertThat(tx.peek(queue, 3)).isNull();
            assertThat(tx.peek(queue, Long.MAX_VALUE)).isNull();
            return LongStream.range(0, tx.size(queue))
                    .mapToObj(position ->
                            Objects.requireNonNull(tx.peek(queue, position)).get(BODY))
                    .toList();
        });
        assertThat(bodies).containsExactly(body(2), body(3), body(4));
        assertThat(client.computeLong(
                        tx -> Objects.requireNonNull(tx.peek(queue, 2)).get(RANK)))
                .isEqualTo(11);
    }

    @Test
    void whatIsClearedOrDroppedMeanwhileIsReadAsItWas() {
        KeyedTable notes = store.keyedTable("notes", KeyType.LONG, NOTE);
        Index byRank = notes.index("by_rank", "rank");
        notes.clear(client);
        store.transact(tx -> {
            increment(tx, accounts, 0, 7);
            write(tx.upsert(notes, 1), 9);
        });
        client.view(tx -> {
            try (Client another = store.connect()) {
                notes.clear(another);
            }
            store.transact(writer -> write(writer.upsert(notes, 2), 8));
            store.drop("notes");
            store.drop("accounts");
            Table newer = store.table("accounts", ACCOUNT, ROWS);
            store.transact(writer -> increment(writer, newer, 0, ROWS));

            assertThat(sum(tx, accounts, 0, ROWS)).isEqualTo(7);
            assertThat(tx.find(notes, 2)).isNull();
            Scan scan = tx.scan(byRank);
            assertThat(scan.next()).isTrue();
            assertThat(scan.row().get(BODY)).isEqualTo(body(9));
            assertMisuse(() -> tx.row(newer, 0), "did not exist at this view's instant");
            return null;
        });
        assertMisuse(this::total, "dropped before");
    }

    @Test
    void whatIsAlteredOrResizedMeanwhileIsReadInTheShapeOfTheInstant() {
        Layout wider = Layout.parse("balance:long, updates:long, note:text");
        client.transact(tx -> increment(tx, accounts, 0, 7));
        for (int round = 0; round < 2; round++) {
            long rows = accounts.size();
            client.view(tx -> {
                store.alter("accounts", wider);
                store.resize("accounts", rows + 5);
                Table newest = store.table("accounts");
                store.transact(writer -> writer.row(accounts, rows + 1).set(UPDATES, 1));

                assertThat(List.of(tx.size(accounts), tx.size(newest))).containsOnly(rows);
                assertThat(tx.row(newest, 6).get(wider.longField("balance"))).isEqualTo(1);
                long[] seen = new long[2];
                for (TableCursor cursor = accounts.cursor(); cursor.next(tx); seen[0] = cursor.index() + 1) {
                    seen[1] += cursor.row().get(BALANCE);
                }
                return assertThat(seen).containsExactly(rows, 7);
            });
        }
    }

    @Test
    void everyWayToWriteThrowsAndChangesNothing() {
        KeyedTable notes = store.keyedTable("notes", KeyType.LONG, NOTE);
        Index byRank = notes.index("by_rank", "rank");
        RowQueue queue = store.queue("q", NOTE, 4);
        store.transact(tx -> {
            write(tx.upsert(notes, 1), 1);
            write(Objects.requireNonNull(tx.offer(queue)), 1);
        });
        long commits = store.counters().commits();
        List<Consumer<Transaction>> writes = List.of(
                tx -> tx.row(accounts, 0).add(BALANCE, 1),
                tx -> tx.upsert(notes, 1).set(BODY, body(2)),
                tx -> tx.upsert(notes, 2),
                tx -> tx.remove(notes, 1),
                tx -> tx.offer(queue),
                tx -> tx.poll(queue),
                tx -> Objects.requireNonNull(tx.peek(queue)).set(RANK, 2),
                tx -> {
                    Scan scan = tx.scan(byRank);
                    scan.next();
                    scan.remove();
                });
        client.view(tx -> {
            writes.forEach(write -> assertMisuse(() -> write.accept(tx), "only reads"));
            return assertThat(Objects.requireNonNull(tx.find(notes, 1)).get(BODY))
                    .isEqualTo(body(1));
        });
        assertThat(store.counters().commits()).isEqualTo(commits);
    }

    @Test
    void whatIsKeptPastTheEndThrowsUnlessItIsWhole() {
        KeyedTable notes = store.keyedTable("notes", KeyType.LONG, NOTE);
        Index byRank = notes.index("by_rank", "rank");
        store.transact(tx -> write(tx.upsert(notes, 1), 5));
        Row row = Objects.requireNonNull(client.view(tx -> tx.find(notes, 1)));
        Scan scan = client.view(tx -> tx.scan(byRank));
        Transaction ended = client.view(tx -> {
            tx.row(accounts, 0);
            return tx;
        });

        assertThat(row.get(RANK)).isEqualTo(5);
        assertMisuse(() -> row.get(BODY), "past the end of its view");
        assertMisuse(scan::next, "kept past the end");
        assertMisuse(() -> ended.row(accounts, 0), "has ended");
        assertMisuse(() -> client.compute(notes.cursor()::next), "Use Client.view");
        assertMisuse(() -> client.view(tx -> client.view(inner -> 0)), "nested");
    }

    @Test
    void aLongTransactionIsNotRunAgainForEachViewThatBegins() {
        int[] runs = {0};
        client.transact(tx -> {
            runs[0]++;
            increment(tx, accounts, 0, 10);
            store.view(view -> sum(view, accounts, 0, 10));
        });
        assertThat(runs[0]).isLessThanOrEqualTo(2);
        assertThat(total()).isEqualTo(10);
    }

    /** Opening a view writes its place, so the file does not stay the same. */
    private static void assertMisuse(ThrowingCallable call, String phrase) {
        assertThatIllegalStateException().isThrownBy(call).withMessageContaining(phrase);
    }

    private long total() {
        return store.view(tx -> sum(tx, accounts, 0, ROWS));
    }

    private void replaceOldest(RowQueue queue, long n) {
        store.transact(tx -> {
            tx.poll(queue);
            write(Objects.requireNonNull(tx.offer(queue)), n);
        });
    }

    private static void write(Row row, long n) {
        row.set(RANK, n);
        row.set(BODY, body(n));
    }

    private static String key(long n) {
        return n + "k".repeat((int) n % 70);
    }

    /** Some fit their cell, and some cross several blocks. */
    private static String body(long n) {
        return (n + ",").repeat(n % 100 == 9 ? 3_000 : 20 + (int) n % 50 * 4).repeat(n % 100 == 5 ? 5 : 1);
    }
}
