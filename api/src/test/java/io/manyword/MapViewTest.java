package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class MapViewTest {
    private static final Layout LAYOUT = Layout.parse("number:long, stamp:long");
    private static final LongField NUMBER = LAYOUT.longField("number");
    private static final LongField STAMP = LAYOUT.longField("stamp");

    /** A class of values, each of which stands for a number. */
    private record Kind<V>(String name, LongFunction<V> of, ToLongFunction<V> number) {
        @Override
        public String toString() {
            return name;
        }
    }

    @SuppressWarnings("ArrayRecordComponent")
    private record Message(String title, long[] body) {}

    private record Envelope(Message message) {}

    /** Its {@code equals} ignores the number. */
    private record Careless(long number) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Careless;
        }

        @Override
        public int hashCode() {
            return 0;
        }
    }

    /** Its accessor hides the number. */
    private record Masked(long number) {
        @Override
        public long number() {
            return Long.signum(number);
        }
    }

    /** It equals nothing, as a class does that compares a NaN with {@code ==}. */
    private static final class Unequal {
        final long number;

        Unequal(long number) {
            this.number = number;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return false;
        }

        @Override
        public int hashCode() {
            return 0;
        }
    }

    private Store store;
    private KeyedTable table;

    static Stream<Kind<?>> comparableKinds() {
        return Stream.of(
                new Kind<>("Long", n -> n, Long::longValue),
                new Kind<>("array", n -> new long[] {n}, array -> array[0]),
                new Kind<>("nested array", n -> new long[][] {{n}}, array -> array[0][0]),
                new Kind<>("record", n -> new Envelope(new Message("m", new long[] {n})), e -> e.message.body[0]),
                new Kind<>("list of arrays", n -> List.of(new long[] {n}), list -> list.get(0)[0]),
                new Kind<>("identity", AtomicLong::new, AtomicLong::get),
                new Kind<>("never equal", Unequal::new, value -> value.number));
    }

    static Stream<Kind<?>> allKinds() {
        return Stream.concat(comparableKinds(), Stream.of(new Kind<>("always equal", Careless::new, Careless::number)));
    }

    @BeforeEach
    void open(@TempDir Path directory) {
        store = Store.open(directory.resolve("maps.mw"));
        table = store.keyedTable("map", KeyType.LONG, LAYOUT);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @ParameterizedTest
    @MethodSource("allKinds")
    <V> void anUpdateRunsAgainExactlyWhenItsRowHasChanged(Kind<V> kind) {
        ConcurrentMap<Long, V> map = filled(kind, 1);
        AtomicInteger calls = new AtomicInteger();
        Function<V, V> doubling = old -> {
            if (calls.incrementAndGet() % 2 == 1) {
                store.transact(tx -> tx.upsert(table, 0L).add(NUMBER, 1));
            }
            return kind.of.apply(2 * kind.number.applyAsLong(old));
        };
        map.compute(0L, (key, old) -> doubling.apply(old));
        map.computeIfPresent(0L, (key, old) -> doubling.apply(old));
        map.merge(0L, kind.of.apply(0), (old, given) -> doubling.apply(old));
        map.replaceAll((key, old) -> doubling.apply(old));
        assertThat(numbers()).isEqualTo(Map.of(0L, 46L));
        assertThat(calls).hasValue(8);
        assertThat(map.computeIfPresent(0L, (key, old) -> null)).isNull();
        assertThat(numbers()).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("allKinds")
    @Races
    <V> void racingMergesLoseNothing(Kind<V> kind) {
        ConcurrentMap<Long, V> map = filled(kind);
        Runnable count = () -> {
            for (int i = 0; i < 1000; i++) {
                map.merge(0L, kind.of.apply(1), (old, one) -> kind.of.apply(kind.number.applyAsLong(old) + 1));
            }
        };
        Stream.of(count, count, count).map(StoreFixture::onNewThread).toList().forEach(CompletableFuture::join);
        assertThat(numbers()).isEqualTo(Map.of(0L, 3000L));
    }

    @ParameterizedTest
    @MethodSource("allKinds")
    <V> void anEntryThatIsRenewedAfterItsTestStays(Kind<V> kind) {
        ConcurrentMap<Long, V> map = filled(kind, 1, 1);
        assertThat(map.entrySet().removeIf(entry -> renewFirst())).isTrue();
        assertThat(map.values().removeIf(value -> renewFirst())).isFalse();
        assertThat(map.values().removeAll(renewing(true))).isFalse();
        assertThat(map.values().retainAll(renewing(false))).isFalse();
        assertThat(numbers()).containsOnlyKeys(0L);
    }

    @Test
    void aRowThatTheReaderHidesIsNotContained(@TempDir Path elsewhere) {
        try (Store own = Store.open(elsewhere.resolve("hidden.mw"))) {
            @SuppressWarnings("NullAway") // As a program without null checks may.
            ConcurrentMap<Long, Long> map = own.keyedTable("t", KeyType.LONG, LAYOUT)
                    .asMap(
                            Long.class,
                            row -> row.get(NUMBER) < 0 ? null : Long.valueOf(row.get(NUMBER)),
                            (row, number) -> row.set(NUMBER, number));
            map.put(1L, 1L);
            map.put(2L, -1L);
            assertThat(map.containsKey(1L)).isTrue();
            assertThat(map.containsKey(2L)).isFalse();
        }
    }

    @Test
    void anEntryThatIsRenewedWhileItIsComparedStays() {
        ConcurrentMap<Long, Long> map = table.asMap(
                Long.class,
                row -> {
                    renewFirst();
                    return row.get(NUMBER);
                },
                (row, value) -> row.set(NUMBER, value));
        map.put(0L, 1L);
        assertThat(map.remove(0L, 1L)).isFalse();
        assertThat(map.replace(0L, numbers().get(0L), -1L)).isFalse();
        assertThat(map.values().remove(numbers().get(0L))).isFalse();
        assertThat(map.entrySet().remove(Map.entry(0L, numbers().get(0L)))).isFalse();
        assertThat(map.entrySet().removeAll(numbers().entrySet())).isFalse();
        assertThat(map.entrySet().retainAll(Set.of())).isFalse();
        assertThat(numbers().get(0L)).isPositive();
    }

    @ParameterizedTest
    @MethodSource("comparableKinds")
    <V> void valuesAreFoundByTheirContent(Kind<V> kind) {
        ConcurrentMap<Long, V> map = filled(kind, 10, 11);
        LongFunction<V> of = kind.of;
        assertThat(map.containsValue(of.apply(11))).isTrue();
        assertThat(map.containsValue(of.apply(12))).isFalse();
        assertThat(map.containsValue("of another class")).isFalse();
        assertThat(map.entrySet().contains(Map.entry(1L, of.apply(11)))).isTrue();
        assertThat(map.entrySet().contains(Map.entry(1L, of.apply(10)))).isFalse();
        assertThat(map.equals(Map.of(0L, of.apply(10), 1L, of.apply(11)))).isTrue();
        assertThat(map.equals(Map.of(0L, of.apply(10), 1L, of.apply(12)))).isFalse();
        assertThat(new HashSet<>(map.entrySet()).containsAll(map.entrySet())).isTrue();
    }

    @ParameterizedTest
    @MethodSource("comparableKinds")
    <V> void valuesAreReplacedAndRemovedByTheirContent(Kind<V> kind) {
        ConcurrentMap<Long, V> map = filled(kind, 10, 11, 12, 13, 14, 15, 16, 17);
        LongFunction<V> of = kind.of;
        assertThat(map.replace(0L, of.apply(11), of.apply(30))).isFalse();
        assertThat(map.replace(0L, of.apply(10), of.apply(20))).isTrue();
        assertThat(map.remove(1L, of.apply(10))).isFalse();
        assertThat(map.remove(1L, of.apply(11))).isTrue();
        assertThat(map.values().remove(of.apply(12))).isTrue();
        assertThat(map.values().removeAll(Set.of(of.apply(13)))).isTrue();
        assertThat(map.entrySet().removeAll(Set.of(Map.entry(4L, of.apply(14)), Map.entry(5L, of.apply(0)))))
                .isTrue();
        assertThat(numbers()).containsOnlyKeys(0L, 5L, 6L, 7L);
        map.values().retainAll(Set.of(of.apply(20), of.apply(15), of.apply(16)));
        assertThat(numbers()).containsOnlyKeys(0L, 5L, 6L);
        map.entrySet().retainAll(Map.of(0L, of.apply(20), 5L, of.apply(0)).entrySet());
        assertThat(numbers()).isEqualTo(Map.of(0L, 20L));
    }

    @Test
    void aValueMayBeChangedInPlace() {
        Kind<List<Long>> lists = new Kind<>("list", n -> new ArrayList<>(List.of(n)), list -> list.get(0));
        ConcurrentMap<Long, List<Long>> map = filled(lists, 1);
        map.compute(0L, (key, list) -> {
            list.set(0, 5L);
            return list;
        });
        assertThat(numbers()).isEqualTo(Map.of(0L, 5L));
        assertThat(map.values().removeIf(list -> list.add(6L))).isTrue();
    }

    @Test
    void aReaderAndAWriterMayLoseOrAddInformation() {
        AtomicLong clock = new AtomicLong();
        ConcurrentMap<Long, long[]> map = table.asMap(Long.class, row -> new long[] {row.get(NUMBER)}, (row, value) -> {
            row.set(NUMBER, value[0] / 10 * 10);
            row.set(STAMP, clock.incrementAndGet());
        });
        map.put(0L, new long[] {15});
        map.merge(0L, new long[] {17}, (old, given) -> new long[] {old[0] + given[0]});
        assertThat(map.replace(0L, new long[] {27}, new long[] {90})).isFalse();
        assertThat(map.replace(0L, new long[] {20}, new long[] {30})).isTrue();
        assertThat(numbers()).isEqualTo(Map.of(0L, 30L));
    }

    @Test
    void aFunctionMayUseTheMap() {
        ConcurrentMap<Long, Long> map = longs();
        assertThat(map.computeIfAbsent(0L, key -> map.compute(1L, (other, old) -> map.size() + 7L)))
                .isEqualTo(7);
        assertThat(map.computeIfAbsent(2L, key -> map.merge(2L, 8L, Long::sum) + 1))
                .isEqualTo(8);
        assertThat(numbers()).isEqualTo(Map.of(0L, 7L, 1L, 7L, 2L, 8L));
    }

    @Test
    void aFunctionMayChangeFieldsOfItsOwnRowThatTheReaderIgnores() {
        ConcurrentMap<Long, Careless> map = filled(new Kind<>("record", Careless::new, Careless::number), 1);
        map.compute(0L, (key, old) -> {
            store.transact(tx -> tx.upsert(table, 0L).add(STAMP, 1));
            return new Careless(old.number + 1);
        });
        assertThat(numbers()).isEqualTo(Map.of(0L, 2L));
    }

    @Test
    void aReaderThatReusesItsArrayHidesNoRivalCommit() {
        long[] reused = new long[1];
        LongFunction<long[]> refill = number -> {
            reused[0] = number;
            return reused;
        };
        assertIncrementSurvivesARival(new Kind<>("reused array", refill, array -> array[0]));
    }

    @Test
    void aRecordIsComparedByItsFieldsWhateverItsAccessorsReturn() {
        Kind<Masked> kind = new Kind<>("masked record", Masked::new, masked -> masked.number);
        assertThat(assertIncrementSurvivesARival(kind).remove(0L, new Masked(1)))
                .isFalse();
    }

    @Test
    void readingABufferThatIsAKeyDoesNotChangeWhichEntryIsMeant() {
        ConcurrentMap<ByteBuffer, Long> map = store.keyedTable("buffers", KeyType.bytes(4), LAYOUT)
                .asMap(ByteBuffer.class, row -> row.get(NUMBER), (row, value) -> row.set(NUMBER, value));
        map.compute(ByteBuffer.wrap(new byte[] {1}), (key, old) -> (long) key.get());
        map.computeIfAbsent(ByteBuffer.wrap(new byte[] {2}), key -> (long) key.get());
        map.replaceAll((key, old) -> old + key.get());
        assertThat(map).isEqualTo(Map.of(ByteBuffer.wrap(new byte[] {1}), 2L, ByteBuffer.wrap(new byte[] {2}), 4L));
        map.entrySet().removeIf(entry -> entry.getKey().get() == 1);
        Iterator<ByteBuffer> keys = map.keySet().iterator();
        assertThat(keys.next().get()).isEqualTo((byte) 2);
        keys.remove();
        assertThat(map).isEmpty();
    }

    private boolean renewFirst() {
        store.transact(tx -> tx.upsert(table, 0L).add(NUMBER, 1));
        return true;
    }

    /** A collection that gives one answer for every value, and renews the first entry before it does. */
    @SuppressWarnings("serial")
    private Set<Object> renewing(boolean answer) {
        return new HashSet<>() {
            @Override
            public boolean contains(@Nullable Object value) {
                return renewFirst() && answer;
            }
        };
    }

    private <V> ConcurrentMap<Long, V> assertIncrementSurvivesARival(Kind<V> kind) {
        ConcurrentMap<Long, V> map = filled(kind, 1);
        AtomicInteger runs = new AtomicInteger();
        map.computeIfPresent(0L, (key, old) -> {
            if (runs.getAndIncrement() == 0) {
                store.transact(tx -> tx.upsert(table, 0L).add(NUMBER, 10));
            }
            return kind.of.apply(kind.number.applyAsLong(old) + 1);
        });
        assertThat(numbers()).isEqualTo(Map.of(0L, 12L));
        return map;
    }

    /** The keys count from zero. */
    private <V> ConcurrentMap<Long, V> filled(Kind<V> kind, long... numbers) {
        BiConsumer<Row, V> writer = (row, value) -> row.set(NUMBER, kind.number.applyAsLong(value));
        ConcurrentMap<Long, V> map = table.asMap(Long.class, row -> kind.of.apply(row.get(NUMBER)), writer);
        for (int key = 0; key < numbers.length; key++) {
            map.put((long) key, kind.of.apply(numbers[key]));
        }
        return map;
    }

    private ConcurrentMap<Long, Long> longs() {
        return table.asMap(Long.class, row -> row.get(NUMBER), (row, value) -> row.set(NUMBER, value));
    }

    private Map<Long, Long> numbers() {
        return Map.copyOf(longs());
    }
}
