package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Imports without a key, and without a header. In a file, a slash ends a line. */
class NumberedRowsTest extends CommandTestBase {
    private static final String IMPORT = "import @a.mw t @in.csv";

    @Test
    void aSecondImportMustSayWhereItsRowsGo() throws IOException {
        write("v/a//b/a");
        assertThat(run(0, IMPORT)).contains("rows: 3", "numberedFrom: 1", "keyType: long");
        write("id,v/7,c");
        assertThat(run(2, IMPORT)).contains("3 rows already", "with --key", "--append", "--number-from 1");
        assertThat(rows()).isEqualTo("key,v/1,a/2,b/3,a");
        run(0, IMPORT + " --key id");
        assertThat(run(0, IMPORT + " --append")).contains("numberedFrom: 8", "replaced: 0");
        assertThat(run(0, IMPORT + " --number-from 1")).contains("replaced: 1");
        assertThat(rows()).isEqualTo("key,v/1,c/2,b/3,a/7,c/8,c");
    }

    @Test
    void anAppendPassesOverNumbersThatAnotherWriterTakes() throws IOException {
        write("v/a/b");
        run(0, IMPORT + " --append");
        assertThat(runInterrupted(IMPORT + " --append", "numbered from 3", () -> run(0, "put @a.mw t 4 v=x"))
                        .code())
                .isZero();
        assertThat(rows()).isEqualTo("key,v/1,a/2,b/3,a/4,x/5,b");
    }

    @Test
    void aRowOfTotalsGetsANote() throws IOException {
        write("name,date,v/a,2024-01-02,1/b,2024-01-03,1/c,2024-01-04,1/Total,,3");
        assertThat(run(IMPORT).err()).containsOnlyOnce("units or totals").contains("Taking line 5 as data");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a,b,c/x,y,z | | key,a,b,c/1,x,y,z
            Report, 2024//a;b;c/1,5;2;x/2,5;3;y | | key,a,b,c/1,1.5,2,x/2,2.5,3,y
            Title,,,/,,,/a,b,c,/1,2,"x/y", | | key,a,b,c/1,1,2,"x/y"
            "a";"b"/1;"x,y" | | key,a,b/1,1,"x,y"
            ,a/0,x | | key,column_1,a/1,0,x
            a,b | | key,a,b
            {"a":"x"}/{"a":"x"} | --json-lines | key,a/1,x/2,x
            /1;x;/2;y; | --no-header | key,column_1,column_2/1,1,x/2,2,y
            7,x/8,y | --no-header --key column_1 | key,column_2/7,x/8,y
            1,5;x/2,5;y | --columns a,b --delimiter ; | key,a,b/1,1.5,x/2,2.5,y
            1,5;x;y | --columns a,b,c | key,a,b,c/1,1.5,x,y
            """)
    void theHeaderIsFoundWithoutAName(String text, String options, String rows) throws IOException {
        write(text);
        run(0, IMPORT + (options == null ? "" : " " + options));
        assertThat(rows()).isEqualTo(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1.5,x/2.5,y | | give --columns | --columns a,b | key,a,b/1,1.5,x/2,2.5,y
            x,2024-01-02 | | --no-header | --no-header | key,column_1,column_2/1,x,2024-01-02
            7,x | --key id | or give --columns | --key id --columns id,v | key,v/7,x
            land,2020/x,1 | | give --header-line 1 | --header-line 1 | key,land,2020/1,x,1
            Title/a,b/x,y | | Say which with --header-line | --header-line 2 | key,a,b/1,x,y
            price/1,5/2,5 | | Say which with --header-line | --header-line 1 | key,price/1,1.5/2,2.5
            a;b,c/1;2,5 | | Say which with --delimiter | --delimiter ; | key,a,b_c/1,1,2.5
            /a/x | --header-line 1 | another --header-line | --header-line 2 | key,a/1,x
            1,x | --columns a,b,c | --columns has 3 | --columns a,b | key,a,b/1,1,x
            a/x | --no-header --header-line 1 | Leave out either | --header-line 1 | key,a/1,x
            {"a":1} | --json-lines --no-header | Leave out --no-header | --json-lines | key,a/1,1
            a/x | --append --number-from 0 | only one of | --number-from 0 | key,a/0,x
            a,b/1,x | --append --key a | Leave it out | --key a | key,b/1,x
            a,b/x,y | --key-type text(1) | with --key | --key-type text(1) --key a | key,b/x,y
            a/x/y | --number-from 9223372036854775807 | a lower --number-from | --number-from -1 | key,a/-1,x/0,y
            """)
    void whatIsInDoubtIsRefusedWithARemedy(String text, String options, String remedy, String mended, String rows)
            throws IOException {
        write(text);
        assertThat(run(2, IMPORT + (options == null ? "" : " " + options))).contains(remedy);
        assertThat(directory.toFile().list()).containsExactly("in.csv");
        run(0, IMPORT + " " + mended);
        assertThat(rows()).isEqualTo(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a,b,c/x,y/x,y,z/x,y,z | line 2: the row has 2 values
            a,b/r,x,y/s,x,y/t,x,y | the header could be line 1
            a,b,c/x/x/x | line 2: the row has 1 value
            "a | Correct its first line
            """)
    void aRaggedFileLosesNoRowToTheSearch(String text, String message) throws IOException {
        write(text);
        assertThat(run(2, IMPORT)).contains(message);
        write("a/x");
        run(0, IMPORT);
    }

    private String rows() {
        run(0, "index create @a.mw t order key");
        return run(0, "scan @a.mw t order").lines().collect(Collectors.joining("/"));
    }

    private void write(String text) throws IOException {
        Files.writeString(directory.resolve("in.csv"), text.replace('/', '\n'));
    }
}
