package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.storage.catalog.Catalog;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What alter, resize and rename do to the stored rows, and what they refuse. */
class AlterTest extends ShapeFixture {
    private static final AlterOptions OPTIONS = AlterOptions.defaults();
    private static final Layout FIRST = Layout.parse("qty:int, price:decimal(2), note:text(8), old:boolean");
    private static final Layout SECOND =
            Layout.parse("venue:text, price:decimal(4)?, shares:long, note:text, fee:double?, flags:int");
    private static final AlterOptions TO_SECOND =
            OPTIONS.rename("qty", "shares").remove("old").defaultValue("venue", "X".repeat(100));

    @Test
    void everyKindGetsTheNewLayout() {
        Store store = open(PLAIN);
        Table table = store.table("table", FIRST, 200);
        KeyedTable keyed = store.keyedTable("keyed", KeyType.text(), FIRST);
        keyed.uniqueIndex("byPrice", "price desc, qty, note");
        RowQueue queue = store.queue("queue", FIRST, 150);
        store.transact(tx -> {
            for (int i = 0; i < 200; i++) {
                fill(tx.row(table, i), i);
                fill(tx.upsert(keyed, "k".repeat(i + 1)), i);
                if (i >= 150) {
                    tx.poll(queue);
                }
                fill(tx.offer(queue), i);
            }
        });

        for (String name : List.of("table", "keyed", "queue")) {
            assertThat(store.alter(name, SECOND, TO_SECOND)).isTrue();
            assertThat(store.alter(name, SECOND, TO_SECOND)).isFalse();
        }
        assertThat(store.resize("queue", 170)).isTrue();

        assertThat(store.keyedTable("keyed").index("byPrice").fields()).isEqualTo("price desc, shares, note");
        store.transact(tx -> {
            Scan scan = tx.scan(store.keyedTable("keyed").index("byPrice")).reversed();
            for (int i = 0; i < 200; i++) {
                String expected = "{venue=" + "X".repeat(100) + ", price=" + BigDecimal.valueOf(100L * i, 4)
                        + ", shares=" + -i + ", note=n" + i + ", fee=null, flags=0}";
                assertThat(tx.row(store.table("table"), i)).hasToString(expected);
                assertThat(tx.find(store.keyedTable("keyed"), "k".repeat(i + 1)))
                        .hasToString(expected);
                assertThat(scan.next()).isTrue();
                assertThat(scan.row()).hasToString(expected);
                if (i >= 50) {
                    assertThat(tx.poll(store.queue("queue"))).hasToString(expected);
                }
            }
        });
        assertThat(Store.verify(path, PLAIN)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "long|3000000000|int|3000000000",
                "decimal(2)|1.25|decimal(1)|1.25",
                "decimal(2)|1.25|long|1.25",
                "long|92233720368547759|decimal(2)|92233720368547759",
                "text|abcde|text(4)|5 bytes",
                "int?||int|null"
            })
    void valueThatWouldBeLostIsNamed(String from, String value, String to, String shown) {
        Store store = open(PLAIN);
        Layout layout = Layout.parse("a:" + from);
        Field field = layout.field("a");
        KeyedTable table = store.keyedTable("t", KeyType.LONG, layout);
        store.transact(tx -> tx.upsert(table, 17)
                .setObject(
                        field,
                        field instanceof LongField
                                ? Long.valueOf(value)
                                : field instanceof DecimalField ? new BigDecimal(value) : value));

        for (AlterOptions options : List.of(OPTIONS.dryRun(true), OPTIONS)) {
            assertRefused(
                    MismatchException.class,
                    () -> store.alter("t", Layout.parse("a:" + to), options),
                    "the key 17 has " + shown + " in a:" + from);
        }

        assertThat(store.keyedTable("t").layout()).isEqualTo(layout);
        store.transact(tx -> tx.remove(table, 17));
        assertThat(store.alter("t", Layout.parse("a:" + to))).isTrue();
    }

