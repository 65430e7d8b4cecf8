package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.agrona.ExpandableArrayBuffer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;

/** Text and bytes without a capacity, wherever a row goes. */
class LongValuesTest extends LongValueFixture {
    /** Around the ends of the two kinds of cell, of a unit, of a short member, of a block and of a chunk. */
    private static final int[] LENGTHS = IntStream.of(1, 24, 60, 52 + 32, 384, 4032, 116_928, 300_000)
            .flatMap(edge -> IntStream.of(edge - 1, edge, edge + 1))
            .toArray();

    @BeforeEach
    void openStore() {
        open(StoreOptions.defaults());
    }

    @Test
    void valuesOfEveryLengthComeBackFromTablesKeyedTablesAndQueues() {
        Table table = store.table("table", BLOB, 2);
        RowQueue queue = store.queue("queue", PAGE, 2);
        Row page = PAGE.newRow();
        for (int length : LENGTHS) {
            byte[] bytes = bytes(length, length);
            page.set(TITLE, text(length));
            page.set(BODY, bytes);
            pages.put(client, "key", page);
            queue.offer(client, page);
            client.transact(tx -> tx.row(table, 1).set(DATA, bytes));

            assertThat(client.get(table, 1, DATA)).isEqualTo(bytes);
            for (Row copy : new Row[] {page, pages.get(client, "key"), queue.poll(client)}) {
                assertThat(copy.get(BODY)).isEqualTo(bytes);
                assertThat(copy.length(TITLE)).isEqualTo(length);
                assertThat(copy.get(TITLE)).isEqualTo(text(length));
                assertThat(copy.appendTo(TITLE, new StringBuilder("> ")).toString())
                        .isEqualTo("> " + text(length));
            }
        }
    }

    @Test
    void partOfAValueIsReadIntoTheCallersBuffer() {
        byte[] body = bytes(250_000, 1);
        put("key", "é", body);
        byte[] target = new byte[5002];
        for (int from : new int[] {0, 7, 19, 20, 21, 4000, 116_000, 116_941, 249_999, 250_000, 300_000}) {
            int count = client.compute(tx -> tx.find(pages, "key").read(BODY, from, target, 2, 5000));
            assertThat(count).isEqualTo(Math.max(0, Math.min(5000, body.length - from)));
            assertThat(ByteBuffer.wrap(target, 2, count))
                    .isEqualTo(ByteBuffer.wrap(body, Math.min(from, body.length), count));
        }
        Row copy = pages.get(client, "key");
        ByteBuffer direct = ByteBuffer.allocateDirect(10);
        assertThat(RowBuffers.read(copy, BODY, 15, direct)).isEqualTo(10);
        assertThat(direct.flip()).isEqualTo(ByteBuffer.wrap(body, 15, 10));
        assertThat(copy.read(TITLE, 1, target, 0, 9)).isEqualTo(1);
        assertThat(target[0]).isEqualTo("é".getBytes(StandardCharsets.UTF_8)[1]);
        assertThatThrownBy(() -> copy.read(BODY, -1, target, 0, 1)).isInstanceOf(IndexOutOfBoundsException.class);
    }

    @Test
    void aValueReaderCopiesOneFieldAndFollowsAClearAndAnAlter() {
        ValueReader reader = pages.valueReader(BODY);
        byte[] target = new byte[300_010];
        for (int length : LENGTHS) {
            put(text(length % 100), "", bytes(length, length));
            assertThat(reader.get(client, text(length % 100), target, 3)).isEqualTo(length);
            assertThat(ByteBuffer.wrap(target, 3, length)).isEqualTo(ByteBuffer.wrap(bytes(length, length)));
        }
        assertThat(reader.get(client, "absent", target, 0)).isEqualTo(ValueReader.ABSENT);
        assertThatThrownBy(() -> reader.get(client, text(1), target, 10)).isInstanceOf(IndexOutOfBoundsException.class);

        pages.clear(client);
        assertThat(reader.get(client, text(1), target, 0)).isEqualTo(ValueReader.ABSENT);
        put("key", "", bytes(500, 1));
        assertThat(Allocations.bytesPerCall(() -> reader.get(client, "key", target, 0)))
                .isZero();
        assertThat(Arrays.copyOf(target, 500)).isEqualTo(bytes(500, 1));
        store.alter("pages", Layout.parse("note:text, title:text, hits:long, body:bytes"));
        assertThat(reader.get(client, "key", target, 1)).isEqualTo(500);
        assertThat(reader.get(client, "key", target, 2)).isEqualTo(500);
        assertThat(Arrays.copyOfRange(target, 2, 502)).isEqualTo(bytes(500, 1));
        store.drop("pages");
        assertThatThrownBy(() -> reader.get(client, "key", target, 0)).hasMessageContaining("dropped");
    }

