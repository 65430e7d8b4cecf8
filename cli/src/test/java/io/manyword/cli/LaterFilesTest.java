package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Codec;
import io.manyword.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables whose text has no fixed width. */
class LaterFilesTest extends CommandTestBase {
    @ParameterizedTest
    @ValueSource(strings = {"symbol", "symbol,day"})
    void aLaterFileMayHaveLongerKeysAndValues(String key) throws IOException {
        write("symbol,day,note\nA,mon,x\n");
        run(0, "import @a.mw t @in.csv --key " + key);
        String row = "Berkshire Hathaway Inc. Class B,wednesday," + "é".repeat(key.contains(",") ? 100 : 1_100_000);
        write("symbol,day,note\n" + row + "\n");
        run(0, "import @a.mw t @in.csv --key " + key);
        assertThat(run(0, "export @a.mw t").lines().skip(1)).containsExactlyInAnyOrder("A,mon,x", row);
    }

    @ParameterizedTest
    @ValueSource(strings = {"symbol --key-type text(4)", "symbol,day"})
    void aKeyThatOutgrowsItsTypeGetsCommandsThatWidenIt(String key) throws IOException {
        write("symbol,day,note\nA,mon,x\n");
        run(0, "import @a.mw t @in.csv --key " + key);
        String row = "B".repeat(300) + ",tue,y";
        write("symbol,day,note\n" + row + "\n");
        String error = run(2, "import @a.mw t @in.csv --key " + key);
        assertThat(error).contains("line 2", "300 bytes").doesNotContain("widens a stored one");
        for (String command :
                error.substring(error.indexOf("manyword export")).strip().split(" && ", -1)) {
            String[] sides = command.replace("manyword ", "")
                    .replace(", ", ",")
                    .replace("'", "")
                    .split(" > ", -1);
            String out = run(0, sides[0]);
            if (sides.length > 1) {
                Files.writeString(Path.of(sides[1]), out);
            }
        }
        run(0, "import @a.mw t @in.csv --key " + key);
        assertThat(run(0, "export @a.mw t").lines().skip(1)).containsExactlyInAnyOrder("A,mon,x", row);
    }

    @Test
    void typesWithLessRoomThanTheTablesAreNoMismatch() throws IOException {
        write("id,note\na,x\n");
        run(0, "import @a.mw t @in.csv --key id");
        run(0, "import @a.mw t @in.csv --key id --key-type text(1) --layout note:text(1)");
        run(0, "import @a.mw u @in.csv --key id --layout note:text(1)");
        assertThat(run(2, "import @a.mw u @in.csv --key id --layout note:text")).contains("has layout");
    }

    @Test
    void anIndexGetsLengthsThatFitTheRows() throws IOException {
        write("id,note\na," + "x".repeat(2_000) + "\n" + "b".repeat(300) + ",y\n");
        run(0, "import @a.mw t @in.csv --key id");
        for (int again = 0; again < 2; again++) {
            assertThat(run(0, "index create @a.mw t i note desc --unique")).contains("note(2000) desc, key(300)");
        }
        assertThat(run(0, "scan @a.mw t i").lines().skip(1))
                .map(line -> line.charAt(0))
                .containsExactly('b', 'a');
        write("id,note\nc,y\n");
        assertThat(run(2, "import @a.mw t @in.csv --key id")).contains("allows only one row");
    }

    @Test
    void aValueThatIsTooLongForAnIndexIsFoundBeforeAnyRowIsWritten() throws IOException {
        write("note\nfirst\n");
        run(0, "import @a.mw t @in.csv --header-line 1");
        run(0, "index create @a.mw t i note");
        write("note\nshort\n" + "x".repeat(300) + "\n");
        assertThat(run(2, "import @a.mw t @in.csv --append --header-line 1")).contains("line 3", "256 bytes");
        assertThat(run(0, "export @a.mw t")).isEqualTo("key,note\n1,first\n");
    }

    @Test
    void aMapWithCodecsShowsItsBytes() {
        Codec<byte[]> raw = Codec.of("raw", bytes -> bytes, bytes -> bytes);
        try (Store store = Store.open(directory.resolve("a.mw"))) {
            store.map("m", raw, raw).put(new byte[] {1}, new byte[] {2});
        }
        assertThat(run(0, "get @a.mw m 01")).isEqualTo("raw: 02\n");
    }

    private void write(String text) throws IOException {
        Files.writeString(directory.resolve("in.csv"), text);
    }
}
