package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.Field;
import io.manyword.KeyedTable;
import io.manyword.Row;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Output;
import io.manyword.cli.console.Progress;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.InputRow;
import io.manyword.cli.delimited.InputTable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads a file into an empty keyed table, and so finds its bad values and repeated keys. */
final class Staging {
    private final InputTable file;
    private final KeyedTable table;
    private final Source key;
    private final Map<Field, Source> sources = new LinkedHashMap<>();

    Staging(InputTable file, Column keyColumn, KeyedTable table) {
        this.file = file;
        this.table = table;
        key = Source.of(file, keyColumn, table.keyType().toString());
        Map<Column, String> names = FieldNames.of(file.columns(), keyColumn);
        for (Field field : table.layout().fields()) {
            sources.put(field, Source.of(file, columnFor(field, names), field.type()));
        }
    }

    void fill(Client client, Output output) {
        for (Column column : file.columns()) {
            if (!column.equals(key.column())
                    && sources.values().stream()
                            .noneMatch(source -> source.column().equals(column))) {
                output.progress("Leaving out " + column + ", which is not in the layout.");
            }
        }
        sources.forEach((field, source) -> {
            if (!field.name().equals(source.column().name())) {
                output.progress("Renaming " + source.column() + " to " + field.name() + ", which export will write.");
            }
        });
        Progress observed = new Progress(output, "Checking the numbers");
        OddKeys oddKeys = new OddKeys(key.column());
        file.forEachRow(row -> {
            oddKeys.observe(row);
            key.observe(row);
            sources.values().forEach(source -> source.observe(row));
            observed.countRow();
        });
        oddKeys.notes().forEach(output::progress);
        Row values = table.layout().newRow();
        Progress staged = new Progress(output, "Checking the keys");
        file.forEachRow(row -> {
            sources.forEach((field, source) -> at(row, source, () -> values.setObject(field, source.read(row))));
            at(row, key, () -> add(client, row, values));
            staged.countRow();
        });
        Stream.concat(Stream.of(key), sources.values().stream())
                .forEach(source -> source.decimals().noteOnUnits().ifPresent(output::progress));
    }

    private void add(Client client, InputRow row, Row values) {
        if (!Values.put(table, client, key.read(row), values)) {
            throw row.error(
                    key.column(),
                    "the key " + Messages.quote(row.text(key.column()))
                            + " is repeated. Remove one of the rows, or choose another --key.");
        }
    }

    private Column columnFor(Field field, Map<Column, String> names) {
        for (Map.Entry<Column, String> name : names.entrySet()) {
            if (name.getValue().equals(field.name())) {
                return name.getKey();
            }
        }
        List<Column> alike = file.columns().stream()
                .filter(column -> FieldNames.plain(column).equalsIgnoreCase(field.name()))
                .toList();
        return alike.size() == 1 ? alike.get(0) : file.column(field.name());
    }

    private static void at(InputRow row, Source source, Runnable step) {
        try {
            step.run();
        } catch (IllegalArgumentException | ArithmeticException e) {
            throw row.error(source.column(), String.valueOf(e.getMessage()));
        }
    }
}
