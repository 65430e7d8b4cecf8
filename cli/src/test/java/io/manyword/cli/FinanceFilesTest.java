package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files in the forms that market data sites, pandas, R, spreadsheets and banks write. */
class FinanceFilesTest extends CommandTestBase {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            185.63999938964844~0.0123456789012345678 | text | 185.63999938964844~0.0123456789012345678 | more digits
            185.63999938964844~0.30000000000000004 | double | 185.63999938964844~0.30000000000000004 |
            1.2345678901234568e-05~-2e+23 | double | 1.2345678901234568E-5~-2.0E23 |
            1.2345678901234567e-05~1 | double | 1.2345678901234568E-5~1.0 | rounds a last digit
            12345678901234567~0.30000000000000004 | text | 12345678901234567~0.30000000000000004 | more digits
            1.000000000000000056e-01~2.500000000000000000e+03 | double | 0.1~2500.0 |
            1e+05~1e-04 | decimal(4) | 100000.0000~0.0001 |
            1.5E3~2e5 | long | 1500~200000 |
            1.50~nan~-inf~Inf | double | 1.5~NaN~-Infinity~Infinity |
            9223372036854775807~-9223372036854775808 | long | 9223372036854775807~-9223372036854775808 |
            92233720368547758.07~-0.5 | decimal(2) | 92233720368547758.07~-0.50 |
            9223372036854775808~-1 | text | 9223372036854775808~-1 | more digits
            10000000000000000000~-1 | text | 10000000000000000000~-1 | more digits
            TRUE~False~true | boolean | true~false~true |
            +1.25~-0.5~+3 | decimal(2) | 1.25~-0.50~3.00 |
            $1,234.50~-$5~$-6~($7.10)~$ (8.00)~ $-   ~9 | decimal(2) | 1234.50~-5.00~-6.00~-7.10~-8.00~0.00~9.00 | without the "$": "$1,234.50" is 1234.50, and "($7.10)" is -7.10
            3.50~(12.00) | decimal(2) | 3.50~-12.00 | "(12.00)" is -12.00
            1.234,50 €~12,00- € | decimal(2) | 1234.50~-12.00 | "12,00- €" is -12.00
            CHF 1'234.50~CHF -2 | decimal(2) | 1234.50~-2.00 | without the "CHF"
            0.40%~-1.25%~+2 %~0 | decimal(2) | 0.40~-1.25~2.00~0.00 | without the "%": "0.40%" is 0.40
            $5.00~-€6.00 | text | $5.00~-€6.00 | another unit
            0.5~-12% | text | 0.5~-12% | another unit
            $1,234~$5 | text | "$1,234"~$5 | --decimal
            2.50~-1.25~~0.75 | decimal(2)? | 2.50~-1.25~~0.75 |
            TRUE~~false | boolean? | true~~false |
            1.5~~nan | double? | 1.5~~NaN |
            1,234~~5 | text | "1,234"~~5 | --decimal
            N/A~ ~- | text | N/A~" "~- |
            N/A~soon~-1.5 | text | N/A~soon~-1.5 | line 3 has "soon"
            ~~~-$1,234.50 | decimal(2)? | ~~~-1234.50 | without the "$"
            1.2M~-350.5K | text | 1.2M~-350.5K | line 2 has "1.2M"
            12.00 CR~1,23,456.00 DR | text | 12.00 CR~"1,23,456.00 DR" | line 2 has "12.00 CR"
            007~12 | text | 007~12 | leading zero
            +441234567~+15551234 | text | '+441234567~'+15551234 | may be a code
            12345E10~594918104 | text | 12345E10~594918104 | may be a code
            2024-01-02~02.01.2024 | text | 2024-01-02~02.01.2024 |
            INF~A123 | text | INF~A123 |
            INF~NAN | text | INF~NAN |
            """)
    void aColumnGetsItsTypeOrANote(String values, String type, String exported, String note) throws IOException {
        StringBuilder text = new StringBuilder("id,v\n");
        String[] cells = values.split("~", -1);
        for (int key = 0; key < cells.length; key++) {
            text.append(key).append(",\"").append(cells[key]).append("\"\n");
        }
        Result result = load(text.toString(), "id");
        assertThat(result.out()).contains("layout: v:" + type + "\n");
        if (note == null) {
            assertThat(result.err()).doesNotContain("Taking");
        } else {
            assertThat(result.err()).contains("Taking column 2 (\"v\") as ", note);
        }
        assertThat(export("id").stream().skip(1).sorted())
                .map(line -> line.substring(2))
                .containsExactly(exported.split("~", -1));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-1+1",
                "-1-1",
                "+A1",
                "-A1",
                "-$A$1",
                "-R$5",
                "-EUR5",
                "-SUM(1)",
                "-2+cmd|x!A0",
                "=1",
                "@1",
                "--1"
            })
    void aFormulaAmongNumbersIsStillGuarded(String formula) throws IOException {
        load("id,v\n1,-1.25\n2," + formula + "\n3,x\n", "id");
        assertThat(export("id")).containsExactlyInAnyOrder("id,v", "1,-1.25", "2,'" + formula, "3,x");
    }

    @Test
    void aNegativeNumberThatAnOlderExportGuardedIsReadWithoutItsApostrophe() throws IOException {
        load("id,v\n1,'-1.25\n2,\n", "id");
        assertThat(run(0, "get @a.mw t 1")).isEqualTo("v: -1.25\n");
    }

    @Test
    void everyRenamedColumnIsAnnounced() throws IOException {
        String longName = "x".repeat(70);
        Result result = load("Date,Adj Close,Vol.,a b,a_b,n,n," + longName + "\n2024-01-02,1,2,3,4,5,6,7\n", "Date");
        assertThat(result.err())
                .contains("(\"Adj Close\") to Adj_Close,", "(\"Vol.\") to Vol_,", "(\"a b\") to a_b_4,")
                .contains("column 7 (\"n\") to n_7,", "to " + longName.substring(6) + ",")
                .doesNotContain("column 5", "column 6");
        assertThat(export("Date"))
                .containsExactly(
                        "Date,Adj_Close,Vol_,a_b_4,a_b,n,n_7," + longName.substring(6), "2024-01-02,1,2,3,4,5,6,7");
    }

    @Test
    void headingsThatDifferInASymbolFindTheirFieldsInAnyOrder() throws IOException {
        load("id,Change ($),Change (%)\n1,10,20\n", "id");
        load("id,Change (%),Change ($)\n2,40,30\n", "id");
        assertThat(export("id")).containsExactlyInAnyOrder("id,Change_dollar,Change_percent", "1,10,20", "2,30,40");
    }

    @ParameterizedTest
    @ValueSource(strings = {",Date,Close\n0,2024-01-02,9.5\n", "\"\";\"Date\";\"Close\"\n\"0\";\"2024-01-02\";9,5\n"})
    void aColumnWithoutANameIsAFieldOrTheKey(String text) throws IOException {
        assertThat(load(text, "Date").err()).contains("column 1 (\"\") to column_1");
        assertThat(export("Date")).containsExactly("Date,column_1,Close", "2024-01-02,0,9.5");
        for (String key : List.of("", "column_1")) {
            run(0, "drop @a.mw t");
            load(text, key);
            assertThat(run(0, "get @a.mw t 0")).isEqualTo("Date: 2024-01-02\nClose: 9.5\n");
        }
    }

    @Test
    void aMarginIsLeftOut() throws IOException {
        load(",id,,v\n,1,,2\n", "id");
        assertThat(export("id")).containsExactly("id,v", "1,2");
    }

    @Test
    void keysOfNineteenDigitsAreNumbersAndOtherNumbersGetANote() throws IOException {
        assertThat(load("id,v\n1704205800000000001,1\n", "id").out()).contains("keyType: long");
        run(0, "drop @a.mw t");
        assertThat(load("id,v\n1.5,1\n", "id").err()).contains("column 1 (\"id\") as text", "must be whole");
    }

    @Test
    void aRowOfTotalsBelowDatesGetsANote() throws IOException {
        String days = "Date,v\n2024-01-02,1\n2024-01-03,1\n2024-01-04,1\n";
        assertThat(load(days, "Date").err()).doesNotContain("totals");
        assertThat(load(days + "Total,3\n", "Date").err()).contains("line 5 as data, though its key \"Total\"");
    }

    @Test
    void aLaterFileMayHaveItsHeadingsInCapitals() throws IOException {
        load("id,Change %\n1,1\n", "id");
        load("ID,CHANGE %\n2,2\n", "id");
        assertThat(export("id")).containsExactlyInAnyOrder("id,Change_", "1,1", "2,2");
    }

    @Test
    void aLaterFileSaysWhichUnitItLoses() throws IOException {
        load("id,v\n1,$1.50\n", "id");
        assertThat(load("id,v\n2,£2.50\n", "id").err()).contains("without the \"£\"");
    }

    @Test
    void numbersInJsonStringsGetANote() throws IOException {
        Files.writeString(directory.resolve("in.jsonl"), "{\"id\":1,\"v\":\"1.50\"}");
        assertThat(run("import @a.mw t @in.jsonl --key id").err()).contains("\"1.50\" as a JSON string");
    }

    private Result load(String text, String key) throws IOException {
        Files.writeString(directory.resolve("in.csv"), text);
        Result result = run("import @a.mw t @in.csv --key=" + key);
        assertThat(result.code()).as(result.err()).isZero();
        return result;
    }

    private List<String> export(String key) {
        return run(0, "export @a.mw t --key " + key).lines().toList();
    }
}
