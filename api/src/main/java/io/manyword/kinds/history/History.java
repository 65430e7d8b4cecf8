package io.manyword.kinds.history;

import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.Definition;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The layouts and sizes that an object has had, as its definition records them. A copy of the store therefore keeps them.
 *
 * @param generations oldest first; the last is the stored one
 * @param nextNumber for the next field that is added
 * @param defaults by a field's number: what rows get that are added by code which does not know the field, as {@link Defaults}
 *     spells it
 */
public record History(
        List<String> earlierSizes, int nextNumber, Map<Integer, String> defaults, List<Generation> generations) {
    /** Beyond either limit the oldest layouts are forgotten. */
    private static final int MAX_EARLIER = 100;

    private static final int MAX_CHARS = 100_000;
    private static final int FIRST_GENERATION = 3;

    public static History of(Definition definition) {
        String text = definition.lineage().history();
        if (text.isEmpty()) {
            Generation only = Generation.first(RowShape.parse(definition.layout()));
            return new History(List.of(), only.numbers().size(), Map.of(), List.of(only));
        }
        String[] parts = text.split("\\|", -1);
        return new History(
                items(parts[0]).toList(),
                Integer.parseInt(parts[1]),
                items(parts[2])
                        .map(item -> item.split(":", 2))
                        .collect(Collectors.toMap(item -> Integer.valueOf(item[0]), item -> item[1])),
                Arrays.stream(parts, FIRST_GENERATION, parts.length)
                        .map(Generation::parse)
                        .toList());
    }

    public Generation stored() {
        return generations.get(generations.size() - 1);
    }

    /** The generation with that layout, or null. */
    public @Nullable Generation find(String layout) {
        return generations.stream()
                .filter(generation -> generation.hasLayout(layout))
                .findFirst()
                .orElse(null);
    }

    public History resizedFrom(String size) {
        List<String> sizes = Stream.concat(earlierSizes.stream(), Stream.of(size))
                .skip(earlierSizes.size() == MAX_EARLIER ? 1 : 0)
                .toList();
        return new History(sizes, nextNumber, defaults, generations);
    }

    History followedBy(Generation next, int numberAfter, Map<Integer, String> nextDefaults) {
        List<Generation> kept = new ArrayList<>(generations);
        kept.removeIf(generation -> generation.hasLayout(next.shape().toString()));
        while (kept.size() > MAX_EARLIER || (kept.size() > 1 && kept.toString().length() > MAX_CHARS)) {
            kept.remove(0);
        }
        kept.add(next);
        return new History(earlierSizes, numberAfter, nextDefaults, kept);
    }

    @Override
    public String toString() {
        String values = new TreeMap<>(defaults)
                .entrySet().stream()
                        .map(item -> item.getKey() + ":" + item.getValue())
                        .collect(Collectors.joining(","));
        return Stream.concat(
                        Stream.of(String.join(",", earlierSizes), Integer.toString(nextNumber), values),
                        generations.stream().map(Generation::toString))
                .collect(Collectors.joining("|"));
    }

    private static Stream<String> items(String list) {
        return list.isEmpty() ? Stream.empty() : Arrays.stream(list.split(",", -1));
    }
}
