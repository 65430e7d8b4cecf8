package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Several fields without a capacity share the room in their row, and one run of bytes outside it. */
class BundleTest extends LongValueFixture {
    private static final int KEYS = 6;
    private static final int[] LENGTHS = {0, 0, 1, 3, 7, 8, 9, 20, 30, 70, 384, 385, 900, 5000};

    private final SplittableRandom random = new SplittableRandom(1);
    private Layout layout;
    private List<TextField> fields;
    private KeyedTable table;

    /** By key and field. */
    private String[][] expected;

    /** With nine fields, references lie in the row, outside it and across its end. With sixty, so do the lengths. */
    @ParameterizedTest
    @ValueSource(ints = {2, 9, 60})
    void everyWayToARowAgreesWithWhatWasSet(int count) throws IOException {
        create(count, journaled());
        Index index = table.index("byFirst", "t0(1000)");
        ValueReader reader = table.valueReader(fields.get(1));
        byte[] buffer = new byte[5000];
        try (ChangeFeed feed = store.changes(FeedOptions.defaults().beforeDurable())) {
            for (int step = 0; step < (count < 60 ? 150 : 20); step++) {
                int key = random.nextInt(KEYS);
                String[] before = expected[key].clone();
                change(key);
                assertThat(textsOf(table.get(client, key))).containsExactly(expected[key]);
                assertThat(new String(buffer, 0, reader.get(client, key, buffer, 0), StandardCharsets.UTF_8))
                        .isEqualTo(expected[key][1]);
                assertThat(feed.poll(change -> assertShown(change, before, expected[key])))
                        .isOne();
                assertThat(textsOf(throughBytes(key))).containsExactly(expected[key]);
            }
        }
        assertThat(client.<List<String>>compute(tx -> {
                    List<String> found = new ArrayList<>();
                    for (Scan scan = tx.scan(index); scan.next(); ) {
                        found.add(scan.row().get(fields.get(0)));
                    }
                    return found;
                }))
                .containsExactlyElementsOf(
                        Arrays.stream(expected).map(row -> row[0]).sorted().toList());
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();

        Path snapshot = directory.resolve("snapshot.mw");
        store.snapshot(snapshot);
        store.close();
        Files.delete(path);
        assertHolds(openAnother(path, journaled()), layout);
        assertHolds(openAnother(snapshot, StoreOptions.defaults()), layout);
        assertThat(Store.verify(snapshot, StoreOptions.defaults())).isEmpty();
    }

    @Test
    void anAlterMovesValuesIntoAndOutOfABundle() {
        create(5, StoreOptions.defaults());
        for (int step = 0; step < 30; step++) {
            change(random.nextInt(KEYS));
        }
        Layout wider = Layout.parse(layout + ", more:bytes?");
        store.alter("wide", wider);
        for (int step = 0; step < 30; step++) {
            change(random.nextInt(KEYS));
        }
        assertHolds(store, wider);

        Layout narrow = Layout.parse("t0:text, t1:text(5000), t2:text(5000), t3:text(5000), t4:text(5000), n:int");
        store.alter("wide", narrow, AlterOptions.defaults().remove("more"));
        assertHolds(store, narrow);
        store.alter("wide", layout);
        assertHolds(store, layout);
    }

    @Test
    void lengthsThatLieOutsideTheRowServeAnIndexAndAnAlter() {
        create(60, StoreOptions.defaults());
        Index index = table.index("byLast", "t59(100)");
        Arrays.fill(expected[0], text(70));
        client.transact(tx -> fields.forEach(field -> tx.find(table, 0).set(field, text(70))));
        assertThatThrownBy(() -> client.transact(tx -> tx.find(table, 0).set(fields.get(59), text(101))))
                .hasMessageContaining("has 101");
        assertThat(client.<Boolean>compute(tx -> tx.scan(index).prefix(text(70)).next()))
                .isTrue();

        String spelled = layout.toString();
        assertThatThrownBy(() -> store.alter("wide", Layout.parse(spelled.replace("t58:text", "t58:text(69)"))))
                .hasMessageContaining("70 bytes");
        store.alter("wide", Layout.parse(spelled.replace("t58:text", "t58:text(70)")));
        assertHolds(store, layout);
    }

    @Test
    void aCopyKeepsItsValuesWhileTheRowIsFilledAgain() {
        create(4, StoreOptions.defaults());
        RowQueue queue = store.queue("queue", layout, 1);
        client.transact(tx -> {
            Row first = tx.offer(queue);
            fields.forEach(field -> first.set(field, "a".repeat(100)));
            Row polled = tx.poll(queue);
            Row second = tx.offer(queue);
            fields.forEach(field -> second.set(field, "b".repeat(100)));
            polled.set(fields.get(0), "c".repeat(1000));
            assertThat(textsOf(polled))
                    .containsExactly("c".repeat(1000), "a".repeat(100), "a".repeat(100), "a".repeat(100));
        });
        assertThat(textsOf(queue.poll(client))).containsOnly("b".repeat(100));
    }

    @Test
    void theFeedShowsShortValuesOfARowWhoseWriterOnlySetANumber() {
        create(6, journaled());
        Table plain = store.table("plain", layout, 1);
        client.transact(tx -> fields.forEach(field -> tx.row(plain, 0).set(field, text(30))));
        try (ChangeFeed feed = store.changes(FeedOptions.defaults().beforeDurable());
                Client fresh = store.connect()) {
            fresh.transact(tx -> tx.row(plain, 0).add(layout.intField("n"), 1));
            assertThat(textsOf(feed.poll().get(0).row())).containsOnly(text(30));
        }
    }

