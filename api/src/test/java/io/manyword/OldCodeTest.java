package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Handles with an earlier layout, whether they were made before the alters or after. */
class OldCodeTest extends ShapeFixture {
    private static final Layout OLD = Layout.parse("qty:int, price:decimal(2), note:text(4), id:long");
    private static final IntField QTY = OLD.intField("qty");
    private static final DecimalField PRICE = OLD.decimalField("price");
    private static final TextField NOTE = OLD.textField("note");
    private static final LongField ID = OLD.longField("id");
    private static final Layout BETWEEN = Layout.parse("venue:int, qty:long, price:decimal(2), note:text(4), id:long");
    private static final Layout NEW = Layout.parse("id:long, note:text?, price:decimal(3), shares:long, venue:int");
    private static final IntField VENUE = NEW.intField("venue");

    private Store store;
    private Client client;

    @BeforeEach
    void connect() {
        store = open(PLAIN);
        client = store.connect();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyWayOfWritingLeavesNewFieldsAlone(boolean joinsLate) {
        KeyedTable early = store.keyedTable("t", KeyType.LONG, OLD);
        alterTwice("t");
        KeyedTable old = joinsLate ? store.keyedTable("t", KeyType.LONG, OLD) : early;
        KeyedTable fresh = store.keyedTable("t");
        Map<Long, Integer> map = old.asMap(Long.class, row -> row.get(QTY), (row, qty) -> row.set(QTY, qty));
        Row whole = OLD.newRow();
        whole.set(PRICE, new BigDecimal("1.25"));
        ByteBuffer bytes = ByteBuffer.allocate(RowBuffers.size(OLD));
        RowBuffers.get(whole, bytes);
        client.transact(tx ->
                LongStream.range(1, 6).forEach(key -> tx.upsert(fresh, key).set(VENUE, 9)));

        client.transact(tx -> {
            tx.upsert(old, 1).add(QTY, 3);
            tx.upsert(old, 1).set(NOTE, "abcd");
            assertThat(tx.upsert(fresh, 1).get(NEW.longField("shares"))).isEqualTo(3);
            assertThat(tx.upsert(old, 1).layout()).isEqualTo(OLD);
            RowBuffers.set(tx.upsert(old, 4), bytes.rewind());
            tx.upsert(old, 6).add(ID, 60);
        });
        old.put(client, 2, whole);
        map.put(6L, 1);
        map.merge(1L, 4, Integer::sum);
        old.put(client, 5, old.get(client, 2));
        old.put(client, 7, whole);

        assertThat(LongStream.of(1, 2, 4, 5, 6, 7)
                        .mapToObj(key -> fresh.get(client, key).toString()))
                .containsExactly(
                        "{id=0, note=, price=0.000, shares=7, venue=9}",
                        "{id=0, note=, price=1.250, shares=0, venue=9}",
                        "{id=0, note=, price=1.250, shares=0, venue=9}",
                        "{id=0, note=, price=1.250, shares=0, venue=9}",
                        "{id=0, note=, price=0.000, shares=1, venue=5}",
                        "{id=0, note=, price=1.250, shares=0, venue=5}");
        assertThat(map.get(1L)).isEqualTo(7);
        assertThat(old.get(client, 1, ID, -1)).isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void valueThatDoesNotFitThrowsOnlyWhenItIsRead(boolean joinsLate) {
        Table early = store.table("t", OLD, 2);
        alterTwice("t");
        store.resize("t", 3);
        Table old = joinsLate ? open(READ_ONLY).table("t", OLD, 2) : early;
        Client reader = old.store.connect();
        client.transact(tx -> {
            Row row = tx.row(store.table("t"), 0);
            row.set(NEW.longField("shares"), 1L << 31);
            row.setUnscaled(NEW.decimalField("price"), 1234);
            row.set(NEW.textField("note"), "abcde");
            row.set(NEW.longField("id"), 8);
        });

        assertRefused(MismatchException.class, () -> reader.get(old, 0, QTY), "2147483648", "qty:int");
        assertRefused(MismatchException.class, () -> reader.get(old, 0, PRICE), "1.234");
        assertRefused(MismatchException.class, () -> reader.get(old, 0, NOTE), "5 bytes");
        assertRefused(MismatchException.class, () -> reader.get(old, 2, NOTE), "null");
        assertRefused(
                MismatchException.class,
                () -> reader.transact(tx -> OLD.newRow().copyFrom(tx.row(old, 0))),
                "cannot hold");
        assertThat(reader.get(old, 0, ID)).isEqualTo(8);
        assertThat(reader.get(old, 1, NOTE)).isEmpty();
        assertThat(old.size()).isEqualTo(3);
        assertThat(client.compareAndSet(new MultiCas().add(early, 0, ID, 8, 9))).isTrue();
        client.transact(tx -> tx.row(early, 0).set(QTY, -4));
        assertThat(reader.get(old, 0, QTY)).isEqualTo(-4);
        assertRefused(
                IllegalArgumentException.class,
                () -> client.transact(tx -> tx.row(early, 0).set(NOTE, "abcde")),
                "text(4)");
    }

    @Test
    void removedFieldThrowsEvenIfItsNameComesBack() {
        RowQueue old = store.queue("q", OLD, 4);
        Row job = OLD.newRow();
        job.set(QTY, 1);
        job.set(ID, 2);
        old.offer(client, job);
        store.alter(
                "q",
                Layout.parse("qty:int, price:decimal(2), note:text(4)"),
                AlterOptions.defaults().remove("id"));
        store.alter("q", OLD);

        assertRefused(MismatchException.class, () -> old.offer(client, job), "id:long");
        Row taken = old.poll(client);
        assertThat(taken.get(QTY)).isEqualTo(1);
        assertRefused(MismatchException.class, () -> taken.get(ID), "id:long");
        assertThat(old.offer(client, taken)).isTrue();
        assertThat(store.queue("q").poll(client)).hasToString("{qty=1, price=0.00, note=, id=0}");
    }

    @Test
    void mapThrowsOnlyIfItUsesAFieldThatItCannotRead() {
        KeyedTable old = store.keyedTable("t", KeyType.LONG, OLD);
        Map<Long, Integer> quantities =
                old.index("byKey", "key").asMap(Long.class, row -> row.get(QTY), (row, qty) -> row.set(QTY, qty));
        Map<Long, Long> ids = old.asMap(Long.class, row -> row.get(ID), (row, id) -> row.set(ID, id));
        Map<Long, String> notes = old.asMap(Long.class, row -> row.get(NOTE), (row, note) -> row.set(NOTE, note));
        quantities.put(1L, 5);
        Layout altered = Layout.parse("qty:long, price:decimal(2), note:text");
        store.alter("t", altered, AlterOptions.defaults().remove("id"));
        client.transact(tx -> tx.upsert(store.keyedTable("t"), 1).set(altered.textField("note"), "too long"));

        assertRefused(MismatchException.class, () -> ids.forEach((key, id) -> {}), "id:long");
        assertRefused(MismatchException.class, () -> ids.compute(1L, (key, id) -> id), "id:long");
        assertRefused(MismatchException.class, () -> notes.forEach((key, note) -> {}), "8 bytes");
        assertThat(quantities).containsExactly(Map.entry(1L, 5));
        assertThat(quantities.merge(1L, 2, Integer::sum)).isEqualTo(7);
        quantities.replaceAll((key, qty) -> qty + 1);
        assertThat(quantities.get(1L)).isEqualTo(8);
    }

    @Test
    void scansAndCursorsGoOnAcrossTheSwitch() {
        KeyedTable old = store.keyedTable("t", KeyType.LONG, OLD);
        Index index = old.index("book", "note, price desc, qty");
        client.transact(tx -> LongStream.range(0, 40).forEach(key -> {
            tx.upsert(old, key).setUnscaled(PRICE, key);
            tx.upsert(old, key).set(NOTE, key < 30 ? "a" : "b");
        }));
        IndexCursor ordered = index.cursor().prefix("a").fromUnscaled(25).to(0.055);
        KeyedCursor unordered = old.cursor();
        List<Long> inOrder = new ArrayList<>();
        List<Long> all = new ArrayList<>();

        for (int step = 0; unordered.next(client); step++) {
            all.add(unordered.row().getUnscaled(PRICE));
            if (ordered.next(client)) {
                inOrder.add(ordered.row().getUnscaled(PRICE));
            }
            if (step == 5) {
                alterTwice("t");
            }
        }

        assertThat(all)
                .containsExactlyInAnyOrderElementsOf(
                        LongStream.range(0, 40).boxed().toList());
        assertThat(inOrder)
                .containsExactlyElementsOf(
                        LongStream.range(0, 20).map(i -> 25 - i).boxed().toList());
        Index joined = store.keyedTable("t", KeyType.LONG, OLD).index("book", "note, price desc, qty");
        assertThat(joined.fields()).isEqualTo(index.fields());
        for (Index either : List.of(index, joined)) {
            client.transact(tx -> {
                Scan scan = tx.scan(either).prefix("b").prefixUnscaled(33);
                assertThat(scan.next()).isTrue();
                assertThat(scan.getUnscaled(PRICE)).isEqualTo(33);
                assertThat(scan.row().add(QTY, 1)).isEqualTo(scan.get(QTY) + 1);
            });
        }
        old.index("byQty", "qty");
        assertThat(store.keyedTable("t").index("byQty").fields()).isEqualTo("shares");
    }

    @Test
    void oldHandlesAllocateNothing() {
        KeyedTable old = store.keyedTable("t", KeyType.LONG, OLD);
        Table table = store.table("table", OLD, 1);
        alterTwice("t");
        alterTwice("table");
        Row whole = OLD.newRow();
        BiConsumer<Transaction, KeyedTable> write = (tx, keyed) -> {
            tx.upsert(keyed, 1).add(QTY, 1);
            tx.row(table, 0).set(NOTE, "abc");
        };

        long bytes = Allocations.bytesPerCall(() -> {
            client.transact(write, old);
            old.put(client, 2, whole);
            old.get(client, 1).get(QTY);
            client.get(table, 0, ID);
        });

        assertThat(bytes).isZero();
    }

    @Test
    void viewReadsTheShapeOfItsInstant() {
        Table old = store.table("t", OLD, 1);
        client.transact(tx -> tx.row(old, 0).set(QTY, 1));

        String before = client.view(tx -> {
            alterTwice("t");
            store.transact(writer -> writer.row(old, 0).set(QTY, 2));
            return tx.row(old, 0).get(QTY) + " " + tx.row(store.table("t"), 0).get(NEW.longField("shares"));
        });
        int after = client.view(tx -> tx.row(store.table("t", OLD, 1), 0).get(QTY));

        assertThat(before).isEqualTo("1 1");
        assertThat(after).isEqualTo(2);
    }

    private void alterTwice(String name) {
        store.alter(name, BETWEEN, AlterOptions.defaults().defaultValue("venue", 5));
        store.alter(name, NEW, AlterOptions.defaults().rename("qty", "shares"));
    }
}
