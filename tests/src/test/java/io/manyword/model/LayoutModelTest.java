package io.manyword.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.BooleanField;
import io.manyword.BytesField;
import io.manyword.Client;
import io.manyword.DecimalField;
import io.manyword.DoubleField;
import io.manyword.Field;
import io.manyword.IntField;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.TextField;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** In any layout, each field of each row holds what was last put there, whatever happens to its neighbours. */
class LayoutModelTest {
    private static final int ROWS = 2;
    private static final int WRITES = 60;

    @Provide
    Arbitrary<Layout> layouts() {
        Arbitrary<String> types = Arbitraries.oneOf(
                Arbitraries.of("long", "int", "double", "boolean"),
                Arbitraries.of("int", "boolean"),
                Arbitraries.integers().between(0, 18).map(scale -> "decimal(" + scale + ")"),
                Arbitraries.integers().between(1, 40).map(size -> "text(" + size + ")"),
                Arbitraries.integers().between(1, 40).map(size -> "bytes(" + size + ")"));
        return types.list()
                .ofMinSize(1)
                .ofMaxSize(12)
                .map(list -> Layout.parse(IntStream.range(0, list.size())
                        .mapToObj(i -> "f" + i + ":" + list.get(i))
                        .collect(Collectors.joining(","))));
    }

    @Property(seed = "1", tries = 60)
    void fieldsAreIndependent(@ForAll("layouts") Layout layout, @ForAll Random random) throws IOException {
        List<Field> fields = layout.fields();
        try (TemporaryStore temporary = new TemporaryStore(StoreOptions.defaults())) {
            Client client = temporary.store().connect();
            Table table = temporary.store().table("rows", layout, ROWS);
            Object[][] model = readAll(client, table);
            for (int write = 0; write < WRITES; write++) {
                int row = random.nextInt(ROWS);
                int field = random.nextInt(fields.size());
                long seed = random.nextLong();
                model[row][field] =
                        client.compute(tx -> write(tx.row(table, row), fields.get(field), new Random(seed)));
                assertThat(readAll(client, table)).isDeepEqualTo(model);
            }
            temporary.reopen();
            assertThat(readAll(temporary.store().connect(), temporary.store().table("rows")))
                    .isDeepEqualTo(model);
        }
    }

    /** Returns the value, in the form that {@link #read} gives. */
    private static Object write(Row row, Field field, Random random) {
        long bits = random.nextLong();
        if (field instanceof LongField number) {
            row.set(number, bits);
            return bits;
        } else if (field instanceof IntField number) {
            row.set(number, (int) bits);
            return (int) bits;
        } else if (field instanceof DoubleField number) {
            row.set(number, Double.longBitsToDouble(bits));
            return Double.longBitsToDouble(bits);
        } else if (field instanceof BooleanField flag) {
            row.set(flag, bits < 0);
            return bits < 0;
        } else if (field instanceof DecimalField number) {
            row.set(number, BigDecimal.valueOf(bits, number.scale()));
            return BigDecimal.valueOf(bits, number.scale());
        } else if (field instanceof TextField text) {
            String value = textOf(random.nextInt(text.capacity() + 1), random);
            row.set(text, value);
            return value;
        }
        BytesField bytes = (BytesField) field;
        byte[] value = new byte[random.nextInt(bytes.capacity() + 1)];
        random.nextBytes(value);
        row.set(bytes, value);
        return Arrays.toString(value);
    }

    private static String textOf(int bytes, Random random) {
        List<String> byLength = List.of("a", "é", "€", "😀");
        StringBuilder text = new StringBuilder();
        for (int left = bytes; left > 0; ) {
            int length = 1 + random.nextInt(Math.min(left, byLength.size()));
            text.append(byLength.get(length - 1));
            left -= length;
        }
        return text.toString();
    }

    private static Object[][] readAll(Client client, Table table) {
        return IntStream.range(0, ROWS)
                .mapToObj(row -> table.layout().fields().stream()
                        .map(field -> read(client, table, row, field))
                        .toArray())
                .toArray(Object[][]::new);
    }

    private static Object read(Client client, Table table, int row, Field field) {
        if (field instanceof LongField number) {
            return client.get(table, row, number);
        } else if (field instanceof IntField number) {
            return client.get(table, row, number);
        } else if (field instanceof DoubleField number) {
            return client.get(table, row, number);
        } else if (field instanceof BooleanField flag) {
            return client.get(table, row, flag);
        } else if (field instanceof DecimalField number) {
            return client.get(table, row, number);
        } else if (field instanceof TextField text) {
            return client.get(table, row, text);
        }
        return Arrays.toString(client.get(table, row, (BytesField) field));
    }
}
