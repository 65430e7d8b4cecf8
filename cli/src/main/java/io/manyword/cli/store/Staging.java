package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.Field;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Row;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.console.Output;
import io.manyword.cli.console.Progress;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.InputRow;
import io.manyword.cli.delimited.InputTable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a file into an empty keyed table, and so finds its bad values and repeated keys. */
final class Staging {
    private final InputTable file;
    private final KeyedTable table;
    private final UniqueCheck unique;
    private final List<Source> keys = new ArrayList<>();
    private final Map<Field, Source> sources = new LinkedHashMap<>();
    private final Map<Column, String> names;

    /** Null for a table that does not exist yet. */
    private final @Nullable AlterAdvice advice;

    private long number;
    private boolean hasRows;

    /** @param firstNumber the key of the first row, if there are no key columns */
    Staging(
            InputTable file,
            List<Column> keyColumns,
            long firstNumber,
            KeyedTable table,
            UniqueCheck unique,
            @Nullable AlterAdvice advice) {
        this.advice = advice;
        this.file = file;
        this.table = table;
        this.unique = unique;
        number = firstNumber;
        List<String> types = Keys.partTypes(table.keyType());
        for (Column column : keyColumns) {
            keys.add(Source.of(file, column, types.get(keys.size())));
        }
        names = FieldNames.of(file.columns(), keyColumns);
        for (Field field : table.layout().fields()) {
            sources.put(field, Source.of(file, columnFor(field, names), field.type()));
        }
    }

    void fill(Client client, Output output) {
        List<Source> all =
                Stream.concat(keys.stream(), sources.values().stream()).toList();
        for (Column column : file.columns()) {
            if (all.stream().noneMatch(source -> source.column().equals(column))) {
                output.progress("Leaving out " + column + ", which is not in the layout."
                        + (advice == null || column.name().isEmpty()
                                ? ""
                                : advice.forNewColumn(column, Objects.requireNonNull(names.get(column)))));
            }
        }
        List<String> parts = Keys.partNames(table.keyType());
        for (int i = 0; i < parts.size(); i++) {
            noteRenaming(keys.get(i).column(), parts.get(i), output);
        }
        sources.forEach((field, source) -> noteRenaming(source.column(), field.name(), output));
        Progress observed = new Progress(output, "Checking the numbers");
        List<OddKeys> oddKeys =
                keys.stream().map(key -> new OddKeys(key.column())).toList();
        OddEdges oddEdges = new OddEdges(keys.isEmpty() ? file.columns() : List.of());
        file.forEachRow(row -> {
            oddEdges.observe(row);
            oddKeys.forEach(odd -> odd.observe(row));
            keys.forEach(key -> key.observe(row));
            sources.forEach((field, source) -> advising(field, source, () -> source.observe(row)));
            observed.countRow();
        });
        oddKeys.forEach(odd -> odd.notes().forEach(output::progress));
        oddEdges.notes().forEach(output::progress);
        Row values = table.layout().newRow();
        Progress staged = new Progress(output, "Checking the keys");
        file.forEachRow(row -> {
            sources.forEach((field, source) -> advising(
                    field, source, () -> at(row, source, () -> values.setObject(field, source.readOrNull(row)))));
            if (keys.isEmpty()) {
                addNumbered(client, row, values);
            } else {
                at(row, keys.get(0), () -> add(client, row, keyOf(row), values));
            }
            staged.countRow();
        });
        all.forEach(source -> source.gaps().note().ifPresent(output::progress));
        all.forEach(source -> source.decimals().noteOnUnits().ifPresent(output::progress));
    }

    private void noteRenaming(Column column, String name, Output output) {
        if (!name.equals(column.name())
                && file.columns().stream().anyMatch(any -> !any.name().isEmpty())) {
            output.progress("Renaming " + column + " to " + name + ", which export will write.");
        }
    }

    private void addNumbered(Client client, InputRow row, Row values) {
        try {
            add(client, row, nextNumber(), values);
        } catch (IllegalArgumentException tooLongForAnIndex) {
            throw row.error(String.valueOf(tooLongForAnIndex.getMessage()));
        }
    }

    private long nextNumber() {
        number = hasRows ? Numbering.after(number) : number;
        hasRows = true;
        return number;
    }

    private Object keyOf(InputRow row) {
        for (int i = 0; i < keys.size(); i++) {
            checkRoom(row, i);
        }
        Layout parts = table.keyType().parts();
        if (parts == null) {
            return keys.get(0).read(row);
        }
        Row key = parts.newRow();
        for (int i = 0; i < keys.size(); i++) {
            Field part = parts.fields().get(i);
            Source source = keys.get(i);
            at(row, source, () -> key.setObject(part, source.read(row)));
        }
        return Keys.partsOf(key);
    }

    /** The library's error would name remedies that a key does not have. */
    private void checkRoom(InputRow row, int part) {
        Source source = keys.get(part);
        if (!source.kind().equals("text") || Values.lacksCapacity(source.type())) {
            return;
        }
        int bytes = row.value(source.column()).getBytes(StandardCharsets.UTF_8).length;
        if (bytes > Shape.capacityOf(source.type())) {
            String remedy = Shape.widerKey(table.keyType(), part, bytes)
                    .map(wider -> advice == null
                            ? " To do that, give --key-type '" + wider + "'."
                            : advice.forKeys(table, wider))
                    .orElse(" A whole key takes at most 1,024 bytes.");
            throw row.error(
                    source.column(),
                    "A key of " + bytes + " bytes is too long for " + source.type() + ". Shorten it, or widen the key."
                            + remedy);
        }
    }

    private void add(Client client, InputRow row, Object key, Row values) {
        unique.check(row, key, values);
        if (!Keys.put(table, client, key, values)) {
            String repeated = " is repeated. Remove one of the rows, or choose another --key.";
            Column first = keys.get(0).column();
            throw keys.size() > 1
                    ? row.error("the key " + Keys.format(key) + repeated)
                    : row.error(
                            first,
                            "the key " + Messages.quote(row.text(first)) + repeated
                                    + " It can name several columns, as in --key a,b. Without it, the rows are numbered.");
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
        try {
            return alike.size() == 1 ? alike.get(0) : file.column(field.name());
        } catch (BadInputException e) {
            throw advice == null ? e : new BadInputException(e.getMessage() + AlterAdvice.FOR_MISSING_COLUMN);
        }
    }

    private void advising(Field field, Source source, Runnable step) {
        try {
            step.run();
        } catch (BadInputException e) {
            throw advice == null ? e : new BadInputException(e.getMessage() + advice.forValues(source.column(), field));
        }
    }

    private static void at(InputRow row, Source source, Runnable step) {
        try {
            step.run();
        } catch (IllegalArgumentException | ArithmeticException e) {
            throw row.error(source.column(), String.valueOf(e.getMessage()));
        }
    }
}
