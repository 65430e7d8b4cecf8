package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Layout;
import io.manyword.Store;
import io.manyword.StoreOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A command that only reads leaves a snapshot or a closed store, and its directory, exactly as they were. */
class ReadingCommandsTest extends CommandTestBase {
    /** With SOURCE for the store, and OUT for a prefix of new files. */
    static final List<String> READING = List.of(
            "info SOURCE",
            "top SOURCE --count 1 --millis 1",
            "get SOURCE t 1",
            "watch SOURCE t 1 --count 1",
            "verify SOURCE",
            "export SOURCE t",
            "export SOURCE t --json-lines",
            "index list SOURCE",
            "scan SOURCE t by_s --from a",
            "export SOURCE t --index by_s",
            "snapshot SOURCE OUT-snapshot.mw",
            "export OUT-snapshot.mw t",
            "restore SOURCE OUT-restored.mw",
            "put OUT-restored.mw t 2 s=mine");

    @ParameterizedTest
    @ValueSource(strings = {"closed", "journaled", "snapshot"})
    void nothingIsTouched(String kind) throws IOException {
        Path home = Files.createDirectory(directory.resolve("home"));
        if (kind.equals("journaled")) {
            openWithJournal("home/a.mw").close();
        }
        fill(kind.equals("snapshot") ? "@first.mw" : "@home/a.mw");
        if (kind.equals("snapshot")) {
            run(0, "snapshot @first.mw @home/a.mw");
        }
        Files.deleteIfExists(home.resolve("a.mw.lock"));
        Map<Path, String> before = stateOf(home);
        for (String command : READING) {
            run(0, command.replace("SOURCE", "@home/a.mw").replace("OUT", "@out"));
            assertThat(stateOf(home)).as(command).isEqualTo(before);
        }
        run(2, "export @home/a.mw absent");
        assertThat(stateOf(home)).isEqualTo(before);
        assertThat(run(0, "export @out-snapshot.mw t")).isEqualTo("key,s\n1,landmark\n");
    }

    @Test
    void aDamagedSnapshotIsRefusedByItsOwnNameAndLeftAlone() throws IOException {
        fill("@a.mw");
        run(0, "snapshot @a.mw @b.mw");
        byte[] bytes = Files.readAllBytes(directory.resolve("b.mw"));
        bytes[bytes.length - 1] ^= 1;
        Files.write(directory.resolve("b.mw"), bytes);
        Map<Path, String> before = stateOf(directory);
        for (String command : List.of("export @b.mw t", "snapshot @b.mw @c.mw", "restore @b.mw @c.mw")) {
            assertThat(run(1, command)).contains("b.mw is a damaged snapshot");
        }
        assertThat(stateOf(directory)).isEqualTo(before);
    }

    @Test
    void theFeedGoesOnFromTheSnapshotsPositionWhetherTheStoreWasClosedOrOpen() {
        try (Store store = openWithJournal("a.mw")) {
            store.register("r", Layout.parse("n:long"));
        }
        fill("@a.mw");
        String closed = positionOf("snapshot @a.mw @closed.mw");
        try (Store store = openWithJournal("a.mw")) {
            assertThat(store.status().isInUse()).isTrue();
            assertThat(positionOf("snapshot @a.mw @open.mw")).isEqualTo(closed);
        }
        run(0, "put @a.mw t 2 s=later");
        assertThat(run(0, "watch @a.mw --count 1 --from " + closed)).matches("\\d+ put t 2  s: later\n");
        try (Store copy = Store.open(
                directory.resolve("closed.mw"), StoreOptions.defaults().journal(directory.resolve("second")))) {
            assertThat(copy.objects()).hasSize(2);
        }
    }

    @Test
    void aClosedStoreIsCopiedWithoutItsJournal() throws IOException {
        openWithJournal("a.mw").close();
        fill("@a.mw");
        Files.move(directory.resolve("a.mw-journal"), directory.resolve("elsewhere"));
        Map<Path, String> before = stateOf(directory);
        assertThat(run(0, "export @a.mw t")).isEqualTo("key,s\n1,landmark\n");
        assertThat(stateOf(directory)).isEqualTo(before);
    }

    /** Each file's time of change and a hash of its bytes. A directory's time shows files that came and went. */
    static Map<Path, String> stateOf(Path top) throws IOException {
        Map<Path, String> state = new TreeMap<>();
        try (Stream<Path> files = Files.walk(top)) {
            for (Path file : files.filter(Files::exists).toList()) {
                int hash = Files.isRegularFile(file) ? Arrays.hashCode(Files.readAllBytes(file)) : 0;
                state.put(file, Files.getLastModifiedTime(file) + " " + hash);
            }
        }
        return state;
    }

    private String positionOf(String command) {
        String report = run(0, command);
        assertThat(report).contains("position: ");
        return report.substring(report.lastIndexOf(' ') + 1).strip();
    }

    private void fill(String store) {
        run(0, "create " + store + " t --key-type long --layout s:text(8)");
        run(0, "put " + store + " t 1 s=landmark");
        run(0, "index create " + store + " t by_s s");
    }

    private Store openWithJournal(String name) {
        return Store.open(
                directory.resolve(name), StoreOptions.defaults().journal(directory.resolve(name + "-journal")));
    }
}
