package io.manyword.kinds.history;

import io.manyword.layout.RowShape;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One of the layouts that an object has had. Each field keeps its number through every alter, whatever happens to its name and
 * type, and no number is used twice.
 *
 * @param numbers of the fields, in the layout's order
 * @param request tells the alter that made it from others; empty for the layout that the object was created with
 */
public record Generation(RowShape shape, List<Integer> numbers, String request) {
    static Generation first(RowShape shape) {
        return new Generation(
                shape, IntStream.range(0, shape.places().size()).boxed().toList(), "");
    }

    static Generation parse(String text) {
        String[] parts = text.split("=", -1);
        return new Generation(
                RowShape.parse(parts[2]),
                Arrays.stream(parts[1].split(",", -1)).map(Integer::valueOf).toList(),
                parts[0]);
    }

    /** Whether a row of the one is a row of the other, word for word. */
    public boolean isSameAs(Generation other) {
        return hasLayout(other.shape.toString()) && numbers.equals(other.numbers);
    }

    /** Where the field at that position is among another generation's, or -1 if that does not have it. */
    public int positionIn(Generation other, int position) {
        return other.numbers.indexOf(numbers.get(position));
    }

    /** -1 if it has no field of that name. */
    public int positionOf(String name) {
        return shape.places().stream().map(RowShape.Place::name).toList().indexOf(name);
    }

    /** What another generation calls the field of that name, or null if one of the two does not have it. */
    public @Nullable String nameIn(Generation other, String name) {
        int position = positionOf(name);
        int there = position < 0 ? -1 : positionIn(other, position);
        return there < 0 ? null : other.shape.places().get(there).name();
    }

    boolean hasLayout(String layout) {
        return shape.toString().equals(layout);
    }

    @Override
    public String toString() {
        return numbers.stream().map(String::valueOf).collect(Collectors.joining(",", request + "=", "=")) + shape;
    }
}
