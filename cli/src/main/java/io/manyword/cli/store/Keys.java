package io.manyword.cli.store;

import io.manyword.Client;
import io.manyword.Field;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Row;
import io.manyword.Transaction;
import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.CommaList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keys of any type, as cursors give them: to and from text, and in calls to a table. A composite key is a list. */
final class Keys {
    private Keys() {}

    /** A composite key is a row of CSV. It may be in brackets, as the library's errors show it. */
    static Object parse(KeyType type, String text) {
        Layout layout = type.parts();
        if (layout == null) {
            return Values.parse(type.toString(), text);
        }
        boolean inBrackets = text.startsWith("(") && text.endsWith(")");
        List<String> cells = CommaList.split(inBrackets ? text.substring(1, text.length() - 1) : text);
        List<Field> parts = layout.fields();
        if (cells.size() != parts.size()) {
            throw new IllegalArgumentException(Messages.quote(text) + " has " + Messages.count(cells.size(), "part")
                    + ", but the keys are " + type + ". Give each part, with commas between them, and double quotes"
                    + " around any that contains a comma.");
        }
        Row key = type.newKey();
        try {
            for (int i = 0; i < parts.size(); i++) {
                key.setObject(parts.get(i), Values.parse(parts.get(i).type(), cells.get(i)));
            }
        } catch (ArithmeticException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
        return partsOf(key);
    }

    /** Of a composite key. */
    static List<Object> partsOf(Row key) {
        return key.layout().fields().stream()
                .map(part -> Objects.requireNonNull(key.getObject(part)))
                .toList();
    }

    /** As {@link #parse} reads it. */
    static String format(Object key) {
        return key instanceof List<?> parts
                ? CommaList.join(parts.stream().map(Values::format).toList())
                : Values.format(key);
    }

    /** Any key that is not composite is its own one part. */
    static List<?> parts(Object key) {
        return key instanceof List<?> parts ? parts : List.of(key);
    }

    /** The names of a composite key's parts, and none for any other key. */
    static List<String> partNames(KeyType type) {
        Layout parts = type.parts();
        return parts == null
                ? List.of()
                : parts.fields().stream().map(Field::name).toList();
    }

    static List<String> partTypes(KeyType type) {
        Layout parts = type.parts();
        return parts == null
                ? List.of(type.toString())
                : parts.fields().stream().map(Field::type).toList();
    }

    /** True if the key was new. */
    static boolean put(KeyedTable table, Client client, Object key, Row row) {
        if (key instanceof Long number) {
            return table.put(client, number, row);
        }
        if (key instanceof List<?> parts) {
            return table.put(client, rowOf(table, parts), row);
        }
        return key instanceof byte[] bytes ? table.put(client, bytes, row) : table.put(client, (String) key, row);
    }

    static @Nullable Row get(KeyedTable table, Client client, Object key) {
        if (key instanceof Long number) {
            return table.get(client, number);
        }
        if (key instanceof List<?> parts) {
            return table.get(client, rowOf(table, parts));
        }
        return key instanceof byte[] bytes ? table.get(client, bytes) : table.get(client, (String) key);
    }

    static boolean remove(KeyedTable table, Client client, Object key) {
        if (key instanceof Long number) {
            return table.remove(client, number);
        }
        if (key instanceof List<?> parts) {
            return table.remove(client, rowOf(table, parts));
        }
        return key instanceof byte[] bytes ? table.remove(client, bytes) : table.remove(client, (String) key);
    }

    static Row upsert(KeyedTable table, Transaction transaction, Object key) {
        if (key instanceof Long number) {
            return transaction.upsert(table, number);
        }
        if (key instanceof List<?> parts) {
            return transaction.upsert(table, rowOf(table, parts));
        }
        return key instanceof byte[] bytes ? transaction.upsert(table, bytes) : transaction.upsert(table, (String) key);
    }

    private static Row rowOf(KeyedTable table, List<?> parts) {
        return table.keyType().newKey(parts.toArray());
    }
}