    @Test
    void mistakesAreRefusedWithARemedy() {
        Store store = open(PLAIN);
        store.keyedTable("t", KeyType.LONG, FIRST).index("byNote", "note");
        store.table("table", FIRST, 5);
        store.register("register", FIRST);
        Layout shorter = Layout.parse("qty:int, price:decimal(2), old:boolean");

        assertRefused(MismatchException.class, () -> store.alter("t", shorter), "note:text(8)", "AlterOptions.remove");
        assertRefused(MismatchException.class, () -> store.alter("t", shorter, OPTIONS.remove("note")), "byNote");
        assertRefused(
                MismatchException.class,
                () -> store.alter("t", Layout.parse("qty:double, price:decimal(2), note:text(8), old:boolean")),
                "qty:int",
                "qty:double");
        assertRefused(MismatchException.class, () -> store.alter("t", SECOND, TO_SECOND.rename("x", "fee")), "\"x\"");
        assertRefused(
                IllegalArgumentException.class,
                () -> store.alter("t", SECOND, OPTIONS.defaultValue("flags", 1.5)),
                "flags");
        assertRefused(MismatchException.class, () -> store.alter("t", FIRST, OPTIONS.remove("old")), "already");
        assertRefused(MismatchException.class, () -> store.alter("register", SECOND), "register");
        assertRefused(NoSuchElementException.class, () -> store.alter("none", SECOND), "none");
        assertRefused(MismatchException.class, () -> store.resize("t", 9), "grows by itself");
        assertRefused(MismatchException.class, () -> store.resize("table", 4), "shrink");
        assertRefused(IllegalArgumentException.class, () -> store.resize("table", Long.MAX_VALUE), "1 TiB");
        assertRefused(MismatchException.class, () -> store.rename("t", "table"), "already");
        assertRefused(MismatchException.class, () -> store.table("table", SECOND, 5), "Store.alter");
        assertRefused(MismatchException.class, () -> store.table("table", FIRST, 6), "Store.resize");

        Store reader = open(READ_ONLY);
        assertThat(reader.alter("t", SECOND, TO_SECOND.dryRun(true))).isTrue();
        assertRefused(IllegalStateException.class, () -> reader.alter("t", SECOND, TO_SECOND), "read-only");
        assertThat(store.keyedTable("t").layout()).isEqualTo(FIRST);
    }

    @Test
    void olderProgramThatRepeatsItsAlterUndoesNothing() {
        Store store = open(PLAIN);
        store.table("t", Layout.parse("a:int"), 1);
        Layout second = Layout.parse("a:int, b:int");
        Layout third = Layout.parse("a:int, b:long");
        store.alter("t", second);
        store.alter("t", third);
        store.resize("t", 2);
        store.resize("t", 3);

        assertThat(store.alter("t", second)).isFalse();
        assertThat(store.resize("t", 2)).isFalse();
        assertThat(store.table("t").layout()).isEqualTo(third);
        assertThat(store.alter("t", second, OPTIONS.revert(true))).isTrue();
        assertThat(store.table("t").layout()).isEqualTo(second);
    }

    @Test
    void writerWhoseValueDoesNotFitCommitsAndTheAlterIsRefused() {
        Store store = open(journaled);
        Layout wide = Layout.parse("a:long");
        Table table = store.table("t", wide, 100);
        Store writer = open(journaled);
        Table theirs = writer.table("t");

        assertRefused(
                MismatchException.class,
                () -> store.alter(
                        "t",
                        Layout.parse("a:int"),
                        OPTIONS.onProgress(
                                share -> writer.transact(tx -> tx.row(theirs, 0).set(wide.longField("a"), 1L << 40)))),
                "row 0 has 1099511627776");

        assertThat(store.connect().get(table, 0, wide.longField("a"))).isEqualTo(1L << 40);
        assertThat(changesOf(store)).containsExactly("CREATED t", "PUT t 0 {a=1099511627776}");
        assertThat(Store.verify(path, journaled)).isEmpty();
    }

