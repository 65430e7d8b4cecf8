package io.manyword.cli.store;

import io.manyword.KeyType;
import io.manyword.Layout;
import io.manyword.cli.console.Output;
import io.manyword.cli.console.Progress;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.InputTable;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The types of a keyed table. */
record Shape(KeyType keyType, Layout layout) {
    /** Takes what is given, and infers the rest from the file's values. Without key columns, the keys are row numbers. */
    static Shape of(
            @Nullable KeyType keyType, @Nullable Layout layout, InputTable file, List<Column> keys, Output output) {
        if (keyType != null && layout != null) {
            return new Shape(keyType, layout);
        }
        List<TypeGuess> parts = keys.stream()
                .filter(column -> keyType == null)
                .map(column -> new TypeGuess(column, file.decimals(column), false))
                .toList();
        Map<Column, String> names = FieldNames.of(file.columns(), keys);
        List<TypeGuess> columns = names.keySet().stream()
                .filter(column -> layout == null && !keys.contains(column))
                .map(column -> new TypeGuess(column, file.decimals(column), true))
                .toList();
        guess(file, Stream.concat(parts.stream(), columns.stream()).toList(), output);
        // A spreadsheet's margins and spacers are saved as columns with neither a name nor values.
        List<TypeGuess> fields = columns.stream()
                .filter(guess -> !guess.isEmpty() || !guess.column().name().isEmpty())
                .toList();
        if (layout == null && fields.isEmpty()) {
            String has = keys.isEmpty() ? "no column" : "only the key's column" + (keys.size() > 1 ? "s" : "");
            throw new IllegalArgumentException("it has " + has + ", and a row needs a field. Add a column.");
        }
        KeyType chosen = keyType != null ? keyType : keyTypeOf(parts, names, output);
        fields.forEach(field -> field.noteOn(field.type()).ifPresent(output::progress));
        return new Shape(chosen, layout != null ? layout : layoutOf(fields, names));
    }

    private static KeyType keyTypeOf(List<TypeGuess> parts, Map<Column, String> names, Output output) {
        if (parts.isEmpty()) {
            return KeyType.LONG;
        }
        boolean isComposite = parts.size() > 1;
        String type = isComposite
                ? parts.stream()
                        .map(part -> names.get(part.column()) + ":" + part.partType())
                        .collect(Collectors.joining(", "))
                : parts.get(0).keyType();
        parts.forEach(part -> part.refuseUnitsAndTotals(type));
        KeyType chosen = KeyType.parse(type);
        parts.forEach(part -> (isComposite ? part.noteOnPart() : part.noteOn(type)).ifPresent(output::progress));
        return chosen;
    }

    private static Layout layoutOf(List<TypeGuess> fields, Map<Column, String> names) {
        try {
            return Layout.parse(fields.stream()
                    .map(field -> names.get(field.column()) + ":" + field.type())
                    .collect(Collectors.joining(", ")));
        } catch (IllegalArgumentException tooLarge) {
            String fact = String.valueOf(tooLarge.getMessage()).replace(" Split it over several rows.", "");
            throw new IllegalArgumentException(fact + " Name only the columns that you need in --layout.", tooLarge);
        }
    }

    private static void guess(InputTable file, List<TypeGuess> guesses, Output output) {
        Progress observed = new Progress(output, "Finding the types");
        file.forEachRow(row -> {
            guesses.forEach(guess -> guess.observe(row));
            observed.countRow();
        });
        guesses.forEach(TypeGuess::settle);
        Progress measured = new Progress(output, "Measuring the numbers");
        file.forEachRow(row -> {
            guesses.forEach(guess -> guess.measure(row));
            measured.countRow();
        });
    }
}
