package io.manyword.cli.store;

import io.manyword.Field;
import io.manyword.Index;
import io.manyword.KeyedTable;
import io.manyword.Row;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of the values that an index sorts by.
 *
 * @param reader finds the value, given a key and its row
 */
record SortField(String name, String type, boolean isDescending, BiFunction<Object, Row, @Nullable Object> reader) {
    private static final String DESCENDING = " desc";

    /** The index's own fields. */
    static List<SortField> of(Index index) {
        return itemsOf(index)
                .map(item -> find(index.table(), item).orElseThrow())
                .toList();
    }

    /** False if the handle has an earlier layout of the table, which lacks one of the index's fields. */
    static boolean areInLayout(Index index) {
        return itemsOf(index).allMatch(item -> find(index.table(), item).isPresent());
    }

    /** Its own fields, and then the parts of the key that break their ties. */
    static List<SortField> withKey(Index index) {
        List<SortField> own = of(index);
        List<String> names = own.stream().map(SortField::name).toList();
        return Stream.concat(own.stream(), ofKey(index.table()).filter(part -> !names.contains(part.name)))
                .toList();
    }

    static String nameOf(Field field) {
        return field.name().equals("key") ? "value.key" : field.name();
    }

    /** A bound need not fit the field, so 1.5 lies between two values of a {@code long}. */
    @Nullable
    Object parse(String text) {
        try {
            boolean isExact = List.of("long", "int", "decimal").contains(Values.kind(type));
            return Values.parseOrNull(isExact ? type.replaceFirst("\\w+", "decimal") : type, text);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(Messages.quote(text) + " is no value for " + name + ", which is of type " + type
                    + ". Correct it, or give a --prefix for each field before the one that you mean.");
        }
    }

    private static Stream<String> itemsOf(Index index) {
        // After other fields, that only gives the key a length.
        return Stream.of(index.fields().replaceFirst(", key\\(\\d+\\)$", "").split(", ", -1));
    }

    private static Optional<SortField> find(KeyedTable table, String item) {
        String name = item.replace(DESCENDING, "").replaceFirst("\\(\\d+\\)", "");
        return Stream.concat(ofKey(table), ofRow(table))
                .filter(field -> field.name.equals(name))
                .findFirst()
                .map(field -> new SortField(name, field.type, item.endsWith(DESCENDING), field.reader));
    }

    private static Stream<SortField> ofKey(KeyedTable table) {
        List<String> names = Keys.partNames(table.keyType());
        List<String> types = Keys.partTypes(table.keyType());
        return IntStream.range(0, types.size())
                .mapToObj(part -> new SortField(
                        names.isEmpty() ? "key" : "key." + names.get(part),
                        types.get(part),
                        false,
                        (key, row) -> Keys.parts(key).get(part)));
    }

    private static Stream<SortField> ofRow(KeyedTable table) {
        return table.layout().fields().stream()
                .map(field -> new SortField(nameOf(field), field.type(), false, (key, row) -> row.getObject(field)));
    }
}