    @Test
    void anIndexSeesAValueChangeInsideAnEqualBundle() {
        create(3, StoreOptions.defaults());
        Index index = table.index("byMiddle", "t1");
        for (List<String> texts : List.of(List.of("", "x", "y"), List.of("x", "y", ""))) {
            client.transact(tx -> {
                for (int i = 0; i < texts.size(); i++) {
                    tx.upsert(table, 0).set(fields.get(i), texts.get(i));
                }
            });
            assertThat(client.<Boolean>compute(
                            tx -> tx.scan(index).prefix(texts.get(1)).next()))
                    .isTrue();
        }
    }

    @Test
    void aScanTellsWhetherAnIndexedTextIsNull() {
        open(StoreOptions.defaults());
        Layout names = Layout.parse("a:text?, n:int, b:text?, c:text(8)?");
        KeyedTable people = store.keyedTable("people", KeyType.LONG, names);
        Index index = people.index("all", "a, n, b, c");
        client.transact(tx -> {
            Row row = tx.upsert(people, 1);
            row.set(names.textField("b"), "b");
            row.set(names.intField("n"), 7);
            Scan scan = tx.scan(index);
            assertThat(scan.next()).isTrue();
            assertThat(names.fields().stream().map(scan::isNull)).containsExactly(true, false, false, true);
            assertThat(scan.get(names.intField("n"))).isEqualTo(7);
        });
    }

    @Test
    void bytesWhoseLengthsDoNotAddUpAreRefused() {
        create(2, StoreOptions.defaults());
        Row row = layout.newRow();
        row.set(fields.get(0), "abc");
        ByteBuffer bytes = ByteBuffer.allocate(RowBuffers.size(row));
        RowBuffers.get(row, bytes);
        // The first length is in the bundle's first byte, after n and the bundle's own length.
        bytes.flip().put(12, (byte) 0b0011);
        assertThatThrownBy(() -> RowBuffers.set(row, bytes)).hasMessageContaining("do not add up");
    }

    private void create(int count, StoreOptions options) {
        open(options);
        layout = Layout.parse(
                IntStream.range(0, count).mapToObj(i -> "t" + i + ":text, ").collect(Collectors.joining()) + "n:int");
        fields = IntStream.range(0, count)
                .mapToObj(i -> layout.textField("t" + i))
                .toList();
        table = store.keyedTable("wide", KeyType.LONG, layout);
        expected = new String[KEYS][count];
        for (int key = 0; key < KEYS; key++) {
            Arrays.fill(expected[key], "");
            table.put(client, key, layout.newRow());
        }
    }

    /** One commit, which writes the row. */
    private void change(int key) {
        boolean removes = random.nextInt(10) == 0;
        if (removes) {
            Arrays.fill(expected[key], "");
        }
        int[] changed =
                random.ints(random.nextInt(2 * fields.size()), 0, fields.size()).toArray();
        String[] texts = new String[changed.length];
        for (int i = 0; i < changed.length; i++) {
            int length = LENGTHS[random.nextInt(LENGTHS.length - (changed[i] == 0 ? 1 : 0))];
            texts[i] = random.ints(length, 'a', 'z')
                    .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                    .toString();
            expected[key][changed[i]] = texts[i];
        }
        boolean copies = random.nextInt(4) == 0;
        client.transact(tx -> {
            Row row = tx.upsert(table, key);
            if (removes) {
                row.copyFrom(layout.newRow());
            }
            Row target = copies ? layout.newRow() : row;
            target.copyFrom(row);
            for (int i = 0; i < changed.length; i++) {
                target.set(fields.get(changed[i]), texts[i]);
            }
            row.copyFrom(target);
            row.add(layout.intField("n"), 1);
            assertThat(textsOf(row)).containsExactly(expected[key]);
        });
    }

    private void assertShown(ChangeView change, String[] before, String[] after) {
        for (int i = 0; i < after.length; i++) {
            if (change.has(fields.get(i))) {
                assertThat(change.row().get(fields.get(i))).isEqualTo(after[i]);
            } else {
                assertThat(after[i]).isEqualTo(before[i]).hasSizeGreaterThan(384);
            }
        }
    }

    /** Equal rows give equal bytes, however their values were set. */
    private Row throughBytes(int key) {
        Row made = layout.newRow();
        for (int i = fields.size() - 1; i >= 0; i--) {
            made.set(fields.get(i), expected[key][i]);
        }
        ByteBuffer stored = client.compute(tx -> {
            made.set(layout.intField("n"), tx.upsert(table, key).get(layout.intField("n")));
            return bytesOf(tx.upsert(table, key));
        });
        assertThat(stored).isEqualTo(bytesOf(made));
        Row received = layout.newRow();
        RowBuffers.set(received, stored);
        return received;
    }

    private static ByteBuffer bytesOf(Row row) {
        ByteBuffer bytes = ByteBuffer.allocate(RowBuffers.size(row));
        RowBuffers.get(row, bytes);
        return bytes.flip();
    }

    private void assertHolds(Store copy, Layout stored) {
        KeyedTable found = copy.keyedTable("wide", KeyType.LONG, stored);
        for (int key = 0; key < KEYS; key++) {
            long number = key;
            assertThat(copy.<List<String>>view(tx -> textsOf(tx.find(found, number))))
                    .containsExactly(expected[key]);
        }
    }

    private List<String> textsOf(Row row) {
        return fields.stream()
                .map(field -> row.get(row.layout().textField(field.name())))
                .toList();
    }
}
