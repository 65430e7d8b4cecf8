package io.manyword.cli.store;

import io.manyword.AlterOptions;
import io.manyword.Field;
import io.manyword.Layout;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what a layout is to become: all of it, or how it differs. What it has already is passed over. */
final class LayoutChanges {
    @Option(names = "--layout", paramLabel = "SPEC", description = "All the fields, in their new order.")
    private @Nullable String whole;

    @Option(names = "--add", paramLabel = "FIELD:TYPE", description = "Add a field, as zeros or null.")
    private List<String> added = new ArrayList<>();

    @Option(names = "--change", paramLabel = "FIELD:TYPE", description = "Give a field another type.")
    private List<String> changed = new ArrayList<>();

    @Option(names = "--rename", paramLabel = "OLD=NEW", description = "Rename a field.")
    private List<String> renames = new ArrayList<>();

    @Option(names = "--remove", paramLabel = "FIELD", split = ",", description = "Remove a field, with its values.")
    private List<String> removals = new ArrayList<>();

    @Option(names = "--default", paramLabel = "FIELD=VALUE", description = "What a new field starts as.")
    private List<String> defaults = new ArrayList<>();

    @Option(names = "--revert", description = "Go back to the layout of an earlier alter, even if that narrows it.")
    private boolean revert;

    boolean areGiven() {
        return whole != null
                || Stream.of(added, changed, renames, removals, defaults).anyMatch(list -> !list.isEmpty());
    }

    Layout applyTo(Layout stored) {
        if (whole != null) {
            if (!added.isEmpty() || !changed.isEmpty()) {
                throw new BadInputException(
                        "--layout gives all the fields. Leave out --add and --change, or --layout.");
            }
            return Layout.parse(whole);
        }
        Map<String, String> newNames = pairs("--rename", renames);
        Map<String, String> types = new LinkedHashMap<>();
        for (Field field : stored.fields()) {
            String name = newNames.getOrDefault(field.name(), field.name());
            if (!removals.contains(field.name()) && types.put(name, field.type()) != null) {
                throw new BadInputException("Two fields would be named " + name + ". Rename or remove the other too.");
            }
        }
        newNames.forEach((from, to) -> checkHas(types, to, from, stored));
        for (Field field : fieldsOf(changed)) {
            checkHas(types, field.name(), field.name(), stored);
            types.put(field.name(), field.type());
        }
        for (Field field : fieldsOf(added)) {
            String had = types.putIfAbsent(field.name(), field.type());
            if (had != null && !had.equals(field.type())) {
                throw new BadInputException("There is a field " + field.name() + ":" + had
                        + " already. Use --change to give it another type.");
            }
        }
        if (types.isEmpty()) {
            throw new BadInputException("A row needs at least one field. Keep one, or drop the object.");
        }
        return Layout.parse(types.entrySet().stream()
                .map(field -> field.getKey() + ":" + field.getValue())
                .collect(Collectors.joining(", ")));
    }

    /** The fields that were to be removed, and are not there. */
    List<String> absentIn(Layout stored) {
        return removals.stream()
                .filter(name ->
                        stored.fields().stream().noneMatch(field -> field.name().equals(name)))
                .toList();
    }

    AlterOptions addTo(AlterOptions given, Layout wanted) {
        AlterOptions options = given.revert(revert).remove(removals.toArray(String[]::new));
        for (Map.Entry<String, String> rename : pairs("--rename", renames).entrySet()) {
            options = options.rename(rename.getKey(), rename.getValue());
        }
        for (Map.Entry<String, String> value : pairs("--default", defaults).entrySet()) {
            Object parsed = Values.parseOrNull(wanted.field(value.getKey()).type(), value.getValue());
            options = parsed == null ? options : options.defaultValue(value.getKey(), parsed);
        }
        return options;
    }

    private static void checkHas(Map<String, String> types, String name, String given, Layout stored) {
        if (!types.containsKey(name)) {
            throw new BadInputException(
                    "There is no field " + Messages.quote(given) + " in \"" + stored + "\". Correct the name.");
        }
    }

    private static List<Field> fieldsOf(List<String> specs) {
        return specs.isEmpty()
                ? List.of()
                : Layout.parse(String.join(",", specs)).fields();
    }

    private static Map<String, String> pairs(String option, List<String> words) {
        Map<String, String> pairs = new LinkedHashMap<>();
        for (String word : words) {
            String[] parts = word.split("=", 2);
            if (parts.length < 2 || pairs.put(parts[0], parts[1]) != null) {
                throw new BadInputException(option + " cannot take " + Messages.quote(word)
                        + ". Give each field once, with = after its name.");
            }
        }
        return pairs;
    }
}
