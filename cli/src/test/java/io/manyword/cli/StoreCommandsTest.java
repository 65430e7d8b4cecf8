package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Store;
import io.manyword.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoreCommandsTest extends CommandTestBase {
    @Test
    void exportThenImportGivesTheSameRows() throws IOException {
        Files.writeString(directory.resolve("in.csv"), "id;code;sum;note\n1;007;-2,50;=1+1\n2;8;3;\n");
        assertThat(run(0, "import @a.mw t @in.csv --key id"))
                .contains(":text", "decimal(2)")
                .doesNotContain("text(");
        String exported = run(0, "export @a.mw t --key id");
        assertThat(exported.lines()).containsExactlyInAnyOrder("id,code,sum,note", "1,007,-2.50,'=1+1", "2,8,3.00,");
        Files.writeString(directory.resolve("out.csv"), exported);
        run(0, "import @b.mw t @out.csv --key id");
        assertThat(run(0, "export @b.mw t --key id").lines())
                .hasSameElementsAs(exported.lines().toList());
    }

    @Test
    void badRowsAreRefusedBeforeAnythingIsWritten() throws IOException {
        Files.writeString(directory.resolve("in.csv"), "id,n\n1,2\n1,3.5\n");
        assertThat(run(2, "import @a.mw t @in.csv --key id")).contains("line 3, column 1", "repeated");
        assertThat(run(2, "import @a.mw t @in.csv --key id --layout n:long")).contains("line 3, column 2");
        run(2, "export @a.mw t");
        assertThat(directory.toFile().list()).containsExactly("in.csv");
    }

    @Test
    void limitsAreShownAndRaisedBesideAnOpener() {
        StoreOptions small = StoreOptions.defaults().maxWrittenRows(64).maxReadRows(1_024);
        try (Store store = Store.open(directory.resolve("a.mw"), small)) {
            assertThat(run(0, "limits @a.mw --json")).contains("maxWrittenRows", "1024");
            run(0, "limits @a.mw --max-written-rows 500");
            assertThat(run(2, "limits @a.mw --max-written-rows 900 --max-read-rows 5"))
                    .contains("cannot be lowered");
            assertThat(run(2, "limits @a.mw --max-written-rows 250001")).contains("250000");
            run(2, "limits @a.mw --highest --max-read-rows 2000");
            assertThat(store.status().maxWrittenRows()).isEqualTo(500);
            assertThat(store.status().maxReadRows()).isEqualTo(1_024);
            run(0, "limits @a.mw --highest");
            assertThat(store.status().maxReadRows()).isEqualTo(1_500_000);
        }
    }

    @Test
    void rowsAreChangedAndCopied() {
        run(0, "create @a.mw t --key-type text(8) --layout n:decimal(2),s:text(4)");
        run(0, "put @a.mw t k n=1.5 s=x");
        run(2, "put @a.mw t k s=y n=1.234");
        run(0, "snapshot @a.mw @copy.mw");
        assertThat(run(0, "remove @a.mw t k")).contains("true");
        run(1, "get @a.mw t k");
        run(0, "drop @a.mw t");
        run(2, "get @a.mw t k");
        run(2, "restore @copy.mw @a.mw");
        run(0, "restore @copy.mw @b.mw");
        assertThat(run(0, "get @b.mw t k --json")).isEqualTo("{\"n\":1.50,\"s\":\"x\"}\n");
        assertThat(run(0, "watch @b.mw t k --count 2 --millis 1")).isEqualTo("n: 1.50\ns: x\n");
    }

    @Test
    void aStoreIsInspected() {
        run(0, "create @a.mw t --rows 2 --layout n:long");
        run(0, "put @a.mw t 1 n=5");
        assertThat(run(0, "get @a.mw t 1")).isEqualTo("n: 5\n");
        run(2, "get @a.mw t 2");
        assertThat(run(0, "info @a.mw")).contains("name: t; kind: table");
        assertThat(run(0, "top @a.mw --count 1 --millis 1")).containsPattern("state\n all +0.0 +0.0 +0.0 +1\n");
        assertThat(run(0, "verify @a.mw")).contains("sound: true");
        assertThat(run(0, "recover @a.mw --accept")).contains("accepted: false");
    }

    @Test
    void infoShowsRowsDepthsBytesLimitsAndWhetherTheStoreIsClean() {
        run(0, "create @a.mw q --queue 10 --layout n:long");
        run(0, "create @a.mw t --rows 4 --layout n:long");
        try (Store store = Store.open(directory.resolve("a.mw"))) {
            store.transact(tx -> tx.offer(store.queue("q")));
            assertThat(run(0, "info @a.mw")).contains("clean: false");
        }
        assertThat(run(0, "info @a.mw"))
                .contains(
                        "clean: true",
                        "clientSlots: 64",
                        "maxWrittenRows: 250000",
                        "maxReadRows: 1500000",
                        "objectsLeft: 16777214",
                        "depth: 1; bytes: 448; usedBytes: 160; freeBytes: 288",
                        "rows: 4; bytes: 128; usedBytes: 128; freeBytes: 0");
    }

    @Test
    void aQueueIsCreated() {
        run(0, "create @a.mw q --queue 2 --layout n:long");
        try (Store store = Store.open(directory.resolve("a.mw"))) {
            assertThat(store.queue("q").capacity()).isEqualTo(2);
            assertThat(store.queue("q").layout()).hasToString("n:long");
        }
        assertThat(run(0, "info @a.mw")).contains("name: q; kind: queue; shape: 2");
        assertThat(run(2, "create @a.mw q --queue 3 --layout n:long")).contains("has size 2");
        assertThat(run(2, "get @a.mw q 0")).contains("is a queue");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            q --queue 0 | --queue must be at least 1
            q --rows -1 | --rows must be at least 1
            q --queue 2 --rows 2 | exactly one
            q --key-type double | not a key type
            """)
    void aRefusedObjectLeavesNoStore(String arguments, String message) {
        assertThat(run(2, "create @a.mw " + arguments + " --layout n:long")).contains(message);
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void bashCompletesCommandsAndOptions() throws Exception {
        Files.writeString(directory.resolve("completion"), run(0, "generate-completion"));
        String script = """
                source completion
                try() {
                  COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); COMP_LINE="$*"; COMPREPLY=()
                  $(complete -p "$1" | sed 's/.*-F \\([^ ]*\\).*/\\1/')
                  echo "${COMPREPLY[*]}"
                }
                try manyword imp
                try manyword import --key-t
                try manyword watch --fr
                """;
        try (Child bash = Child.start(directory, Map.of(), List.of("bash", "-c", script))) {
            bash.assertExit(0);
            assertThat(bash.out().lines()).as(bash.err()).containsExactly("import", "--key-type", "--from");
        }
    }

    @Test
    void jsonLinesKeepAnyText() throws IOException {
        String row = "{\"key\":\"01\",\"sum\":-1.250,\"note\":\"'=a\\tb\\r\"}\n";
        Files.writeString(directory.resolve("in.jsonl"), row);
        run(0, "import @a.mw t @in.jsonl --key key");
        assertThat(run(0, "export @a.mw t --json-lines")).isEqualTo(row);
        assertThat(run(0, "export @a.mw t")).isEqualTo("key,sum,note\n01,-1.250,\"''=a\tb\\u000d\"\n");
        Files.writeString(directory.resolve("in.jsonl"), row + "{\"key\":null}");
        assertThat(run(2, "import @a.mw t @in.jsonl --key key")).contains("line 2");
    }
}
