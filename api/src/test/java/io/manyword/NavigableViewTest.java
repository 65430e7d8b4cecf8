package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Spliterator;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class NavigableViewTest {
    private static final Layout LAYOUT = Layout.parse("number:long");
    private static final LongField NUMBER = LAYOUT.longField("number");

    /** In order, like the other lists of keys. The probes are too long for text(4), or have half a surrogate pair. */
    private static final List<String> TEXT_PROBES = List.of(
            "",
            "\0",
            "a",
            "a\0",
            "abcd",
            "abcd\0",
            "abcde",
            "abc\u00e9",
            "a\ud7ff",
            "a\ud800",
            "a\udfffz",
            "a\ue000",
            "\u00e9",
            "\ud83d",
            "\ue000",
            "\uffff",
            "\ud83d\ude00",
            "\ud83d\ude00a",
            "\udbff\udfff",
            "\udbff\udfff\ud800");

    private static final List<String> TEXTS = TEXT_PROBES.stream()
            .filter(text -> StandardCharsets.UTF_8.newEncoder().canEncode(text)
                    && text.getBytes(StandardCharsets.UTF_8).length <= 4)
            .toList();

    private Path path;
    private Store store;

    @BeforeEach
    void open(@TempDir Path directory) {
        path = directory.resolve("maps.mw");
        store = Store.open(path);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void longKeysBehaveAsInATreeMap() {
        List<Long> keys =
                List.of(Long.MIN_VALUE, Long.MIN_VALUE + 1, -256L, -1L, 0L, 1L, 255L, 1L << 32, Long.MAX_VALUE);
        compareWithTreeMap(sorted("long", Long.class), keys, keys);
    }

    @Test
    void textKeysBehaveAsInATreeMap() {
        compareWithTreeMap(sorted("text(4)", String.class), TEXTS, TEXT_PROBES);
    }

    @Test
    void keysOfBytesBehaveAsInATreeMap() {
        List<ByteBuffer> probes = List.of(
                bytes(),
                bytes(0),
                bytes(0, 0),
                bytes(0, 0, 0),
                bytes(1),
                bytes(127, 255),
                bytes(128),
                bytes(255, 255),
                bytes(255, 255, 0));
        compareWithTreeMap(
                sorted("bytes(2)", ByteBuffer.class),
                probes.stream().filter(key -> key.remaining() <= 2).toList(),
                probes);
    }

    @Test
    void compositeKeysBehaveAsInATreeMap() {
        List<List<?>> keys = new ArrayList<>();
        List<List<?>> probes = new ArrayList<>(List.of(List.of()));
        for (String text : TEXT_PROBES) {
            probes.add(List.of(text));
            for (String price : List.of("-1E+30", "-0.5", "0.0", "0.05", "0.1", "1E+30")) {
                BigDecimal decimal = new BigDecimal(price);
                probes.add(List.of(text, decimal));
                for (ByteBuffer tag : List.of(bytes(1), bytes(1, 0), bytes(200))) {
                    probes.add(List.of(text, decimal, tag));
                    if (TEXTS.contains(text) && decimal.scale() == 1 && tag.remaining() == 1) {
                        keys.add(probes.get(probes.size() - 1));
                    }
                }
            }
        }
        compareWithTreeMap(sorted("(name:text(4), price:decimal(1), tag:bytes(1))", KeyType.LIST_CLASS), keys, probes);
    }

    @Test
    void compositeKeysOfNumbersBehaveAsInATreeMap() {
        List<List<?>> keys = new ArrayList<>();
        for (boolean flag : List.of(false, true)) {
            for (int day : List.of(Integer.MIN_VALUE, -1, 0, Integer.MAX_VALUE)) {
                LongStream.of(Long.MIN_VALUE, 0, Long.MAX_VALUE).forEach(id -> keys.add(List.of(flag, day, id)));
            }
        }
        compareWithTreeMap(sorted("(flag:boolean, day:int, id:long)", KeyType.LIST_CLASS), keys, keys);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void compositeKeyThatCannotBeHeldIsAbsentAndCannotBePut(boolean ordered) {
        String type = "(tag:bytes(2), day:int)";
        ConcurrentMap<List<?>, Long> map = ordered
                ? sorted(type, KeyType.LIST_CLASS)
                : table(type).asMap(KeyType.LIST_CLASS, row -> row.get(NUMBER), (row, value) -> row.set(NUMBER, value));
        Map<List<?>, Long> expected = Map.of(List.of(bytes(), 0), 1L, List.of(bytes(7, 8), 3), 2L);
        map.putAll(expected);

        List<List<?>> misfits =
                List.of(List.of(), List.of(bytes()), List.of(bytes(), 0, 0), List.of(bytes(7, 8, 9), 3));
        List<?> wrongClass = List.of(bytes(7, 8), 3L);
        List<?> withNull = Arrays.asList(bytes(), null);
        Stream.concat(misfits.stream(), Stream.of(wrongClass, withNull)).forEach(key -> {
            assertThat(map.get(key)).isNull();
            assertThat(map.remove(key)).isNull();
            assertThat(map.entrySet().contains(Map.entry(key, 1L))).isFalse();
        });
        misfits.forEach(key -> assertThatIllegalArgumentException().isThrownBy(() -> map.put(key, 9L)));
        assertThatThrownBy(() -> map.put(wrongClass, 9L))
                .isInstanceOf(ClassCastException.class)
                .hasMessageContainingAll("day", "Integer, not java.lang.Long");
        assertThatNullPointerException().isThrownBy(() -> map.put(withNull, 9L)).withMessageContaining("day");

        assertThat(map.get(List.of(new byte[] {7, 8}, 3))).isEqualTo(2);
        assertThat(Map.copyOf(map)).isEqualTo(expected);
        assertThat(map.hashCode()).isEqualTo(expected.hashCode());
        for (Map.Entry<List<?>, Long> entry : map.entrySet()) {
            ByteBuffer tag = (ByteBuffer) entry.getKey().get(0);
            tag.position(tag.limit());
            entry.setValue(-entry.getValue());
        }
        assertThat(map).containsOnlyKeys(expected.keySet()).containsValues(-1L, -2L);
    }

    @Test
    void subMapKeepsItsBoundAndRefusesKeysOutsideIt() {
        ConcurrentNavigableMap<ByteBuffer, Long> map = sorted("bytes(2)", ByteBuffer.class);
        map.put(bytes(1), 1L);
        ByteBuffer bound = bytes(5);
        ConcurrentNavigableMap<ByteBuffer, Long> tail = map.tailMap(bound);
        bound.put(0, (byte) 0);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> tail.put(bytes(1), 2L))
                .withMessageContaining("[05, ...)");
        assertThatIllegalArgumentException().isThrownBy(() -> tail.replace(bytes(1), 1L, 2L));
        assertThatIllegalArgumentException().isThrownBy(() -> tail.merge(bytes(1), 2L, Long::sum));
        assertThat(tail.computeIfPresent(bytes(1), (key, old) -> 2L)).isNull();
        tail.clear();
        assertThat(map).isEqualTo(Map.of(bytes(1), 1L));
    }

    @Test
    void viewsAreLongerThanAnyTransaction() {
        ConcurrentNavigableMap<Long, Long> map = sorted("long", Long.class);
        List<Long> keys = LongStream.range(0, 5_000).boxed().toList();
        keys.forEach(key -> map.put(key * 37 % 5_000, key * 37 % 5_000));

        assertThat(map.values().spliterator().hasCharacteristics(Spliterator.ORDERED))
                .isTrue();
        assertThat(map.values().parallelStream().toList()).isEqualTo(keys);
        assertThat(map.descendingMap().headMap(999L).size()).isEqualTo(4_000);
        map.subMap(1L, 4_999L).clear();
        assertThat(map.descendingKeySet()).containsExactly(4_999L, 0L);
    }

    @Test
    @Races
    void racingPollsTakeEachEntryOnceAndInOrder() {
        ConcurrentNavigableMap<Long, Long> map = sorted("long", Long.class);
        LongStream.rangeClosed(-1, 4_000).forEach(key -> map.put(key, key));
        ConcurrentNavigableMap<Long, Long> middle = map.subMap(0L, 4_000L);
        List<CompletableFuture<List<Long>>> takers = IntStream.range(0, 4)
                .mapToObj(taker -> CompletableFuture.supplyAsync(
                        () -> drain(middle, taker % 2 == 0), task -> new Thread(task).start()))
                .toList();

        assertThat(takers.stream()
                        .flatMap(taker -> taker.join().stream())
                        .sorted()
                        .toList())
                .isEqualTo(LongStream.range(0, 4_000).boxed().toList());
        takers.forEach(taker -> assertThat(taker.join()).isSorted());
        assertThat(map.keySet()).containsExactly(-1L, 4_000L);
    }

    @Test
    void pollWhoseReaderThrowsRemovesNothing() {
        ConcurrentNavigableMap<Long, Long> map = table("long")
                .index("byKey", "key")
                .asMap(Long.class, row -> 1 / row.get(NUMBER), (row, value) -> row.set(NUMBER, value));
        map.put(1L, 0L);
        assertThatThrownBy(map::pollFirstEntry).isInstanceOf(ArithmeticException.class);
        assertThat(map.firstKey()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"number", "key desc", "key.day", "key.name, number", "key.name, key.day desc"})
    void indexInAnotherOrderIsRefusedWithTheOneToCreate(String fields) {
        KeyedTable table = table("(name:text(4), day:int)");
        assertThatIllegalStateException()
                .isThrownBy(() -> mapOf(table.index("other", fields), KeyType.LIST_CLASS))
                .withMessageContaining("index(\"byKey\", \"key\")");

        ConcurrentNavigableMap<List<?>, Long> map = mapOf(table.index("byKey", "key"), KeyType.LIST_CLASS);
        map.putAll(Map.of(List.of("a", 2), 1L, List.of("b", 1), 2L));
        assertThat(map.descendingMap().values()).containsExactly(2L, 1L);
        assertThat(mapOf(table.index("byName", "key.name"), KeyType.LIST_CLASS).values())
                .containsExactly(1L, 2L);
    }

    @Test
    void wrongKeyClassAndDroppedIndexAreRefused() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> sorted("long", String.class))
                .withMessageContaining("Long keys, not String");
        ConcurrentNavigableMap<Long, Long> map = sorted("long", Long.class);
        map.put(1L, 1L);
        table("long").dropIndex("byKey");
        assertThatIllegalStateException().isThrownBy(map::pollFirstEntry).withMessageContaining("dropped");
        assertThat(map.get(1L)).isEqualTo(1);
    }

    @Test
    void readOnlyStoreCanSearchButNotPoll() {
        sorted("long", Long.class).put(5L, 6L);
        try (Store reader = Store.open(path, StoreOptions.defaults().readOnly(true))) {
            ConcurrentNavigableMap<Long, Long> map =
                    mapOf(reader.keyedTable("table").index("byKey"), Long.class);
            assertThatThrownBy(map::pollFirstEntry).hasMessageContaining("read-only");
            assertThat(map.ceilingEntry(0L)).isEqualTo(Map.entry(5L, 6L));
        }
    }

    /** The model sorts by the place in {@code probes}, so it owes nothing to the map's comparator. */
    private static <K> void compareWithTreeMap(ConcurrentNavigableMap<K, Long> map, List<K> keys, List<K> probes) {
        Map<K, Integer> places = new HashMap<>();
        probes.forEach(probe -> places.put(probe, places.size()));
        NavigableMap<K, Long> model = new TreeMap<>(Comparator.comparing(places::get));
        Random random = new Random(1);
        Supplier<K> anyProbe = () -> probes.get(random.nextInt(probes.size()));
        List<K> shuffled = new ArrayList<>(probes);
        Collections.shuffle(shuffled, random);
        shuffled.sort(map.comparator());
        assertThat(shuffled).isEqualTo(probes);

        for (long round = 0; round < 600; round++) {
            K key = keys.get(random.nextInt(keys.size()));
            assertThat(map.put(key, round)).isEqualTo(model.put(key, round));
            NavigableMap<K, Long> view = map;
            NavigableMap<K, Long> expected = model;
            for (int depth = random.nextInt(4); depth > 0; depth--) {
                Function<NavigableMap<K, Long>, NavigableMap<K, Long>> narrowing = anyNarrowing(random, anyProbe);
                NavigableMap<K, Long> before = view;
                try {
                    expected = narrowing.apply(expected);
                } catch (IllegalArgumentException outOfRange) {
                    assertThatIllegalArgumentException().isThrownBy(() -> narrowing.apply(before));
                    continue;
                }
                view = narrowing.apply(before);
            }
            K probe = anyProbe.get();
            int change = random.nextInt(8);
            assertThat(answers(view, probe, change))
                    .as("round %d, probe %s", round, probe)
                    .isEqualTo(answers(expected, probe, change));
        }
    }

    private static <K> Function<NavigableMap<K, Long>, NavigableMap<K, Long>> anyNarrowing(
            Random random, Supplier<K> anyProbe) {
        K from = anyProbe.get();
        K to = anyProbe.get();
        boolean fromInclusive = random.nextBoolean();
        boolean toInclusive = random.nextBoolean();
        return switch (random.nextInt(4)) {
            case 0 -> NavigableMap::descendingMap;
            case 1 -> map -> map.headMap(to, toInclusive);
            case 2 -> map -> map.tailMap(from, fromInclusive);
            default -> map -> map.subMap(from, fromInclusive, to, toInclusive);
        };
    }

    private static <K> List<@Nullable Object> answers(NavigableMap<K, Long> map, K probe, int change) {
        return Arrays.<@Nullable Object>asList(
                List.copyOf(map.keySet()),
                map.size(),
                map.isEmpty(),
                map.get(probe),
                map.lowerEntry(probe),
                map.floorEntry(probe),
                map.ceilingEntry(probe),
                map.higherEntry(probe),
                change == 0 ? map.pollFirstEntry() : map.firstEntry(),
                change == 1 ? map.pollLastEntry() : map.lastEntry(),
                change == 2 ? map.remove(probe) : null);
    }

    /** The values that one taker gets, in the order of their keys if it got them in the right one. */
    private static List<Long> drain(ConcurrentNavigableMap<Long, Long> map, boolean fromFirst) {
        List<Long> taken = new ArrayList<>();
        while (true) {
            Map.Entry<Long, Long> entry = fromFirst ? map.pollFirstEntry() : map.pollLastEntry();
            if (entry == null) {
                return taken;
            }
            taken.add(fromFirst ? taken.size() : 0, entry.getValue());
        }
    }

    private KeyedTable table(String keyType) {
        return store.keyedTable("table", KeyType.parse(keyType), LAYOUT);
    }

    private <K> ConcurrentNavigableMap<K, Long> sorted(String keyType, Class<K> keyClass) {
        return mapOf(table(keyType).index("byKey", "key"), keyClass);
    }

    private static <K> ConcurrentNavigableMap<K, Long> mapOf(Index index, Class<K> keyClass) {
        return index.asMap(keyClass, row -> row.get(NUMBER), (row, value) -> row.set(NUMBER, value));
    }

    private static ByteBuffer bytes(int... values) {
        ByteBuffer buffer = ByteBuffer.allocate(values.length);
        Arrays.stream(values).forEach(value -> buffer.put((byte) value));
        return buffer.flip();
    }
}