    @Test
    void keysOfEveryLengthAreFoundListedAndRemoved() {
        Map<String, Long> expected = new HashMap<>();
        for (int length : new int[] {0, 39, 40, 41, 88, 89, 1023}) {
            // These differ only in their last byte, or in their length.
            for (String key : new String[] {text(length), text(length) + "a", text(length) + "b"}) {
                expected.put(key, (long) expected.size());
                client.transact(tx -> tx.upsert(pages, key).set(HITS, expected.get(key)));
            }
        }
        Map<String, Long> listed = new HashMap<>();
        for (KeyedCursor cursor = pages.cursor(); cursor.next(client); ) {
            listed.put((String) cursor.key(), cursor.row().get(HITS));
        }
        assertThat(listed).isEqualTo(expected);
        assertThat(pages.asMap(String.class, row -> row.get(HITS), (row, hits) -> row.set(HITS, hits)))
                .isEqualTo(expected);
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();

        assertThat(pages.get(client, text(1023) + "c")).isNull();
        assertThatThrownBy(() -> pages.get(client, text(1025))).hasMessageContainingAll("1025 bytes", "up to 1024");
        expected.keySet().forEach(key -> assertThat(pages.remove(client, key)).isTrue());
        assertThat(pages.size(client)).isZero();
    }

    @Test
    void aTransactionSeesItsOwnValuesAndOneThatThrowsLeavesNone() {
        put("key", "first", bytes(5000, 1));
        assertThatThrownBy(() -> client.transact(tx -> {
                    tx.upsert(pages, "key").set(BODY, bytes(9000, 2));
                    tx.upsert(pages, text(100)).copyFrom(tx.find(pages, "key"));
                    assertThat(tx.find(pages, text(100)).get(BODY)).isEqualTo(bytes(9000, 2));
                    tx.remove(pages, "key");
                    throw new ArithmeticException();
                }))
                .isInstanceOf(ArithmeticException.class);
        assertThat(bodyOf("key")).isEqualTo(bytes(5000, 1));
        assertThat(pages.size(client)).isOne();
    }

    @Test
    void aRowThatIsSetManyTimesInOneAttemptTakesRoomOnlyOnce() {
        byte[] body = bytes(60_000, 1);
        client.transact(tx -> {
            for (int i = 0; i < 400; i++) {
                tx.upsert(pages, "key" + i % 10).set(BODY, body, 0, body.length - i * 100);
            }
        });
        assertThat(bodyOf("key9")).isEqualTo(Arrays.copyOf(body, body.length - 39_900));
        assertThat(bytesOf("pages")).isLessThan(1_000_000);
    }

    @Test
    void aPolledCopyKeepsItsValueWhileItsCellIsFilledAgain() {
        RowQueue queue = store.queue("queue", BLOB, 1);
        client.transact(tx -> tx.offer(queue).set(DATA, bytes(700, 0)));
        client.transact(tx -> {
            Row[] copies = new Row[4];
            for (int i = 0; i < copies.length; i++) {
                copies[i] = tx.poll(queue);
                tx.offer(queue).set(DATA, bytes(700, i + 1));
            }
            tx.peek(queue).set(DATA, bytes(900, 9));
            for (int i = 0; i < copies.length; i++) {
                assertThat(copies[i].get(DATA)).isEqualTo(bytes(700, i));
            }
        });
        assertThat(queue.poll(client).get(DATA)).isEqualTo(bytes(700, 4));
    }

    @Test
    void aValueThatIsReplacedUnderAReaderRunsItAgain() {
        put("key", "", bytes(100_000, 0));
        AtomicInteger attempts = new AtomicInteger();
        byte[] read = store.compute(tx -> {
            Row page = tx.find(pages, "key");
            if (attempts.incrementAndGet() == 1) {
                IntStream.rangeClosed(1, 9).forEach(seed -> put("key", "", bytes(100_000, seed)));
            }
            return page.get(BODY);
        });
        assertThat(attempts).hasValue(2);
        assertThat(read).isEqualTo(bytes(100_000, 9));
    }

    @Test
    void aTransactionOnManyValuesCommitsBesideAWriterOfOtherKeys() {
        IntStream.range(0, 60).forEach(key -> put("key" + key, "", bytes(500, key)));
        AtomicInteger attempts = new AtomicInteger();
        store.transact(tx -> {
            attempts.incrementAndGet();
            IntStream.range(1, 60).forEach(key -> tx.find(pages, "key" + key).set(BODY, bytes(600, key)));
            put("key0", "", bytes(700, 0));
        });
        assertThat(attempts).hasValue(1);
        assertThat(bodyOf("key59")).isEqualTo(bytes(600, 59));
        assertThat(bodyOf("key0")).isEqualTo(bytes(700, 0));
    }

    @Test
    void mapViewsCompareLongValuesByContent() {
        ConcurrentMap<String, String> titles =
                pages.asMap(String.class, row -> row.get(TITLE), (row, title) -> row.set(TITLE, title));
        String title = text(5000);
        titles.put("key", title + "a");
        assertThat(titles.replace("key", title + "b", "lost")).isFalse();
        assertThat(titles.replace("key", title + "a", title + "b")).isTrue();
        assertThat(titles.merge("key", "c", String::concat)).isEqualTo(title + "bc");
        assertThat(titles).containsExactly(Map.entry("key", title + "bc"));
        assertThat(titles.remove("key", title + "bc")).isTrue();
    }

