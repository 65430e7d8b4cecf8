package io.manyword.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Does what each error of import suggests. In a file, a slash ends a line, and each character stands for one byte. */
class InputRemediesTest extends CommandTestBase {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            id;v/1;1,234 | --key id | Give one of the two | --key id --decimal point | 1234
            id;v/1;1,234 | --key id | Give one of the two | --key id --decimal comma | 1.234
            id;v/1;1.5 | --key id --decimal comma | give that with --decimal | --key id --decimal point | 1.5
            id,v/1,2 | --key no | Check the names | --key id | 2
            id:v/1:2 | --key id | give --delimiter | --key id --delimiter : | 2
            id,a;id;v/x;1;2 | --key id | Say which with --delimiter | --key id --delimiter ; --layout v:long | 2
            id,total/id,v,w/1,2,3 | --key id | --header-line | --key id --header-line 2 --layout v:long | 2
            id,v/1,2 | --key id --header-line 0 | from 1 to 100 | --key id --header-line 1 | 2
            Id,ID,v/1,5,2 | --key id | exact spelling | --key Id --layout v:long | 2
            id,v/1,\u0081\u00e8 | --key id | with --encoding | --key id --encoding ibm850 | \u00fc\u00de
            id,w,v/7,1,2/7,2,3 | --key id | choose another --key | --key w --layout v:long | 2
            id,v/1,2.5 | --key id --layout v:long | another --layout | --key id --layout v:double | 2.5
            id,v/1,2.5 | --key id --layout w:double | Check the name | --key id --layout v:double | 2.5
            id,v/1,abc | --key id --layout v:text(2) | a longer field | --key id --layout v:text(3) | abc
            id,v/1,0.25 | --key id --layout v:decimal(1) | another scale | --key id --layout v:decimal(2) | 0.25
            id,v/1,2 | --key id --layout v | name:type | --key id --layout v:long | 2
            id,v/1,2 | --key id --layout v:float | Use long, int, double | --key id --layout v:double | 2.0
            id,v/1,2 | --key id --key-type int | Use long, text | --key id --key-type long | 2
            id,v/1,2/2,2/3,2/Sum,6 | --key id | --key-type 'text' | --key id --key-type text | 2
            {"id":1,"v":2} | --json-lines --key ID | Check the name | --json-lines --key id | 2
            {"id":1,"v":"\u0081"} | --json-lines --key id | Give --encoding | --json-lines --key id --encoding ibm850 | \u00fc
            """)
    void otherOptionsHelp(String text, String options, String remedy, String mended, String value) throws IOException {
        write(text);
        assertThat(run(2, "import @a.mw t @in.csv " + options)).contains(remedy);
        run(0, "import @a.mw t @in.csv " + mended);
        assertThat(run(0, "get @a.mw t 1")).isEqualTo("v: " + value + "\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            `` | | It needs a header | id,v/1,2 | 2
            1,2 | | If the file has no header, add one | id,v/1,2 | 2
            PK\3\4. | | Save it as CSV | id,v/1,2 | 2
            id/1 | | Add a column | id,v/1,2 | 2
            id,id/1,2 | | Rename one | id,v/1,2 | 2
            id,v/1 | | Give one for each column | id,v/1, | ``
            id,v/1,a,b | | put quotes around | id,v/1,"a,b" | a,b
            id,v/1,2/End of statement | | remove the row | id,v/1,2 | 2
            id,v/1,"a | | Close it | id,v/1,"a" | a
            id,v/1,"a"b" | | inside it as "" | id,v/1,"a""b" | a"b
            id,v/1,2/1,3 | | Remove one of the rows | id,v/1,2 | 2
            id,v/1,2/2,2/3,2/Sum,6 | | Remove the row | id,v/1,2/2,2/3,2 | 2
            id;v/1;1.5/2;2,5 | | Write the whole column one way | id;v/1;1.5/2;2.5 | 1.5
            id,v/1,$1/2,2% | --layout v:long | in one unit | id,v/1,$1/2,$2 | 1
            id,v/1,N/A | --layout v:decimal(2) | Write it like -1234.50 | id,v/1,-1234.50 | -1234.50
            id,v/1,2/2, | --layout v:long | or remove the row | id,v/1,2 | 2
            id,v/1,2.5 | --layout v:long | Correct it | id,v/1,2 | 2
            id,v/1,yes | --layout v:boolean | Correct it | id,v/1,true | true
            id,v/1,0.25 | --layout v:decimal(1) | Round it | id,v/1,0.2 | 0.2
            id,v/1,abc | --layout v:text(2) | Shorten it | id,v/1,ab | ab
            id,v/1,\u00c3\u00a9/2,\u00e9 | | correct the value | id,v/1,\u00c3\u00a9/2,\u00c3\u00a9 | \u00e9
            \u00ef\u00bb\u00bfid,v/1,\u00e9 | | mark declares. Correct | \u00ef\u00bb\u00bfid,v/1,\u00c3\u00a9 | \u00e9
            [{"id":1,"v":2}] | --json-lines | one object on each line | {"id":1,"v":2} | 2
            {"id":1,"v":2}/{"id":2} | --json-lines | the same names | {"id":1,"v":2}/{"id":2,"v":0} | 2
            {"id":1,"v":[]} | --json-lines | must be a string | {"id":1,"v":""} | ``
            {"id":1,"v":"a\\uffff"} | --json-lines | correct the value | {"id":1,"v":"a"} | a
            """)
    void anEditHelps(String text, String options, String remedy, String mended, String value) throws IOException {
        String command = "import @a.mw t @in.csv --key id" + (options == null ? "" : " " + options);
        write(text);
        assertThat(run(2, command)).contains(remedy);
        write(mended);
        run(0, command);
        assertThat(run(0, "get @a.mw t 1")).isEqualTo("v: " + value + "\n");
    }

    @Test
    void whatAnExistingTableCannotHoldGoesIntoANewOne() throws IOException {
        run(0, "create @a.mw t --key-type long --layout v:long");
        write("id,v/1,2.5");
        assertThat(run(2, "import @a.mw t @in.csv --key id")).contains("a new table with another --layout");
        assertThat(run(2, "import @a.mw t @in.csv --key id --layout v:double")).contains("or another name");
        run(0, "import @a.mw u @in.csv --key id --layout v:double");
        write("id,v/1,2");
        run(0, "import @a.mw t @in.csv --key id --layout v:long");
    }

    @Test
    void aRowThatIsTooWideLosesColumnsThroughTheLayout() throws IOException {
        write("id,v" + ",a".repeat(1_024) + "/1,2" + ",x".repeat(1_024));
        assertThat(run(2, "import @a.mw t @in.csv --key id")).contains("that you need in --layout");
        assertThat(run(0, "import @a.mw t @in.csv --key id --layout v:long")).contains("rows: 1");
    }

    @Test
    void aWrongPathIsCorrected() throws IOException {
        assertThat(run(2, "import @a.mw t @in.csv --key id")).contains("Check the path");
        assertThat(run(2, "import @a.mw t @in.csv --key id --json-lines")).contains("Check the path");
        write("id,v/1,2");
        assertThat(run(2, "import @a.mw t @ --key id")).contains("Name a file in it");
        assertThat(run(2, "import @new/a.mw t @in.csv --key id")).contains("Create it first");
        Files.createDirectory(directory.resolve("new"));
        run(0, "import @new/a.mw t @in.csv --key id");
    }

    @Test
    void aPipeIsSavedToAFile() throws Exception {
        assertThat(new ProcessBuilder("mkfifo", directory + "/pipe").start().waitFor())
                .isZero();
        assertThat(run(2, "import @a.mw t @pipe --key id")).contains("Save it to a file");
        write("id,v/1,2");
        run(0, "import @a.mw t @in.csv --key id");
    }

    @Test
    void anErrorOfTheTemporaryStoreDoesNotNameIt() throws IOException {
        write("id,v/1,2/22,3");
        assertThat(run(2, "import @a.mw t @in.csv --key id --key-type text(1)"))
                .contains("in.csv, line 3")
                .doesNotContain("manyword-", "scratch");
    }

    private void write(String text) throws IOException {
        Files.writeString(directory.resolve("in.csv"), text.replaceAll("(?<!N)/", "\n"), ISO_8859_1);
    }
}
