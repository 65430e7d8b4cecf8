package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Does what each error about a store suggests, with nothing but the command line. */
class StoreRemediesTest extends CommandTestBase {
    @BeforeEach
    void fill() {
        run(0, "create @a.mw t --key-type long --layout key:decimal(1)");
        run(0, "put @a.mw t 1 key=5");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            info @b.mw | Check the path | info @a.mw | name: t
            get @a.mw u 1 | The info command lists | info @a.mw | name: t
            export @a.mw u | The info command lists | info @a.mw | name: t
            drop @a.mw u | The info command lists | info @a.mw | name: t
            put @a.mw u 1 n=1 | Create it first | create @a.mw u --rows 2 --layout n:int; put @a.mw u 1 n=1 | n: 1
            get @a.mw t one | Correct it | get @a.mw t 1 | key: 5.0
            put @a.mw t 1 key=0.25 | Round it | put @a.mw t 1 key=0.2 | key: 0.2
            export @a.mw t | another heading with --key | export @a.mw t --key id | id,key
            snapshot @a.mw @a.mw | Name a new file | snapshot @a.mw @b.mw | written
            create @a.mw u --layout n:int | exactly one of | create @a.mw u --layout n:int --queue 1 | name: u
            create @a.mw t --layout n:int --key-type long | another name | create @a.mw u --layout n:int --key-type long | name: u
            top @a.mw --count 0 | at least 1 | top @a.mw --count 1 --millis 1 | all
            top @a.mw --cuont 1 | manyword top --help | top --help | --count
            watch @a.mw --count 1 | giving NAME and KEY | watch @a.mw t 1 --count 1 | key: 5.0
            watch @a.mw t 1 --from 0 | Leave out | watch @a.mw t 1 --count 1 | key: 5.0
            """)
    void anotherCommandHelps(String refused, String remedy, String commands, String report) {
        refuse(refused, remedy);
        String said = "";
        for (String command : commands.split("; ", -1)) {
            said = run(0, command);
        }
        assertThat(said).contains(report);
    }

    @Test
    void aFeedGetsItsJournalAndAPosition() throws IOException {
        refuse("watch @a.mw --count 1", "manyword recover --journal");
        refuse("recover @a.mw --journal @journal", "create the directory");
        startJournal();
        refuse("watch @a.mw --count 1 --from 3", "a position from watch or snapshot");
        String report = run(0, "snapshot @a.mw @b.mw").strip();
        run(0, "put @a.mw t 2 key=6");
        assertThat(run(0, "watch @a.mw --count 1 --from " + report.substring(report.lastIndexOf(' ') + 1)))
                .contains("put t 2");
        refuse("watch @a.mw t 1 --from 0", "Leave out either it or the key");
        run(0, "watch @a.mw t --from 0 --count 1");
    }

    @Test
    void aStoreInUseGetsItsJournalOnceItIsClosed() throws IOException {
        Files.createDirectory(file("journal"));
        Store open = Store.open(file("a.mw"));
        try (open) {
            refuse("recover @a.mw --journal @journal", "Close it in every process");
            refuse("restore @a.mw @b.mw", "Take a snapshot");
            run(0, "snapshot @a.mw @b.mw");
        }
        run(0, "recover @a.mw --journal @journal");
    }

    @Test
    void aStoreWithARegisterGetsItsJournalThroughRestore() throws IOException {
        try (Store store = Store.open(file("a.mw"))) {
            store.register("r", Layout.parse("n:long"));
        }
        Files.createDirectory(file("journal"));
        refuse("recover @a.mw --journal @journal", "manyword restore --journal");
        run(0, "snapshot @a.mw @copy.mw");
        refuse("restore @copy.mw @b.mw --journal @", "a new directory");
        run(0, "restore @copy.mw @b.mw --journal @new");
        Files.delete(file("b.mw"));
        assertThat(run(0, "recover @b.mw")).contains("objects: 2");
        assertHasItsRow("b.mw");
    }

    @Test
    void aLostFileIsRebuilt() throws IOException {
        startJournal();
        Files.delete(file("a.mw"));
        refuse("get @a.mw t 1", "manyword recover");
        run(0, "recover @a.mw");
        Files.delete(file("a.mw"));
        Files.delete(file("a.mw.journal-link"));
        refuse("recover @a.mw", "name the journal with --journal");
        refuse("recover @a.mw --journal @journal --accept", "Try the journal first");
        run(0, "recover @a.mw --journal @journal");
        assertHasItsRow("a.mw");
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void aDoubtfulStoreIsRecovered(boolean linked) throws IOException {
        startJournal();
        copyInUse();
        Files.delete(file("a.mw"));
        Files.move(file("copy.mw"), file("a.mw"));
        if (!linked) {
            Files.delete(file("a.mw.journal-link"));
        }
        refuse("get @a.mw t 1", linked ? "\"manyword recover\"" : "\"manyword recover --journal\"");
        run(0, "recover @a.mw" + (linked ? "" : " --journal @journal"));
        assertHasItsRow("a.mw");
    }

    @Test
    void aDoubtfulStoreIsAcceptedOrReplacedByASnapshot() throws IOException {
        run(0, "snapshot @a.mw @monday.mw");
        copyInUse();
        refuse("export @copy.mw t --key id", "Restore a snapshot");
        refuse("restore @monday.mw @copy.mw", "move that one away");
        Files.move(file("copy.mw"), file("away.mw"));
        run(0, "restore @monday.mw @copy.mw");
        assertHasItsRow("copy.mw");
        refuse("get @away.mw t 1", "\"manyword recover --accept\"");
        run(0, "recover @away.mw --accept");
        assertHasItsRow("away.mw");
    }

    @ParameterizedTest
    @CsvSource({"Mount it", "name a new one", "delete the link"})
    void aMissingJournalIsBroughtBackReplacedOrGivenUp(String remedy) throws IOException {
        startJournal();
        Files.move(file("journal"), file("unmounted"));
        refuse("put @a.mw t 2 key=6", remedy);
        switch (remedy) {
            case "Mount it" -> Files.move(file("unmounted"), file("journal"));
            case "delete the link" -> Files.delete(file("a.mw.journal-link"));
            default -> run(0, "recover @a.mw --journal " + Files.createDirectory(file("new")));
        }
        run(0, "put @a.mw t 2 key=6");
        assertHasItsRow("a.mw");
    }

    @Test
    void aFileThatRecoveryKeepsAsideIsNamedInOneLineAndCanBeRead() throws IOException {
        startJournal();
        copyInUse();
        run(0, "put @a.mw t 1 key=7");
        Files.move(file("copy.mw"), file("a.mw"), StandardCopyOption.REPLACE_EXISTING);
        String warning = run("recover @a.mw").err().replaceAll("(?m)^.* s so far\n", "");
        assertThat(warning)
                .startsWith("manyword: warning: ")
                .contains("recover --accept")
                .hasLineCount(1);
        String kept = warning.replaceFirst("(?s).* kept as (\\S+)\\. .*", "$1");
        run(0, "recover --accept " + kept);
        assertThat(run(0, "get " + kept + " t 1")).isEqualTo("key: 5.0\n");
        assertThat(run(0, "get @a.mw t 1")).isEqualTo("key: 7.0\n");
    }

    @Test
    void aStoreThatLostItsLinkGetsAJournalAgain() throws IOException {
        startJournal();
        Files.delete(file("a.mw.journal-link"));
        assertThat(run("put @a.mw t 2 key=6").err()).contains("warning: ", "\"manyword recover --journal\"");
        run(0, "recover @a.mw --journal " + Files.createDirectory(file("new")));
        run(0, "watch @a.mw --count 1");
    }

    @Test
    void aSecondHardLinkIsReplacedByASymbolicOne() throws IOException {
        Files.createLink(file("b.mw"), file("a.mw"));
        refuse("put @b.mw t 2 key=6", "a symbolic link");
        Files.delete(file("b.mw"));
        Files.createSymbolicLink(file("b.mw"), file("a.mw"));
        run(0, "put @b.mw t 2 key=6");
    }

    @Test
    void aFileThatIsNoStoreIsReplacedByTheRightOne() {
        refuse("info @", "Name a file");
        refuse("info @a.mw.lock", "name the store without");
        run(0, "info @a.mw");
    }

    @Test
    void aBlankRowIsExportedAsJson() throws IOException {
        Files.writeString(file("in.jsonl"), "{\"key\":\"\",\"v\":\"\"}\n");
        run(0, "import @a.mw u @in.jsonl --key key");
        refuse("export @a.mw u", "Use --json-lines");
        assertThat(file("in.jsonl")).hasContent(run(0, "export @a.mw u --json-lines"));
    }

    private void refuse(String command, String remedy) {
        Result result = run(command);
        assertThat(result.code()).as(command).isPositive();
        assertThat(result.err()).contains(remedy).doesNotContain("StoreOptions", "Store.", "Exception");
    }

    private void startJournal() throws IOException {
        run(0, "recover @a.mw --journal " + Files.createDirectory(file("journal")));
    }

    private void copyInUse() throws IOException {
        Store open = Store.open(file("a.mw"), StoreOptions.defaults());
        try (open) {
            Files.copy(file("a.mw"), file("copy.mw"));
        }
    }

    private void assertHasItsRow(String name) {
        assertThat(run(0, "get @" + name + " t 1")).isEqualTo("key: 5.0\n");
    }

    private Path file(String name) {
        return directory.resolve(name);
    }
}
