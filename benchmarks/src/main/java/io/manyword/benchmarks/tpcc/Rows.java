package io.manyword.benchmarks.tpcc;

import io.manyword.Client;
import io.manyword.DecimalField;
import io.manyword.Field;
import io.manyword.IntField;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Store;
import io.manyword.Transaction;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A relation as a keyed table, with one composite key that is refilled for each look-up. */
final class Rows {
    final KeyedTable table;
    private final Relation relation;
    private final Row key;
    private final IntField[] parts;

    Rows(Store store, Relation relation) {
        this.relation = relation;
        boolean composite = relation.hasCompositeKey();
        KeyType type = composite ? KeyType.composite(relation.key) : KeyType.LONG;
        table = store.keyedTable(relation.table(), type, relation.value);
        key = relation.key.newRow();
        parts = composite
                ? relation.key.fields().stream().map(IntField.class::cast).toArray(IntField[]::new)
                : new IntField[0];
    }

    Row key(int first, int second) {
        key.set(parts[0], first);
        key.set(parts[1], second);
        return key;
    }

    Row key(int first, int second, int third) {
        key.set(parts[2], third);
        return key(first, second);
    }

    /** Changes only the last part of the key. */
    Row keyEndingIn(int last) {
        key.set(parts[parts.length - 1], last);
        return key;
    }

    Row get(Transaction tx, long number) {
        return Objects.requireNonNull(tx.find(table, number));
    }

    Row get(Transaction tx, int first, int second) {
        return Objects.requireNonNull(tx.find(table, key(first, second)));
    }

    Row get(Transaction tx, int first, int second, int third) {
        return Objects.requireNonNull(tx.find(table, key(first, second, third)));
    }

    Row getEndingIn(Transaction tx, int last) {
        return Objects.requireNonNull(tx.find(table, keyEndingIn(last)));
    }

    void put(Transaction tx, List<@Nullable Object> values) {
        int column = 0;
        for (Field part : relation.key.fields()) {
            set(key, part, values.get(column++));
        }
        Row row = parts.length > 0
                ? tx.upsert(table, key)
                : tx.upsert(table, number(key, relation.key.fields().get(0)));
        for (Field field : relation.value.fields()) {
            set(row, field, values.get(column++));
        }
    }

    void forEach(Client client, List<String> columns, Consumer<long[]> action) {
        List<Field> all = relation.columns();
        int[] positions = columns.stream()
                .mapToInt(all.stream().map(Field::name).toList()::indexOf)
                .toArray();
        int keyParts = relation.key.fields().size();
        long[] numbers = new long[positions.length];
        for (KeyedCursor cursor = table.cursor(); cursor.next(client); ) {
            List<?> found = parts.length > 0 ? (List<?>) cursor.key() : List.of(cursor.longKey());
            for (int i = 0; i < numbers.length; i++) {
                numbers[i] = positions[i] < keyParts
                        ? ((Number) Objects.requireNonNull(found.get(positions[i]))).longValue()
                        : number(cursor.row(), all.get(positions[i]));
            }
            action.accept(numbers);
        }
    }

    private static long number(Row row, Field field) {
        if (row.isNull(field)) {
            return Database.NULL;
        }
        if (field instanceof DecimalField decimal) {
            return row.getUnscaled(decimal);
        }
        return field instanceof IntField small ? row.get(small) : row.get((LongField) field);
    }

    private static void set(Row row, Field field, @Nullable Object value) {
        if (!(value instanceof Number number)) {
            row.setObject(field, value);
        } else if (field instanceof DecimalField decimal) {
            row.setUnscaled(decimal, number.longValue());
        } else if (field instanceof IntField small) {
            row.set(small, number.intValue());
        } else {
            row.set((LongField) field, number.longValue());
        }
    }
}