    @Test
    @DisabledIfSystemProperty(
            named = "expected.access",
            matches = "VAR_HANDLE",
            disabledReason = "Agrona's buffers need a JVM flag")
    void wholeRowsPassThroughBuffers() {
        put("key", text(1001), bytes(3003, 1));
        ExpandableArrayBuffer buffer = new ExpandableArrayBuffer();
        int size = client.compute(tx -> RowBuffers.get(tx.find(pages, "key"), buffer, 8));
        assertThat(size).isEqualTo(64 + 1008 + 3008).isEqualTo(RowBuffers.size(PAGE, buffer, 8));

        client.transact(tx -> RowBuffers.set(tx.upsert(pages, "copy"), buffer, 8, size));
        Row copy = PAGE.newRow();
        RowBuffers.set(copy, ByteBuffer.wrap(buffer.byteArray(), 8, size));
        assertThat(copy).hasToString(pages.get(client, "copy").toString());
        assertThat(copy.get(TITLE)).isEqualTo(text(1001));
        assertThat(copy.get(BODY)).isEqualTo(bytes(3003, 1));

        assertThatThrownBy(() -> RowBuffers.size(PAGE)).hasMessageContaining("differ in size");
        assertThatThrownBy(() -> RowBuffers.set(copy, buffer, 8, size - 8)).hasMessageContaining("takes " + size);
        buffer.putByte(8 + 500, (byte) 0xFF);
        assertThatThrownBy(() -> RowBuffers.set(copy, buffer, 8, size)).hasMessageContaining("not UTF-8");
        assertThat(copy.get(TITLE)).isEqualTo(text(1001));
    }

    @Test
    void aNullFreesItsValue() {
        Layout layout = Layout.builder().textField("note").nullable().build();
        TextField note = layout.textField("note");
        Table table = store.table("notes", layout, 1);
        client.transact(tx -> tx.row(table, 0).set(note, text(500)));
        client.transact(tx -> tx.row(table, 0).setNull(note));
        assertThat(client.computeBoolean(tx -> tx.row(table, 0).isNull(note))).isTrue();
        assertThat(layout).hasToString("note:text?");

        KeyedTable notes = store.keyedTable("keyed", KeyType.LONG, layout);
        notes.put(client, 1, layout.newRow());
        assertThat(notes.valueReader(note).get(client, 1, new byte[0], 0)).isEqualTo(ValueReader.ABSENT);
    }

    @Test
    void refusalsNameTheLimitAndChangeNothing() {
        put("key", text(100), bytes(100, 1));
        client.transact(tx -> {
            Row page = tx.find(pages, "key");
            assertThatThrownBy(() -> page.set(BODY, new byte[(64 << 20) + 1])).hasMessageContaining("64 MiB");
            assertThatThrownBy(() -> page.set(TITLE, text(9000) + "\uD800")).hasMessageContaining("surrogate");
        });
        assertThat(pages.get(client, "key").get(TITLE)).isEqualTo(text(100));
        assertThat(bodyOf("key")).isEqualTo(bytes(100, 1));
        assertThatThrownBy(() -> store.register("register", PAGE)).hasMessageContainingAll("register", "capacity");
        assertThatThrownBy(() -> KeyType.parse("a:text, b:int")).hasMessageContaining("a:text(32)");
    }

    @Test
    void aReadOnlyOpenerReadsValuesThatAreAddedLater() {
        Store reader = openAnother(path, StoreOptions.defaults().readOnly(true));
        KeyedTable seen = reader.keyedTable("pages");
        put(text(200), "", bytes(3_000_000, 1));
        assertThat(seen.get(reader.connect(), text(200)).get(BODY)).isEqualTo(bytes(3_000_000, 1));
        assertThatThrownBy(() -> reader.transact(tx -> tx.find(seen, text(200)).set(BODY, bytes(100, 1))))
                .hasMessageContaining("read-only");
    }

    @Test
    void readsAndWritesAllocateNothing() {
        byte[] body = bytes(3000, 1);
        String key = text(100);
        String title = text(300);
        StringBuilder text = new StringBuilder();
        Row page = PAGE.newRow();
        page.set(BODY, body);
        Runnable work = () -> {
            pages.put(client, key, page);
            pages.get(client, key);
            client.transact((tx, self) -> tx.find(self.pages, "key").set(TITLE, "short"), this);
        };
        Consumer<Transaction> function = tx -> {
            Row row = tx.upsert(pages, "key");
            row.set(BODY, body);
            row.get(BODY, body, 0);
            row.set(TITLE, title);
            text.setLength(0);
            row.appendTo(TITLE, text);
        };
        assertThat(Allocations.bytesPerCall(() -> client.transact(function))).isZero();
        assertThat(Allocations.bytesPerCall(work)).isZero();
    }
}
