package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nulls on the command line, and gaps in files. */
class GapsTest extends CommandTestBase {
    private static final String LAYOUT = "n:decimal(1)?,s:text(9)?,b:bytes(2)?,f:boolean?";

    @Test
    void putGetAndScanTellNullFromEveryValue() {
        run(0, "create @a.mw t --key-type long --layout " + LAYOUT);
        run(0, "index create @a.mw t by_n n");
        run(0, "index create @a.mw t by_s s");
        assertThat(run(0, "put @a.mw t 1 n=0")).isEqualTo("n: 0.0\ns: null\nb: null\nf: null\n");
        assertThat(run(0, "put @a.mw t 2 n=N/A s=\"null\" b=")).isEqualTo("n: null\ns: \"null\"\nb: \nf: null\n");
        assertThat(run(0, "get @a.mw t 2 --json")).isEqualTo("{\"n\":null,\"s\":\"null\",\"b\":\"\",\"f\":null}\n");
        assertThat(run(0, "scan @a.mw t by_n")).isEqualTo("key,n,s,b,f\n2,,null,\"\",\n1,0.0,,,\n");
        assertThat(run(0, "scan @a.mw t by_n --after null").lines().skip(1)).containsExactly("1,0.0,,,");
        assertThat(run(0, "scan @a.mw t by_s --prefix null").lines().skip(1)).containsExactly("1,0.0,,,");
        assertThat(run(0, "put @a.mw t 2 s=null b=null n=")).isEqualTo("n: null\ns: null\nb: null\nf: null\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --json-lines"})
    void nullsAndEmptyTextsSurviveAnExport(String form) throws IOException {
        run(0, "create @a.mw t --key-type long --layout " + LAYOUT);
        List<String> rows = List.of("n=null", "n=0 s= b= f=false", "s=\"null\"", "s=N/A");
        for (int key = 0; key < rows.size(); key++) {
            run(0, "put @a.mw t " + key + " " + rows.get(key));
        }
        Files.writeString(directory.resolve("out"), run(0, "export @a.mw t" + form));
        run(0, "import @b.mw t @out --key key --layout " + LAYOUT + form);
        for (int key = 0; key < rows.size(); key++) {
            assertThat(run(0, "get @b.mw t --json " + key)).isEqualTo(run(0, "get @a.mw t --json " + key));
        }
    }

    @Test
    void jsonNullsMakeAColumnOfAnyTypeAllowThem() throws IOException {
        Files.writeString(
                directory.resolve("in.jsonl"),
                "{\"id\":1,\"n\":null,\"s\":\"\",\"f\":true}\n{\"id\":2,\"n\":5,\"s\":null,\"f\":null}");
        assertThat(run(0, "import @a.mw t @in.jsonl --key id")).containsPattern("n:long\\?, s:text.*\\?, f:boolean\\?");
        assertThat(run(0, "get @a.mw t 1")).isEqualTo("n: null\ns: \nf: true\n");
        assertThat(run(2, "import @a.mw u @in.jsonl --key id --layout s:text(1)"))
                .contains("line 2", "text(1)?");
        run(0, "import @a.mw u @in.jsonl --key id --layout s:text(1)?");
        assertThat(run(2, "import @a.mw v @in.jsonl --key s")).contains("line 2", "cannot hold null");
    }

    @Test
    void marksBecomeNullWithANoteAndAreExportedAsGaps() throws IOException {
        Files.writeString(directory.resolve("in.csv"), "id,n\n1,N/A\n2,null\n3,#N/A\n4, - \n5,\n6,-1.5\n");
        Result result = run("import @a.mw t @in.csv --key id");
        assertThat(result.out()).contains("layout: n:decimal(1)?\n");
        assertThat(result.err()).contains("\"N/A\", \"null\", \"#N/A\", \"-\" in column 2 (\"n\") as null", "5 gaps");
        assertThat(run(0, "export @a.mw t").lines().skip(1))
                .containsExactlyInAnyOrder("1,", "2,", "3,", "4,", "5,", "6,-1.5");
    }

    @Test
    void aUniqueIndexTakesAnyNumberOfGaps() throws IOException {
        Files.writeString(directory.resolve("in.csv"), "id,n\n1,\n2,7\n3,NA\n");
        run(0, "import @a.mw t @in.csv --key id");
        run(0, "index create @a.mw t by_n n --unique");
        Files.writeString(directory.resolve("in.csv"), "id,n\n4,\n5,\n");
        assertThat(run(0, "import @a.mw t @in.csv --key id")).contains("rows: 2");
        Files.writeString(directory.resolve("in.csv"), "id,n\n6,7\n");
        assertThat(run(2, "import @a.mw t @in.csv --key id")).contains("allows only one row");
    }

    @Test
    void aTextFieldKeepsTheMarksAsTheyWereWritten() throws IOException {
        run(0, "create @a.mw t --key-type long --layout n:text(3)");
        Files.writeString(directory.resolve("in.csv"), "id,n\n1,\n2,2.5\n3,N/A\n");
        run(0, "import @a.mw t @in.csv --key id");
        assertThat(run(0, "export @a.mw t").lines().skip(1)).containsExactlyInAnyOrder("1,", "2,2.5", "3,N/A");
    }
}