    @Test
    void commitThatIsTooLargeForBothShapesStands() {
        Store store = open(PLAIN);
        Layout before = Layout.parse("a:long");
        LongField a = before.longField("a");
        Table table = store.table("t", before, 132_000);
        AlterOptions writingAll = OPTIONS.onProgress(share -> {
            if (share == 1) {
                store.transact(tx -> LongStream.range(0, table.size())
                        .forEach(i -> tx.row(table, i).set(a, 1)));
            }
        });

        assertRefused(
                StoreFullException.class,
                () -> store.alter("t", Layout.parse("a:long, b:int"), writingAll),
                "too large");

        assertThat(store.connect().get(table, 131_999, a)).isOne();
        assertThat(store.table("t").layout()).isEqualTo(before);
    }

    @Test
    void writersGiveUpAnAlterThatStandsStillAndItStartsAgain() {
        Store store = open(PLAIN);
        Table table = store.table("t", FIRST, 50);
        Catalog catalog = store.contents.catalog;
        List<Integer> openAfterACommit = new ArrayList<>();

        store.alter("t", SECOND, TO_SECOND.onProgress(share -> {
            if (openAfterACommit.size() < 2) {
                try (Client writer = store.connect()) {
                    long silence = openAfterACommit.isEmpty() ? 0 : 60_000;
                    catalog.successions.beat(catalog.openSuccessions().get(0), System.currentTimeMillis() - silence);
                    writer.transact(tx -> tx.row(table, 0).add(FIRST.intField("qty"), 1));
                }
                openAfterACommit.add(catalog.openSuccessions().size());
            }
        }));

        assertThat(openAfterACommit).containsExactly(1, 0);
        assertThat(store.connect().get(store.table("t"), 0, SECOND.longField("shares")))
                .isEqualTo(2);
    }

    @Test
    void commitsAndNewIndexesDuringTheCopyAreKept() {
        Store store = open(PLAIN);
        Layout before = Layout.parse("n:int, body:text");
        Layout after = Layout.parse("body:text, extra:text, n:long");
        Store other = open(PLAIN);
        KeyedTable theirs = other.keyedTable("t", KeyType.LONG, before);
        theirs.uniqueIndex("byN", "n");
        other.transact(tx ->
                LongStream.range(0, 300).forEach(key -> tx.upsert(theirs, key).set(before.intField("n"), (int) key)));
        List<Double> shares = new ArrayList<>();

        store.alter("t", after, OPTIONS.onProgress(share -> {
            int round = shares.size();
            shares.add(share);
            if (round == 8) {
                theirs.index("late", "n desc");
            }
            other.transact(tx -> {
                tx.remove(theirs, round);
                tx.upsert(theirs, 1000 + round).set(before.intField("n"), 1000 + round);
                for (long key = 200; key < 300; key++) {
                    tx.upsert(theirs, key).set(before.textField("body"), "r".repeat(50 * round));
                }
            });
        }));

        int rounds = shares.size();
        assertThat(shares).endsWith(1.0);
        KeyedTable table = store.keyedTable("t", KeyType.LONG, after);
        Client client = store.connect();
        assertThat(keysOf(table.index("byN"), client))
                .containsExactlyElementsOf(
                        LongStream.concat(LongStream.range(rounds, 300), LongStream.range(1000, 1000 + rounds))
                                .boxed()
                                .toList());
        assertThat(keysOf(table.index("late"), client)).hasSize(300);
        assertThat(table.get(client, 250).get(after.textField("body"))).hasSize(50 * (rounds - 1));
        assertThat(Store.verify(path, PLAIN)).isEmpty();
    }

