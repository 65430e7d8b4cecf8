package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.Field;
import io.manyword.Index;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.VariableField;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives lengths to the fields and the key of an index that have no capacity, where its definition names none. */
final class IndexLengths {
    private static final String KEY = "key";
    private static final int LONGEST_KEY = 1024;
    private static final Pattern ITEM =
            Pattern.compile("([^\\s(]*)\\s*(?:\\(\\s*(\\d{1,9})\\s*\\))?(.*)", Pattern.DOTALL);

    private final Map<String, Integer> lengths = new HashMap<>();

    private IndexLengths() {}

    /** Those that the index has. */
    static IndexLengths of(Index index) {
        IndexLengths found = new IndexLengths();
        for (Matcher item : itemsOf(index.fields())) {
            if (item.group(2) != null) {
                found.lengths.put(item.group(1), Integer.valueOf(item.group(2)));
            }
        }
        return found;
    }

    /** Those of the longest values. */
    static IndexLengths in(KeyedTable table, Client client) {
        IndexLengths found = new IndexLengths();
        List<Field> fields = table.layout().fields().stream()
                .filter(field -> Values.lacksCapacity(field.type()))
                .toList();
        boolean hasLongKeys = Values.lacksCapacity(table.keyType().toString());
        for (KeyedCursor cursor = table.cursor(); (hasLongKeys || !fields.isEmpty()) && cursor.next(client); ) {
            for (Field field : fields) {
                found.allow(
                        SortField.nameOf(field),
                        cursor.row().isNull(field) ? 0 : cursor.row().length((VariableField) field));
            }
            if (hasLongKeys) {
                Object key = cursor.key();
                found.allow(
                        KEY,
                        (key instanceof String text ? text.getBytes(StandardCharsets.UTF_8) : (byte[]) key).length);
            }
        }
        return found;
    }

    /** The definition with these lengths, each of which the function may enlarge. */
    String applyTo(String fields, IntUnaryOperator room) {
        List<String> items = new ArrayList<>();
        boolean listsKey = false;
        for (Matcher item : itemsOf(fields)) {
            listsKey |= item.group(1).equals(KEY);
            items.add(
                    item.group(2) == null && lengths.containsKey(item.group(1))
                            ? sized(item.group(1), room) + " " + item.group(3)
                            : item.group());
        }
        if (!listsKey && lengths.containsKey(KEY)) {
            items.add(sized(KEY, room));
        }
        return String.join(", ", items.stream().map(String::strip).toList());
    }

    private String sized(String name, IntUnaryOperator room) {
        int length = room.applyAsInt(lengths.getOrDefault(name, 1));
        return name + "(" + (name.equals(KEY) ? Math.min(LONGEST_KEY, length) : length) + ")";
    }

    private void allow(String name, int length) {
        lengths.merge(name, Math.max(1, length), Math::max);
    }

    private static List<Matcher> itemsOf(String fields) {
        return Pattern.compile(",")
                .splitAsStream(fields)
                .map(item -> ITEM.matcher(item.strip()))
                .filter(Matcher::matches)
                .toList();
    }
}
