package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Signals the finished jar as soon as it has the store open for writing, or has made a temporary file. */
@EnabledOnOs(OS.LINUX)
class SignalsIT extends CommandTestBase {
    private static final int ROWS = 15_000;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            TERM | writing | import home/a.mw t in.csv --key id
            INT | writing | put home/a.mw t 1 n=5
            TERM | writing | recover home/a.mw --journal journal
            INT | temporary | snapshot home/a.mw home/copy.mw
            """)
    void theStoreIsLeftCleanAndNothingElseIsLeft(String signal, String moment, String arguments) throws Exception {
        Path home = Files.createDirectory(directory.resolve("home"));
        Path scratch = Files.createDirectory(directory.resolve("scratch"));
        Files.createDirectory(directory.resolve("journal"));
        fill(home.resolve("a.mw"));
        List<String> lasting = new ArrayList<>(List.of(home.toFile().list()));
        int files = lasting.size();
        lasting.addAll(List.of("a.mw.journal-link", "copy.mw"));
        // A build that runs in the background hands down an ignored SIGINT.
        List<String> command = new ArrayList<>(List.of("env", "--default-signal=INT"));
        command.addAll(Child.java(
                "-jar", Path.of("target/manyword.jar").toAbsolutePath().toString()));
        command.addAll(List.of(arguments.split(" ")));
        Process killer = new ProcessBuilder("sh", "-c", "read id && kill -s " + signal + " $id").start();
        try (Store watched =
                        Store.open(home.resolve("a.mw"), StoreOptions.defaults().readOnly(true));
                Child child = Child.start(directory, Map.of("TMPDIR", scratch.toString()), command)) {
            while (child.process().isAlive()
                    && !(moment.equals("writing")
                            ? watched.status().isInUse()
                                    && (!arguments.startsWith("import")
                                            || child.err().contains("Writing"))
                            : scratch.toFile().list().length > 0
                                    || home.toFile().list().length > files)) {
                Thread.sleep(1);
            }
            if (child.process().isAlive()) {
                killer.outputWriter().append(child.process().pid() + "\n").close();
            }
            Child.await("the command to end", () -> !child.process().isAlive());
            assertThat(child.process().exitValue()).isIn(0, 130, 143);
            assertThat(child.err()).doesNotContain("manyword:", "Exception");
        } finally {
            killer.destroy();
        }
        assertThat(scratch).isEmptyDirectory();
        assertThat(home.toFile().list()).isSubsetOf(lasting);
        Files.copy(home.resolve("a.mw"), directory.resolve("plain.mw"));
        assertThat(run(0, "get @plain.mw t 2")).isEqualTo("n: 0\n");
    }

    @Test
    void aBuildThatIsStoppedLeavesNoUnfinishedIndex() throws Exception {
        Path path = directory.resolve("a.mw");
        fill(path);
        // Interpreted, the build lasts for seconds.
        List<String> command = new ArrayList<>(Child.java(
                "-Xint", "-jar", Path.of("target/manyword.jar").toAbsolutePath().toString()));
        command.addAll(List.of("index", "create", "a.mw", "t", "by_n", "n"));
        try (Store watched = Store.open(path, StoreOptions.defaults().readOnly(true))) {
            long before = watched.objects().get(0).bytes();
            try (Child child = Child.start(directory, Map.of(), command)) {
                Child.await("the build to begin", () -> watched.objects().get(0).bytes() > before);
                child.process().destroy();
                child.assertExit(143);
                assertThat(child.err()).doesNotContain("manyword:", "Exception");
            }
            assertThat(watched.status().isInUse()).isFalse();
            assertThat(watched.objects().get(0).bytes()).isEqualTo(before);
        }
        run(0, "verify @a.mw");
    }

    private void fill(Path path) throws IOException {
        Layout layout = Layout.parse("n:long");
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            KeyedTable table = store.keyedTable("t", KeyType.LONG, layout);
            for (int key = 0; key < ROWS; key++) {
                table.put(client, key, layout.newRow());
            }
        }
        Files.writeString(
                directory.resolve("in.csv"),
                IntStream.range(0, ROWS).mapToObj(key -> key + ",0\n").collect(Collectors.joining("", "id,n\n", "")));
    }
}
