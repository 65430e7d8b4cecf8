package io.manyword.cli.store;

import io.manyword.KeyType;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.CommaList;
import io.manyword.cli.delimited.InputTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the columns that the option --key names. A heading may itself contain a comma, and then it comes first. */
final class KeyColumns {
    private KeyColumns() {}

    /** The lists of headings that the option may mean. */
    static List<List<String>> readings(@Nullable String option) {
        if (option == null) {
            return List.of(List.of());
        }
        List<String> whole = List.of(option);
        try {
            return option.contains(",") ? List.of(whole, CommaList.split(option)) : List.of(whole);
        } catch (IllegalArgumentException notAList) {
            return List.of(whole);
        }
    }

    /** In the order of the key type's parts, if that is known. */
    static List<Column> find(InputTable file, @Nullable String option, @Nullable KeyType type) {
        if (option == null) {
            return List.of();
        }
        List<List<String>> readings = readings(option);
        List<String> names = readings.get(file.hasColumn(option) ? 0 : readings.size() - 1);
        List<Column> columns = names.stream().map(file::column).toList();
        if (columns.stream().distinct().count() < columns.size()) {
            throw new BadInputException("--key names a column twice. Leave one out.");
        }
        if (type == null) {
            return columns;
        }
        int parts = Keys.partTypes(type).size();
        if (columns.size() != parts) {
            throw new BadInputException("Keys of type " + type + " take " + Messages.count(parts, "column")
                    + ", but --key names " + columns.size() + ". Name that many, or import into a new table"
                    + " without --key-type.");
        }
        return parts == 1 ? columns : inOrderOf(Keys.partNames(type), columns, FieldNames.of(file.columns(), columns));
    }

    /** A column goes to the part that has its name, and the others go by position. */
    private static List<Column> inOrderOf(List<String> parts, List<Column> columns, Map<Column, String> names) {
        List<Column> left = new ArrayList<>(columns);
        Map<String, Column> named = new LinkedHashMap<>();
        for (String part : parts) {
            left.stream()
                    .filter(column -> part.equalsIgnoreCase(names.get(column)))
                    .min(Comparator.comparing(column -> !part.equals(names.get(column))))
                    .ifPresent(column -> named.put(part, column));
            left.removeAll(named.values());
        }
        List<Column> ordered = new ArrayList<>();
        for (String part : parts) {
            Column column = named.get(part);
            ordered.add(column != null ? column : left.remove(0));
        }
        return ordered;
    }
}
