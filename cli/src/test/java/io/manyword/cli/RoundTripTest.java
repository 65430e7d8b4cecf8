package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedCursor;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Row;
import io.manyword.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Exports a column of values, imports it into another store, and compares what the library reads there. */
class RoundTripTest extends CommandTestBase {
    @ParameterizedTest
    @ValueSource(strings = {"csv", "jsonl"})
    void everyDoubleComesBack(String format) throws IOException {
        List<Double> values = new ArrayList<>(
                List.of(Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, -0.0, 0.0, 1.234, -1.5));
        values.addAll(List.of(Double.MAX_VALUE, Double.MIN_VALUE, 1e300));
        new Random(1).longs(200).mapToDouble(Double::longBitsToDouble).forEach(values::add);
        export("double", values, format);
        assertThat(imported("b.mw", format, " --layout v:double")).isEqualTo(values);
        assertThat(imported("c.mw", format, "")).isEqualTo(values);
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "jsonl"})
    void anyTextComesBackAndCannotActOnATerminal(String format) throws IOException {
        List<String> pieces = List.of(
                "\t", "\r", "\n", "\033", "\\", "u005c", "u001b", "u000d", "u0009", "'", "=", "\"", ",", " ", "\u3000");
        List<String> values = new ArrayList<>();
        IntStream.concat(IntStream.range(0, 0x100), IntStream.range(0x2000, 0x2070))
                .forEach(code -> values.add(Character.toString(code)));
        Random random = new Random(1);
        for (int i = 0; i < 3_000; i++) {
            values.add(String.join(
                    "",
                    random.ints(i % 7, 0, pieces.size()).mapToObj(pieces::get).toList()));
        }
        String exported = export("text(40)", values, format);
        assertThat(exported.replace("\r\n", "")).doesNotContainPattern("[\\p{Cc}\\x{202e}&&[^\\t\\n]]");
        assertThat(imported("b.mw", format, "")).isEqualTo(values);
    }

    @Test
    void tabsLineEndsAndBackslashesArePlainCsv() throws IOException {
        assertThat(export("text(20)", List.of("a\tb", "c\r\nd", "C:\\users\\u0041", "e\rf\uffff"), "csv"))
                .contains("0,\"a\tb\"\n", "1,\"c\r\nd\"\n", "2,C:\\users\\u0041\n", "3,e\\u000df\\uffff\n");
        assertThat(imported("b.mw", "csv", "")).containsExactly("a\tb", "c\r\nd", "C:\\users\\u0041", "e\rf\uffff");
    }

    @Test
    void jsonStringsOfDigitsStayText() throws IOException {
        export("text(4)", List.of("12", "-5", "1.5"), "jsonl");
        assertThat(imported("b.mw", "jsonl", "")).containsExactly("12", "-5", "1.5");
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "jsonl"})
    void booleansComeBack(String format) throws IOException {
        export("boolean", List.of(true, false), format);
        assertThat(imported("b.mw", format, "")).containsExactly(true, false);
    }

    @Test
    void aRowThatImportWouldSkipStopsTheExport() throws IOException {
        Files.writeString(directory.resolve("in.jsonl"), "{\"key\":\"\",\"v\":\" \"}");
        run(0, "import @a.mw t @in.jsonl --key key");
        assertThat(run(1, "export @a.mw t")).contains("all blank", "--json-lines");
    }

    private String export(String type, List<?> values, String format) throws IOException {
        Layout layout = Layout.parse("v:" + type);
        try (Store store = Store.open(directory.resolve("a.mw"));
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("t", KeyType.LONG, layout);
            Row row = layout.newRow();
            for (int key = 0; key < values.size(); key++) {
                row.setObject(layout.field("v"), values.get(key));
                table.put(client, key, row);
            }
        }
        String exported = run(0, "export @a.mw t" + (format.equals("csv") ? "" : " --json-lines"));
        Files.writeString(directory.resolve("out." + format), exported);
        return exported;
    }

    private List<Object> imported(String file, String format, String options) {
        run(0, "import @" + file + " t @out." + format + " --key key" + options);
        Map<Long, Object> values = new TreeMap<>();
        try (Store store = Store.open(directory.resolve(file));
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("t");
            for (KeyedCursor cursor = table.cursor(); cursor.next(client); ) {
                values.put(
                        cursor.longKey(),
                        Objects.requireNonNull(
                                cursor.row().getObject(table.layout().field("v"))));
            }
        }
        return List.copyOf(values.values());
    }
}
