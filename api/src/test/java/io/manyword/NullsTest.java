package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.RecordLayout.AllowNull;
import io.manyword.RecordLayout.Capacity;
import io.manyword.RecordLayout.Scale;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class NullsTest {
    private static final Layout FILM = Layout.parse("votes:long?, year:int");
    private static final LongField VOTES = FILM.longField("votes");

    @TempDir
    Path directory;

    /** A type, its least value, and the value that has a null's bits. */
    static Stream<Arguments> types() {
        return Stream.of(
                Arguments.of("long", Long.MIN_VALUE, 0L),
                Arguments.of("int", Integer.MIN_VALUE, 0),
                Arguments.of("double", Double.NEGATIVE_INFINITY, 0.0),
                Arguments.of("boolean", false, true),
                Arguments.of("decimal(1)", new BigDecimal("-0.5"), new BigDecimal("0.0")),
                Arguments.of("text(9)", "", "nine char"),
                Arguments.of("text", "", "long".repeat(50)),
                Arguments.of("bytes", new byte[0], new byte[200]),
                Arguments.of("bytes(3)", new byte[0], new byte[] {0}));
    }

    @ParameterizedTest
    @MethodSource("types")
    void nullDiffersFromEveryValueAndLeavesNoTrace(String type, Object lesser, Object greater) {
        Layout layout = Layout.parse("a:boolean?, x:" + type + " ?, b:boolean?");
        Field field = layout.field("x");
        assertThat(field.type()).isEqualTo(type + "?");
        Row row = layout.newRow();
        for (Object value : List.of(lesser, greater)) {
            assertThat(row.getObject(field)).isNull();
            row.setObject(field, value);
            assertThat(row.getObject(field)).isEqualTo(value);
            assertThat(row.toString()).startsWith("{a=null, ").endsWith(", b=null}");
            row.setNull(field);
            assertThat(((DetachedRow) row).words).containsOnly(0);
        }
    }

    @ParameterizedTest
    @MethodSource("types")
    void anIndexPutsNullFirst(String type, Object lesser, Object greater) {
        Layout layout = Layout.parse("pad:int, x:" + type + "?");
        Field field = layout.field("x");
        try (Store store = Store.open(directory.resolve("films.mw"))) {
            KeyedTable table = store.keyedTable("t", KeyType.LONG, layout);
            Index up = table.index("up", "x");
            store.transact(tx -> {
                tx.upsert(table, 1).setObject(field, greater);
                tx.upsert(table, 2).setObject(field, lesser);
                tx.upsert(table, 3);
                tx.upsert(table, 4).setObject(field, lesser);
            });
            store.transact(tx -> tx.upsert(table, 4).setNull(field));
            Index down = table.uniqueIndex("down", "x desc");
            assertThat(keys(store, up, scan -> scan)).containsExactly(3L, 4L, 2L, 1L);
            assertThat(keys(store, down, scan -> scan)).containsExactly(1L, 2L, 3L, 4L);
            assertThat(keys(store, up, scan -> scan.prefix(null).from(4))).containsExactly(4L);
            assertThat(keys(store, up, scan -> scan.prefix(lesser))).containsExactly(2L);
            assertThat(keys(store, up, scan -> scan.to(lesser))).containsExactly(3L, 4L, 2L);
            assertThat(keys(store, up, scan -> scan.before(lesser))).containsExactly(3L, 4L);
            assertThat(keys(store, up, scan -> scan.after(null))).containsExactly(2L, 1L);
            assertThat(keys(store, down, scan -> scan.before(null))).containsExactly(1L, 2L);
            assertThat(keys(store, down, scan -> scan.after(lesser))).containsExactly(3L, 4L);
            store.transact(tx -> tx.upsert(table, 5));
            assertThatThrownBy(() -> store.transact(tx -> tx.upsert(table, 5).setObject(field, lesser)))
                    .isInstanceOf(DuplicateValueException.class);
        }
        assertThat(Store.verify(directory.resolve("films.mw"), StoreOptions.defaults()))
                .isEmpty();
    }

    @Test
    void noWayOfReadingTakesNullForZero() {
        try (Store store = Store.open(directory.resolve("films.mw"));
                Client client = store.connect()) {
            Table table = store.table("table", FILM, 2);
            KeyedTable films = store.keyedTable("films", KeyType.LONG, FILM);
            Index byVotes = films.index("byVotes", "votes");
            client.transact(tx -> {
                tx.row(table, 1).set(VOTES, 0);
                tx.upsert(films, 0);
                tx.upsert(films, 1).set(VOTES, 0);
            });
            assertThat(client.get(table, 1, VOTES)).isZero();
            assertThat(films.get(client, 1, VOTES, -1)).isZero();
            assertThat(films.get(client, 0, VOTES, -1)).isEqualTo(-1);
            assertIsNull(() -> client.get(table, 0, VOTES));
            assertIsNull(() -> client.compareAndSet(new MultiCas().add(table, 0, VOTES, 0, 1)));
            assertIsNull(() -> client.transact(tx -> tx.row(table, 0).add(VOTES, 1)));
            client.transact(tx -> {
                Scan scan = tx.scan(byVotes);
                assertThat(scan.next() && scan.isNull(VOTES)).isTrue();
                assertIsNull(() -> scan.get(VOTES));
                assertThat(scan.next() && !scan.isNull(VOTES)).isTrue();
                assertThat(scan.get(VOTES)).isZero();
            });
        }
    }

    @Test
    void aRefusedValueLeavesTheFieldNull() {
        Layout layout = Layout.builder()
                .textField("name", 2)
                .nullable()
                .intField("year")
                .build();
        Row row = layout.newRow();
        assertThatIllegalArgumentException().isThrownBy(() -> row.set(layout.textField("name"), "long"));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> row.setNull(layout.field("year")))
                .withMessageContaining("year:int?");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> row.set(VOTES, 1))
                .withMessageContaining("another layout");
        assertThat(row).hasToString("{name=null, year=0}");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> KeyType.composite(FILM))
                .withMessageContaining("null");
    }

    @Test
    void eachOfManyFieldsHasItsOwnBit() {
        Layout layout = Layout.parse(
                IntStream.range(0, 131).mapToObj(i -> "f" + i + ":boolean?").collect(Collectors.joining(",")));
        for (Field field : layout.fields()) {
            Row row = layout.newRow();
            row.setObject(field, false);
            ByteBuffer bytes = ByteBuffer.allocate(RowBuffers.size(layout));
            RowBuffers.get(row, bytes);
            Row copy = layout.newRow();
            RowBuffers.set(copy, bytes.flip());
            assertThat(layout.fields()).filteredOn(other -> !copy.isNull(other)).containsExactly(field);
        }
    }

    @Test
    void bytesWithAValueUnderANullOrAStrayBitAreNoRow() {
        for (int stray : new int[] {0, 12}) {
            ByteBuffer bytes = ByteBuffer.allocate(RowBuffers.size(FILM)).put(stray, (byte) 2);
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> RowBuffers.set(FILM.newRow(), bytes))
                    .withMessageContaining("byte " + stray);
        }
    }

    @Test
    void boxedAndMarkedComponentsMayBeNull() {
        record Film(
                @Nullable Long votes,
                @Nullable Integer year,
                Double share,
                Boolean seen,
                @Scale(1) @AllowNull @Nullable BigDecimal rating,
                @Capacity(4) @AllowNull @Nullable String note,
                byte @Nullable [] mark,
                String name) {}
        RecordLayout<Film> format = RecordLayout.of(Film.class);
        assertThat(format.layout())
                .hasToString("votes:long?, year:int?, share:double?, seen:boolean?, rating:decimal(1)?, note:text(4)?,"
                        + " mark:bytes?, name:text");
        Row row = format.layout().newRow();
        for (Film film : List.of(
                new Film(0L, 1999, 0.5, false, new BigDecimal("8.7"), "", null, "a"),
                new Film(null, null, 0.0, true, null, null, null, "b"))) {
            format.set(row, film);
            assertThat(format.get(row)).isEqualTo(film);
        }
    }

    @Test
    void aRecordThatTheFirstReleaseTookKeepsItsLayout() {
        record Old(
                @Scale(1) @Nullable BigDecimal rating,
                @Capacity(4) @Nullable String note,
                @Capacity(4) byte @Nullable [] mark) {}
        record New(
                @Scale(1) @Nullable BigDecimal rating,
                @Capacity(4) @AllowNull @Nullable String note,
                @Capacity(4) byte @Nullable [] mark) {}
        RecordLayout<Old> format = RecordLayout.of(Old.class);
        assertThat(format.layout()).hasToString("rating:decimal(1), note:text(4), mark:bytes(4)");
        try (Store store = Store.open(directory.resolve("films.mw"))) {
            StoreMap<Long, Old> films = store.map("films", Long.class, Old.class);
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> films.put(1L, new Old(BigDecimal.ONE, null, new byte[0])))
                    .withMessageContainingAll("note", "AllowNull", "alter");

            store.alter("films", RecordLayout.of(New.class).layout());
            StoreMap<Long, New> altered = store.map("films", Long.class, New.class);
            altered.put(1L, new New(BigDecimal.ONE, null, new byte[0]));
            assertThat(altered.values()).extracting(New::note).containsOnlyNulls();
        }
    }

    @Test
    void nullsPassThroughTheJournalAndTheFeed() throws IOException {
        Path path = directory.resolve("films.mw");
        StoreOptions journaled = StoreOptions.defaults().journal(directory.resolve("journal"));
        try (Store store = Store.open(path, journaled)) {
            KeyedTable films = store.keyedTable("films", KeyType.LONG, FILM);
            try (ChangeFeed feed = store.changes(0);
                    Client client = store.connect()) {
                client.transact(tx -> tx.upsert(films, 1).set(VOTES, 0));
                client.transactDurably(tx -> tx.upsert(films, 1).setNull(VOTES));
                assertThat(feed.poll()).hasToString("[CREATED films]");
                List<Change> changes = new ArrayList<>(feed.poll());
                changes.addAll(feed.poll());
                assertThat(changes)
                        .map(Change::toString)
                        .containsExactly("PUT films 1 {votes=0, year=0}", "PUT films 1 {votes=null, year=0}");
            }
        }
        Files.delete(path);
        try (Store store = Store.open(path, journaled);
                Client client = store.connect()) {
            assertThat(store.keyedTable("films").get(client, 1)).hasToString("{votes=null, year=0}");
        }
    }

    private static List<Long> keys(Store store, Index index, UnaryOperator<Scan> range) {
        return store.compute(tx -> IndexFixture.keysOf(range.apply(tx.scan(index))));
    }

    private static void assertIsNull(Runnable reading) {
        assertThatThrownBy(reading::run)
                .isInstanceOf(NoSuchElementException.class)
                .hasMessageContainingAll("votes:long? is null", "isNull");
    }
}
