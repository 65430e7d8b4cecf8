package io.manyword.cli.store;

import io.manyword.KeyType;
import io.manyword.Layout;
import io.manyword.cli.console.Output;
import io.manyword.cli.console.Progress;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.InputTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The types of a keyed table. */
record Shape(KeyType keyType, Layout layout) {
    private static final String TEXT = "text";
    private static final Pattern CAPACITY = Pattern.compile("(?<=text)\\((\\d+)\\)");
    private static final int KEY_BYTES = 1024;
    private static final int ROOMY_PART = 60;

    /** The most that a number takes in a key, or the length of a text, with the padding around it. */
    private static final int BYTES_BESIDE_A_PART = 12;

    /** Whether a type that was given is the stored one, except for capacities where the stored one has more room. */
    static boolean isWithin(Object given, Object stored) {
        String[] asked = given.toString().split(", ", -1);
        String[] found = stored.toString().split(", ", -1);
        return asked.length == found.length
                && IntStream.range(0, asked.length)
                        .allMatch(i -> withoutCapacity(asked[i]).equals(withoutCapacity(found[i]))
                                && capacityOf(asked[i]) <= capacityOf(found[i]));
    }

    private static String withoutCapacity(String type) {
        return CAPACITY.matcher(type).replaceAll("");
    }

    static int capacityOf(String type) {
        Matcher capacity = CAPACITY.matcher(type);
        return capacity.find() ? Integer.parseInt(capacity.group(1)) : Integer.MAX_VALUE;
    }

    /** A key type whose text part of that number holds so many bytes, and four times as many if a key may be so long. */
    static Optional<String> widerKey(KeyType type, int part, int bytes) {
        if (type.parts() == null) {
            return bytes <= KEY_BYTES ? Optional.of(TEXT) : Optional.empty();
        }
        List<String> parts =
                new ArrayList<>(List.of(String.valueOf(type.parts()).split(", ", -1)));
        String name = Keys.partNames(type).get(part);
        for (int capacity = Math.min(KEY_BYTES, 4 * bytes); capacity >= bytes; capacity--) {
            parts.set(part, name + ":text(" + capacity + ")");
            if (isKeyType(String.join(", ", parts))) {
                return Optional.of(String.join(", ", parts));
            }
        }
        return Optional.empty();
    }

    private static boolean isKeyType(String spelled) {
        try {
            KeyType.parse(spelled);
            return true;
        } catch (IllegalArgumentException tooLong) {
            return false;
        }
    }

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
        String type = isComposite ? compositeOf(parts, names) : parts.get(0).keyType();
        parts.forEach(part -> part.refuseUnitsAndTotals(type));
        KeyType chosen = KeyType.parse(type);
        parts.forEach(part -> (isComposite ? part.noteOnPart() : part.noteOn(type)).ifPresent(output::progress));
        return chosen;
    }

    /** Text gets room for longer values than this file has, as far as the limit on keys allows. */
    private static String compositeOf(List<TypeGuess> parts, Map<Column, String> names) {
        int used = parts.stream()
                .mapToInt(part -> BYTES_BESIDE_A_PART + (part.partType().equals(TEXT) ? part.longest() : 0))
                .sum();
        int share = Math.max(0, KEY_BYTES - used) / parts.size();
        return parts.stream()
                .map(part -> {
                    int capacity = Math.min(part.longest() + share, Math.max(ROOMY_PART, 2 * part.longest()));
                    return names.get(part.column()) + ":"
                            + (part.partType().equals(TEXT) ? "text(" + capacity + ")" : part.partType());
                })
                .collect(Collectors.joining(", "));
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

    static void guess(InputTable file, List<TypeGuess> guesses, Output output) {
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