    @Test
    void renameKeepsHandlesOfEveryKindAndFreesTheName() {
        Store store = open(PLAIN);
        Store other = open(PLAIN);
        Client client = other.connect();
        KeyedTable orders = other.keyedTable("orders", KeyType.LONG, FIRST);
        Index byQty = orders.index("byQty", "qty");
        Register register = other.register("register", FIRST);
        client.transact(tx -> fill(tx.upsert(orders, 1), 1));

        assertThat(store.rename("orders", "archive")).isTrue();
        assertThat(store.rename("orders", "archive")).isFalse();
        assertThat(store.rename("register", "latest")).isTrue();
        KeyedTable fresh = store.keyedTable("orders", KeyType.LONG, SECOND);
        fresh.index("byQty", "shares");
        client.transact(tx -> fill(tx.upsert(orders, 2), 2));

        assertThat(orders.name()).isEqualTo("archive");
        assertThat(register.read(client)).isNotNull();
        assertThat(register.name()).isEqualTo("latest");
        assertThat(keysOf(byQty, client)).containsExactly(2L, 1L);
        assertThat(store.objects()).extracting(ObjectInfo::name).containsExactly("archive", "latest", "orders");
        assertThat(store.drop("orders")).isTrue();
        assertThat(keysOf(store.keyedTable("archive").index("byQty"), store.connect()))
                .containsExactly(2L, 1L);
    }

    @Test
    void feedSnapshotRestoreAndRecoveryCarryTheChanges() throws IOException {
        Layout before = Layout.parse("a:int");
        Layout after = Layout.parse("b:long, a:long");
        Path snapshot = top.resolve("snapshot.mw");
        Path restored = top.resolve("restored.mw");
        AtomicBoolean written = new AtomicBoolean();
        try (Store store = open(journaled)) {
            KeyedTable old = store.keyedTable("t", KeyType.LONG, before);
            old.index("byA", "a");
            store.table("table", before, 1);
            store.transact(tx -> tx.upsert(old, 1).set(before.intField("a"), 1));
            store.alter("t", after, OPTIONS.defaultValue("b", 7).onProgress(share -> {
                if (share == 1 && !written.getAndSet(true)) {
                    store.transact(tx -> tx.upsert(old, 2).set(before.intField("a"), 2));
                    store.snapshot(top.resolve("meanwhile.mw"));
                    assertThat(Store.verify(path, journaled)).isEmpty();
                }
            }));
            store.rename("t", "u");
            store.transact(tx -> tx.upsert(old, 3).set(before.intField("a"), 3));
            store.resize("table", 2);
            store.snapshot(snapshot);

            assertThat(changesOf(store))
                    .containsExactly(
                            "CREATED t",
                            "CREATED table",
                            "PUT t 1 {a=1}",
                            "PUT t 2 {a=2}",
                            "ALTERED t b:long, a:long",
                            "RENAMED t u",
                            "PUT u 3 {b=7, a=3}",
                            "RESIZED table 2");
        }
        Store.restore(path, restored, PLAIN);
        Files.delete(path);

        for (Store copy : List.of(open(journaled), Store.open(snapshot), Store.open(restored))) {
            try (copy) {
                KeyedTable old = copy.keyedTable("u", KeyType.LONG, before);
                assertThat(keysOf(old.index("byA", "a"), copy.connect())).containsExactly(1L, 2L, 3L);
                assertThat(copy.keyedTable("u").get(copy.connect(), 2)).hasToString("{b=7, a=2}");
                assertThat(copy.table("table", before, 1).size()).isEqualTo(2);
                assertThat(copy.rename("t", "u")).isFalse();
            }
        }
        try (Store meanwhile = Store.open(top.resolve("meanwhile.mw"))) {
            assertThat(meanwhile.keyedTable("t").get(meanwhile.connect(), 2)).hasToString("{a=2}");
        }
    }

    @Test
    void oldShapesSpaceIsReused() {
        Store store = open(PLAIN);
        store.table("t", Layout.parse("a:long, b:long"), 60_000);
        List<Long> sizes = new ArrayList<>();

        for (int round = 0; round < 6; round++) {
            assertThat(store.alter("t", Layout.parse(round % 2 == 0 ? "b:long, a:long" : "a:long, b:long")))
                    .isTrue();
            sizes.add(store.status().fileBytes());
        }

        assertThat(sizes.get(5)).isLessThanOrEqualTo(sizes.get(0) * 3 / 2);
    }

    private static void fill(Row row, int number) {
        row.set(FIRST.intField("qty"), -number);
        row.setUnscaled(FIRST.decimalField("price"), number);
        row.set(FIRST.textField("note"), "n" + number);
        row.set(FIRST.booleanField("old"), true);
    }
}
