package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImportTest extends CommandTestBase {
    /** The input does not exist, so any attempt to read it would give another message. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @a.mw t --layout n:int | has layout "n:long", but "n:int" was asked for
            @a.mw t --key-type text(4) | has key type long
            @a.mw q | is a queue
            @a.mw new --layout n | is not a field
            @absent/a.mw t | There is no directory
            """)
    void aConflictIsRefusedBeforeTheFileIsOpened(String arguments, String message) {
        run(0, "create @a.mw t --key-type long --layout n:long");
        run(0, "create @a.mw q --queue 1 --layout n:long");
        assertThat(run(2, "import " + arguments + " @absent.csv --key id")).contains(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1.5/2.25 | decimal(2)
            1,5/2.25/x | text
            1.5/NaN | double
            1.50/NaN | double
            1234567890123456789/1 | long
            true/false | boolean
            """)
    void theInferredTypeLosesNothing(String values, String type) throws IOException {
        writeColumn(values);
        assertThat(run(0, "import @a.mw t @in.csv --key id")).contains("layout: v:" + type + "\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1,5/2.25 | --key id | line 3, column 2 ("v"): "2.25" needs --decimal point
            1/1e999 | --key id --layout v:double | line 3, column 2 ("v"): "1e999" does not fit type double
            NaN | --key id --layout v:decimal(2) | "NaN" is not a number
            """)
    void aBadNumberIsLocated(String values, String options, String message) throws IOException {
        writeColumn(values);
        assertThat(run(2, "import @a.mw t @in.csv " + options)).contains(message);
        assertThat(directory.toFile().list()).containsExactly("in.csv");
    }

    @Test
    void aSecondImportReplacesRows() throws IOException {
        writeColumn("1");
        run(0, "import @a.mw t @in.csv --key id");
        writeColumn("5/6");
        assertThat(run(0, "import @a.mw t @in.csv --key id --layout v:long")).contains("rows: 2", "replaced: 1");
        assertThat(run(0, "get @a.mw t 1")).isEqualTo("v: 5\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"%d;\"a\"\"\";\" \";\"\";\" \"\n", "%d;\"a\"\"\"; ;; \r\n", "%d; a\";  ; ;  \r"})
    void aCellOfSpacesIsTheSameWithoutItsQuotes(String row) throws IOException {
        StringBuilder text = new StringBuilder("id;a;b;c;d\n");
        for (int key = 0; key < 8_000; key++) {
            text.append(row.formatted(key));
        }
        Files.writeString(directory.resolve("in.csv"), text);
        run(0, "import @a.mw t @in.csv --key id");
        assertThat(run(0, "export @a.mw t").lines().skip(1))
                .hasSize(8_000)
                .allMatch(line -> line.endsWith(",\"a\"\"\",\" \",,\" \""));
    }

    @Test
    void alignedColumnsAreOnlyPadded() throws IOException {
        Files.writeString(directory.resolve("in.csv"), "id | a    | b\n1  |      | x\n");
        run(0, "import @a.mw t @in.csv --key id");
        assertThat(run(0, "get @a.mw t 1 --json")).isEqualTo("{\"a\":\"\",\"b\":\"x\"}\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ;$/1;5/2;5/3;5 | line 2, column 1
            1;5/2;5/3;5/Total;15 | line 5, column 1
            """)
    void aRowOfUnitsOrTotalsIsNotTakenForData(String rows, String place) throws IOException {
        Files.writeString(directory.resolve("in.csv"), "id;v\n" + rows.replace('/', '\n'));
        assertThat(run(2, "import @a.mw t @in.csv --key id")).contains(place, "units or totals", "--key-type");
        assertThat(run(0, "import @a.mw t @in.csv --key id --key-type text(5)")).contains("rows: 4");
    }

    @Test
    void wholeKeysWithAPointAreNumbers() throws IOException {
        Files.writeString(directory.resolve("in.csv"), "id,v\n12.0,a\n");
        run(0, "import @a.mw t @in.csv --key id");
        assertThat(run(0, "get @a.mw t 12")).isEqualTo("v: a\n");
    }

    @Test
    void guessesAreAnnounced() throws IOException {
        Files.write(directory.resolve("in.csv"), "id;v\n1;2.5\n2;néant\n3;4\n".getBytes(StandardCharsets.ISO_8859_1));
        assertThat(run("import @a.mw t @in.csv --key id").err())
                .contains("windows-1252 (assumed", "--encoding", "as text, because line 3 has \"néant\"");
    }

    private void writeColumn(String values) throws IOException {
        StringBuilder text = new StringBuilder("id;v\n");
        int key = 0;
        for (String value : values.split("/", -1)) {
            text.append(++key).append(';').append(value).append('\n');
        }
        Files.writeString(directory.resolve("in.csv"), text);
    }
}
