package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In a file, a slash ends a line. */
class CompositeKeysTest extends CommandTestBase {
    private static final String PRICES =
            "Trade Date,symbol,close/2024-01-03,MSFT,3.5/2024-01-03,AAPL,2.5/2024-01-02,AAPL,1.5";

    @Test
    void pricesAreLoadedBySymbolAndDate() throws IOException {
        write(PRICES);
        Result loaded = run("import @a.mw t @in.csv --key symbol,trade_date");
        assertThat(loaded.out())
                .contains("keyType: (symbol:text(60), Trade_Date:text(60))", "layout: close:decimal(1)");
        assertThat(loaded.err()).contains("to Trade_Date");
        assertThat(run(0, "info @a.mw")).contains("(symbol:text(60), Trade_Date:text(60))");
        assertThat(run(0, "get @a.mw t AAPL,2024-01-03")).isEqualTo("close: 2.5\n");
        assertThat(run(1, "get @a.mw t AAPL,2024-01-04")).contains("has no key");
        run(0, "index create @a.mw t latest symbol, Trade_Date desc");
        assertThat(run(0, "scan @a.mw t latest --prefix AAPL"))
                .isEqualTo("symbol,Trade_Date,close\nAAPL,2024-01-03,2.5\nAAPL,2024-01-02,1.5\n");
        assertThat(run(0, "export @a.mw t --index latest --limit 1 --key s,d --json"))
                .isEqualTo("{\"s\":\"AAPL\",\"d\":\"2024-01-03\",\"close\":2.5}\n");
    }

