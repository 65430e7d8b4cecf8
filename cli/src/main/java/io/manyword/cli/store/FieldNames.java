package io.manyword.cli.store;

import io.manyword.cli.delimited.Column;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Turns headings, which may hold anything, into the names of fields. */
final class FieldNames {
    private static final int MAX_LETTERS = 64;
    private static final Pattern NOT_IN_A_NAME = Pattern.compile("[^\\p{L}\\p{M}\\p{N}_]+");
    private static final Pattern SYMBOL = Pattern.compile("[\\p{S}%#&@*]");

    private FieldNames() {}

    /** A different name for each column, in the file's order. Only a key of one column gets none, since it needs none. */
    static Map<Column, String> of(List<Column> columns, List<Column> keys) {
        List<Column> fields =
                columns.stream().filter(column -> !keys.equals(List.of(column))).toList();
        Map<String, Long> uses =
                fields.stream().collect(Collectors.groupingBy(FieldNames::plain, Collectors.counting()));
        Set<String> taken = new HashSet<>(uses.keySet());
        Set<String> given = new HashSet<>();
        Set<String> headings = fields.stream().map(Column::name).collect(Collectors.toSet());
        Map<Column, String> names = new LinkedHashMap<>();
        for (Column column : fields) {
            String name = plain(column);
            boolean shared = uses.getOrDefault(name, 0L) > 1;
            if (shared && SYMBOL.matcher(column.name()).find()) {
                // Unlike a number, this name finds its column again if a later file has them in another order.
                name = unused(inWords(column), column, taken);
            } else if ((headings.contains(name) && !name.equals(column.name())) || !given.add(name)) {
                name = unused(name, column, taken);
            }
            names.put(column, name);
        }
        return names;
    }

    /** The name that a column gets unless another would get the same. */
    static String plain(Column column) {
        return legal(column.title());
    }

    private static String inWords(Column column) {
        String spelled = SYMBOL.matcher(column.name()).replaceAll(symbol -> {
            String name =
                    Objects.requireNonNull(Character.getName(symbol.group().codePointAt(0)));
            return " " + name.toLowerCase(Locale.ROOT).replace(" sign", "") + " ";
        });
        return legal(spelled).replaceAll("^_|_$", "");
    }

    private static String unused(String wanted, Column column, Set<String> taken) {
        String name = wanted;
        for (int number = column.index() + 1; !taken.add(name); number++) {
            String suffix = "_" + number;
            name = cut(wanted, MAX_LETTERS - suffix.length()) + suffix;
        }
        return name;
    }

    private static String legal(String heading) {
        return cut(NOT_IN_A_NAME.matcher(heading).replaceAll("_"), MAX_LETTERS);
    }

    private static String cut(String name, int letters) {
        return name.codePointCount(0, name.length()) <= letters
                ? name
                : name.substring(0, name.offsetByCodePoints(0, letters));
    }
}
