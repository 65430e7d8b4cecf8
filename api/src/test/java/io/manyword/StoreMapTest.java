package io.manyword;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.RecordLayout.Capacity;
import io.manyword.RecordLayout.Scale;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StoreMapTest {
    private static final Codec<Instant> INSTANTS = instantsNamed("instant");

    private record Cell(int column, @Capacity(4) String sheet) {}

    private record Film(
            String title,
            @Nullable Integer year,
            double share,
            @Scale(1) BigDecimal rating,
            boolean seen) {}

    /** A codec and two objects that differ. */
    private record Sample<T>(Codec<T> codec, T one, T other) {
        @Override
        public String toString() {
            return codec.toString();
        }
    }

    private Path path;
    private Store store;

    static Stream<Sample<?>> samples() {
        String prefix = "é".repeat(200);
        return Stream.of(
                new Sample<>(Codec.of(String.class), "", prefix),
                new Sample<>(Codec.of(byte[].class), new byte[0], new byte[1024]),
                new Sample<>(Codec.of(Long.class), 0L, Long.MIN_VALUE),
                new Sample<>(Codec.of(Integer.class), 0, -1),
                new Sample<>(Codec.of(UUID.class), new UUID(0, 0), new UUID(-1, 2)),
                new Sample<>(Codec.of(Cell.class), new Cell(0, ""), new Cell(-1, "né")),
                new Sample<>(
                        Codec.of(Film.class),
                        new Film(prefix, null, Double.NaN, new BigDecimal("-0.5"), true),
                        new Film(prefix, 0, Double.NaN, new BigDecimal("-0.5"), true)),
                new Sample<>(INSTANTS, Instant.EPOCH, Instant.MAX),
                new Sample<>(instantsNamed("time"), Instant.EPOCH, Instant.MAX));
    }

    @BeforeEach
    void open(@TempDir Path directory) {
        path = directory.resolve("maps.mw");
        store = Store.open(path);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @ParameterizedTest
    @MethodSource("samples")
    <T> void eachTypeServesAsKeyAndValue(Sample<T> sample) {
        StoreMap<T, T> map = store.map("map", sample.codec, sample.codec);
        assertThat(map.put(sample.one, sample.one)).isNull();
        assertThat(map.get(sample.other)).isNull();
        assertThat(map.get(new Object())).isNull();
        assertThat(map.replace(sample.one, sample.one, sample.other)).isTrue();
        store.transact(tx -> map.in(tx).put(sample.other, sample.one));
        store.close();
        assertThat(Store.verify(path, StoreOptions.defaults())).isEmpty();

        store = Store.open(path, StoreOptions.defaults().readOnly(true));
        Map<T, T> reopened = store.map("map", sample.codec, sample.codec);
        assertThat(reopened.get(sample.one)).isEqualTo(sample.other);
        assertThat(reopened.get(sample.other)).isEqualTo(sample.one);
        assertThat(reopened.keySet().toArray()).containsExactlyInAnyOrder(sample.one, sample.other);
        assertThat(reopened.equals(Map.of(sample.one, sample.other, sample.other, sample.one)))
                .isTrue();
    }

    @ParameterizedTest
    @MethodSource("samples")
    void everyOtherTypeIsAMismatch(Sample<?> sample) {
        store.map("map", sample.codec, sample.codec);
        try (Store second = Store.open(path)) {
            samples()
                    .filter(other -> !other.toString().equals(sample.toString()))
                    .forEach(other -> {
                        assertThatThrownBy(() -> second.map("map", other.codec, sample.codec))
                                .isInstanceOf(MismatchException.class)
                                .hasMessageContainingAll("from " + other + " to " + sample, "has key type");
                        assertThatThrownBy(() -> second.map("map", sample.codec, other.codec))
                                .isInstanceOf(MismatchException.class)
                                .hasMessageContaining("has layout");
                    });
        }
    }

    @Test
    void whatCannotBeStoredIsRefusedAndAbsent() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.map("m", String.class, Instant.class))
                .withMessageContainingAll("java.time.Instant", "Codec.of");
        assertThatIllegalArgumentException().isThrownBy(() -> store.map("m", Double.class, Long.class));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> instantsNamed("a:long, b"))
                .withMessageContaining("cannot name a codec");
        assertThat(store.objects()).isEmpty();

        StoreMap<String, String> texts = store.map("texts", String.class, String.class);
        for (String key : List.of("x".repeat(1025), "\ud800")) {
            assertThatIllegalArgumentException().isThrownBy(() -> texts.put(key, ""));
            assertThat(texts.get(key)).isNull();
            assertThat(texts.remove(key)).isNull();
        }
        store.transact(tx -> assertThatIllegalArgumentException()
                .isThrownBy(() -> texts.in(tx).put("key", "\ud800")));
        assertThat(texts).isEmpty();

        Map<Film, Long> films = store.map("films", Film.class, Long.class);
        Film tooLong = new Film("x".repeat(70_000), 1, 0, BigDecimal.ONE, true);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> films.put(tooLong, 1L))
                .withMessageContaining("1024");
        assertThat(films.containsKey(tooLong)).isFalse();
    }

    @Test
    void arraysAreKeysByTheirContent() {
        Map<byte[], Long> map = store.map("map", byte[].class, Long.class);
        for (byte key = 0; key < 4; key++) {
            map.put(new byte[] {key}, (long) key);
        }
        map.keySet().removeAll(List.of(new byte[] {0}));
        map.keySet().retainAll(Set.of(new byte[] {1}, new byte[] {2}));
        map.entrySet().retainAll(Map.of(new byte[] {1}, 1L, new byte[] {2}, 7L).entrySet());
        assertThat(map.values()).containsExactly(1L);
    }

    @Test
    void aTransactionChangesSeveralMapsOrNone() {
        StoreMap<String, Long> here = store.map("here", String.class, Long.class);
        StoreMap<String, Long> there = store.map("there", String.class, Long.class);
        here.put("a", 5L);
        assertThatIllegalStateException()
                .isThrownBy(() -> store.transact(tx -> {
                    there.in(tx).merge("a", here.in(tx).remove("a"), Long::sum);
                    assertThat(here.in(tx).size() + " " + there.in(tx).get("a")).isEqualTo("0 5");
                    assertThat(here.get("a")).isNull();
                }))
                .withMessageContaining("nested");
        assertThat(there).isEmpty();
        assertThat(here.get("a")).isEqualTo(5);

        KeyedTable table = store.keyedTable("here");
        store.transact(tx -> tx.upsert(table, "a").add(table.layout().longField("value"), 1));
        assertThat(here.get("a")).isEqualTo(6);
    }

    @Test
    void aGetNeedsNoClientEvenAfterAClear() {
        Path tiny = path.resolveSibling("tiny.mw");
        try (Store writer = Store.open(tiny, StoreOptions.defaults().clientSlots(2));
                Store reader = Store.open(tiny)) {
            Map<String, byte[]> written = writer.map("map", String.class, byte[].class);
            Map<String, byte[]> read = reader.map("map", String.class, byte[].class);
            written.put("absent", new byte[100]);
            assertThat(read.get("absent")).hasSize(100);
            written.clear();
            int[] lengths = {0, 39, 40, 41, 60, 61, 1024};
            for (int length : lengths) {
                written.put("k".repeat(length), filled(length * length, length));
            }
            try (Client last = writer.connect()) {
                assertThatThrownBy(read::size)
                        .as("with %s in the last slot", last)
                        .isInstanceOf(NoFreeSlotException.class);
                for (int length : lengths) {
                    assertThat(Arrays.equals(read.get("k".repeat(length)), filled(length * length, length)))
                            .isTrue();
                }
                assertThat(read.containsKey("k".repeat(41)) && !read.containsKey("absent"))
                        .isTrue();
            }
        }
    }

    @Test
    void oldAndNewRecordsShareAMapThatWasAltered() {
        record Old(String name, int visits) {}
        record New(@Nullable Integer age, String name, long visits) {}
        String name = "n".repeat(300);
        StoreMap<String, Old> before = store.map("users", String.class, Old.class);
        before.put("ada", new Old(name, 1));
        assertThat(before.get("ada")).isEqualTo(new Old(name, 1));
        try (Store upgraded = Store.open(path)) {
            upgraded.alter("users", RecordLayout.of(New.class).layout());
            Map<String, New> after = upgraded.map("users", String.class, New.class);
            assertThat(after.put("ada", new New(36, name, 2))).isEqualTo(new New(null, name, 1));
            for (StoreMap<String, Old> old : List.of(before, store.map("users", String.class, Old.class))) {
                old.merge("ada", new Old("", 1), (found, one) -> new Old(found.name + "!", found.visits + 1));
                store.transact(tx -> old.in(tx).put("bob", new Old("Bob", 0)));
                assertThat(old).containsEntry("bob", new Old("Bob", 0)).hasSize(2);
            }
            assertThat(after).isEqualTo(Map.of("ada", new New(36, name + "!!", 4), "bob", new New(null, "Bob", 0)));
            before.clear();
            assertThat(after.get("ada")).isNull();
        }
    }

    @Test
    void aMapOfOneFieldLeavesAnAddedFieldAlone() {
        StoreMap<Long, byte[]> map = store.map("map", Long.class, byte[].class);
        map.put(1L, filled(100, 1));
        assertThat(map.get(1L)).isEqualTo(filled(100, 1));
        Layout wider = Layout.parse("note:text?, value:bytes");
        store.alter("map", wider);
        KeyedTable table = store.keyedTable("map");
        store.transact(tx -> tx.upsert(table, 1L).set(wider.textField("note"), "n".repeat(99)));
        assertThat(map.put(1L, filled(200, 2))).isEqualTo(filled(100, 1));
        assertThat(map.get(1L)).isEqualTo(filled(200, 2));
        assertThat(store.<String>compute(tx -> tx.upsert(table, 1L).get(wider.textField("note"))))
                .hasSize(99);
    }

    @Test
    @Races
    void aGetBesideAWriterSeesOnlyWholeValues() {
        Map<Long, byte[]> map = store.map("map", Long.class, byte[].class);
        map.put(0L, new byte[0]);
        CompletableFuture<Void> writer = StoreFixture.onNewThread(() -> {
            for (int i = 0; i < 20_000; i++) {
                map.put(0L, filled(i % 100 * 9, i % 100));
            }
        });
        do {
            byte[] seen = map.getOrDefault(0L, new byte[1]);
            assertThat(Arrays.equals(seen, filled(seen.length / 9 * 9, seen.length / 9)))
                    .isTrue();
        } while (!writer.isDone());
        writer.join();
    }

    @Test
    void aGetNoticesADropAndAClosedStore() {
        Map<Long, Long> dropped = store.map("dropped", Long.class, Long.class);
        Map<Long, Long> kept = store.map("kept", Long.class, Long.class);
        dropped.put(1L, 1L);
        kept.put(1L, 1L);
        store.drop("dropped");
        assertThatIllegalStateException().isThrownBy(() -> dropped.get(1L)).withMessageContaining("dropped");
        store.close();
        assertThatIllegalStateException().isThrownBy(() -> kept.get(1L)).withMessageContaining("closed");
    }

    @Test
    void aHundredThousandValuesOfFiftyBytesFitIn32MiB() throws IOException {
        Map<String, byte[]> map = store.map("map", String.class, byte[].class);
        for (int i = 0; i < 100_000; i++) {
            map.put(new UUID(i, i).toString(), filled(50, i));
        }
        assertThat(map.size()).isEqualTo(100_000);
        assertThat(Files.size(path)).isLessThanOrEqualTo(32 << 20);
    }

    private static byte[] filled(int length, int value) {
        byte[] bytes = new byte[length];
        Arrays.fill(bytes, (byte) value);
        return bytes;
    }

    private static Codec<Instant> instantsNamed(String name) {
        return Codec.of(
                name, instant -> instant.toString().getBytes(UTF_8), bytes -> Instant.parse(new String(bytes, UTF_8)));
    }
}