    @Test
    void anExistingTableFindsItsPartsByNameAndThenByPosition() throws IOException {
        run(0, "create @a.mw t --key-type a:text(1),b:text(1) --layout v:long");
        write("b,a,c,v/y,x,y,1");
        assertThat(run(0, "import @a.mw t @in.csv")).contains("rows: 1", "replaced: 0");
        for (String key : new String[] {"a,b", "b,a", "c,a", "a,c"}) {
            assertThat(run(0, "import @a.mw t @in.csv --key " + key)).contains("replaced: 1");
        }
        assertThat(run(0, "export @a.mw t")).isEqualTo("a,b,v\nx,y,1\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "a,b",a,b,v/7,1,2,3 | a,b | long | 7
            a,b;v/7;3 | a,b | long | 7
            {"a,b":7,"a":1,"b":2} | a,b --json-lines | long | 7
            {"a":1,"b":"x","v":2} | a,b --json-lines | (a:long, b:text(60)) | 1,x
            "a,b",c,v/7,1,3 | "a,b",c | (a_b:long, c:long) | 7,1
            Title/a;b;v/152,5;true;3/9;false;3 | a,b | (a:decimal(1), b:boolean) | 152.50,true
            a,b,v/007,1e-30,3 | a,b | (a:text(60), b:text(60)) | 007,1e-30
            """)
    void aHeadingWithACommaComesFirstAndPartsGetTheirTypes(String text, String option, String type, String key)
            throws IOException {
        write(text);
        assertThat(run(0, "import @a.mw t @in.csv --key " + option)).contains("keyType: " + type + "\n");
        run(0, "get @a.mw t " + key);
    }

    @Test
    void watchPrintsKeysAsTheOtherCommandsTakeThem() throws IOException {
        run(0, "create @a.mw t --key-type (s:text(8),n:int) --layout v:long");
        Files.createDirectory(directory.resolve("journal"));
        run(0, "recover @a.mw --journal @journal");
        String from = run(0, "snapshot @a.mw @b.mw").replaceAll("(?s).* ", "").strip();
        run(0, "index create @a.mw t by_v v");
        String key = "\"(a,\"\"b\",-1";
        run(0, "put @a.mw t " + key + " v=5");
        assertThat(run(0, "watch @a.mw t " + key + " --count 1")).isEqualTo("v: 5\n");
        assertThat(run(0, "remove @a.mw t (" + key + ")")).isEqualTo("removed: true\n");
        assertThat(run(0, "watch @a.mw --count 1 --from " + from).replaceAll("(?m)^\\d+ ", ""))
                .endsWith("put t " + key + "  v: 5\nremoved t " + key + "\n");
        assertThat(run(0, "watch @a.mw --count 1 --json --from " + from)).contains("\"key\":[\"(a,\\\"b\",-1]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --json-lines"})
    void exportAndImportGiveTheSameTable(String form) throws IOException {
        String types = " --key-type s:text(9),n:int,d:decimal(2),f:boolean,b:bytes(2) --layout v:double";
        run(0, "create @a.mw t" + types);
        run(0, "put @a.mw t \"=é,\"\"\t\",-7,0.10,true,00ff v=NaN");
        run(0, "put @a.mw t ,0,0,false, v=0.1");
        run(0, "put @a.mw t \"a\nb\",2147483647,-1.25,false,10 v=-0.0");
        run(0, "index create @a.mw t i key");
        String exported = run(0, "export @a.mw t --index i" + form);
        Files.writeString(directory.resolve("in.csv"), exported);
        assertThat(run(0, "import @b.mw t @in.csv --key s,n,d,f,b" + types + form))
                .contains("rows: 3");
        run(0, "index create @b.mw t i key");
        assertThat(run(0, "scan @b.mw t i --json")).isEqualTo(run(0, "scan @a.mw t i --json"));
        assertThat(run(0, "import @a.mw t @in.csv" + form)).contains("replaced: 3");
    }

    @Test
    void eachRemedyHelps() throws IOException {
        write(PRICES);
        String cases = """
                import @a.mw t @in.csv --key symbol | as in --key a,b | import @a.mw t @in.csv --key symbol,Trade_Date
                import @a.mw n @in.csv --key symbol | Without it, the rows are numbered | import @a.mw n @in.csv
                import @a.mw u @in.csv --key symbol,day | no column "day" | import @a.mw u @in.csv --key symbol,close
                import @a.mw v @in.csv --key close,close | Leave one out | import @a.mw v @in.csv --key close
                import @a.mw t @in.csv --key close | Name that many | import @a.mw t @in.csv --key symbol,Trade_Date
                import @a.mw v @in.csv --key symbol,close | a new table | import @a.mw w @in.csv --key symbol,close
                get @a.mw t AAPL | Give each part | get @a.mw t AAPL,2024-01-02
                put @a.mw t A,B,x close=1 | double quotes around | put @a.mw t "A,B",x close=1
                get @a.mw t "A,B,x | Close it | get @a.mw t "A,B",x
                get @a.mw u AAPL,1.55 | Round it | get @a.mw u AAPL,1.5
                export @a.mw t --key s | 2 different headings | export @a.mw t --key s,d | export @a.mw t
                export @a.mw u --key close,symbol | in the order symbol,close | export @a.mw u --key symbol,close
                create @a.mw x --key-type a:double --layout v:int | Use a decimal | create @a.mw x --key-type a:decimal(1) --layout v:int
                """;
        cases.lines().map(line -> line.split(" \\| ")).forEach(steps -> {
            assertThat(run(2, steps[0])).contains(steps[1]);
            for (int step = 2; step < steps.length; step++) {
                run(0, steps[step]);
            }
        });
        assertThat(run(2, "put @a.mw t a\nb,x close=1")).contains("Put quotes around");
        run(0, "put @a.mw t \"a\nb\",x close=1");
    }

    @Test
    void aBadRowIsLocated() throws IOException {
        write("a,b,v/x,1,1/x,2,2/x,1.0,3");
        assertThat(run(2, "import @a.mw t @in.csv --key a,b")).contains("line 4: the key x,1 is repeated");
        write("a,b,v/1,x,1/2,long,2/3,x,3/Total,,6");
        assertThat(run(2, "import @a.mw t @in.csv --key a,b --key-type a:text(5),b:text(1)"))
                .contains("line 3, column 2 (\"b\")");
        assertThat(run(2, "import @a.mw t @in.csv --key a,b"))
                .contains("line 5", "--key-type 'a:text(60), b:text(60)'");
        run(0, "import @a.mw t @in.csv --key a,b --key-type a:text(5),b:text(4)");
    }

    private void write(String text) throws IOException {
        Files.writeString(directory.resolve("in.csv"), text.replace('/', '\n'));
    }
}
