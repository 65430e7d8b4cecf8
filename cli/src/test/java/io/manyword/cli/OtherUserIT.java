package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.manyword.Store;
import io.manyword.StoreOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Runs the finished jar as a user who may read the store but not write it. It needs root. */
class OtherUserIT extends CommandTestBase {
    private static final List<String> AS_NOBODY =
            List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups");

    @BeforeEach
    void prepare() throws Exception {
        assumeTrue(succeeds(AS_NOBODY, "true"), "needs root and setpriv");
        allow(directory, "rwxr-xr-x");
        FinishedJar.copyTo(directory);
        try (InputStream script = Script.class.getResourceAsStream("Script.class")) {
            Files.copy(
                    script,
                    Files.createDirectories(directory.resolve("io/manyword/cli"))
                            .resolve("Script.class"));
        }
        for (String name : List.of("home", "out", "scratch")) {
            Files.createDirectory(directory.resolve(name));
        }
        Store.open(directory.resolve("home/j.mw"), StoreOptions.defaults().journal(directory.resolve("home/journal")))
                .close();
        for (String store : List.of("@home/a.mw", "@home/j.mw")) {
            run(0, "create " + store + " t --key-type long --layout s:text(8)");
            run(0, "put " + store + " t 1 s=landmark");
            run(0, "index create " + store + " t by_s s");
        }
        run(0, "snapshot @home/a.mw @home/s.mw");
        Files.writeString(directory.resolve("in.csv"), "id,v\n1,2\n");
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file : files.toList()) {
                allow(file, Files.isDirectory(file) ? "rwxr-xr-x" : "r--r--r--");
            }
        }
        allow(directory.resolve("out"), "rwxrwxrwx");
        allow(directory.resolve("scratch"), "rwxrwxrwx");
    }

    @Test
    void readPermissionIsEnough() throws Exception {
        List<String> lines = new ArrayList<>(List.of("watch home/j.mw --from 0 --count 1"));
        for (String name : List.of("a", "j", "s")) {
            for (String command : ReadingCommandsTest.READING) {
                lines.add(command.replace("SOURCE", "home/" + name + ".mw").replace("OUT", "out/" + name));
            }
        }
        Map<Path, String> before = ReadingCommandsTest.stateOf(directory.resolve("home"));
        String said = asNobody("scratch", lines);
        assertThat(said.lines().filter(line -> line.startsWith("exit 0: ")))
                .as(said)
                .hasSameSizeAs(lines);
        assertThat(said.lines().filter("1,landmark"::equals)).hasSize(12);
        assertThat(said).doesNotContain("warning");
        assertThat(ReadingCommandsTest.stateOf(directory.resolve("home"))).isEqualTo(before);
        assertThat(directory.resolve("scratch")).isEmptyDirectory();
    }

    @Test
    void eachRefusalNamesThePermissionAndItsRemedyWorks() throws Exception {
        allow(directory.resolve("in.csv"), "r--------");
        try (Store inUse = Store.open(directory.resolve("home/a.mw"))) {
            String said = asNobody(
                    "home",
                    List.of(
                            "snapshot home/a.mw out/b.mw",
                            "snapshot home/s.mw home/b.mw",
                            "import out/c.mw t in.csv --key id",
                            "put home/a.mw t 1 s=x"));
            assertThat(said)
                    .containsSubsequence(
                            "have the owner take a snapshot",
                            "Choose another directory",
                            "in.csv: permission denied. Change its permissions",
                            "run this as a user who has access")
                    .doesNotContain("exit 0", "StoreOptions", "Exception");
            run(0, "put @home/a.mw t 1 s=x");
            assertThat(asNobody("home", List.of("export home/a.mw t")))
                    .contains("1,x\n")
                    .doesNotContain("exit 1");
            run(0, "snapshot @home/a.mw @home/for-you.mw");
            assertThat(inUse.status().isInUse()).isTrue();
        }
        allow(directory.resolve("in.csv"), "r--r--r--");
        List<String> mended =
                List.of("export home/for-you.mw t", "snapshot home/s.mw out/b.mw", "import out/c.mw t in.csv --key id");
        assertThat(asNobody("scratch", mended)).contains("1,x\n").doesNotContain("exit 1", "exit 2");
    }

    @Test
    void aFullTemporaryDirectoryIsNamedAndNotOurFilesInIt() throws Exception {
        assumeTrue(succeeds(List.of("unshare", "--mount"), "mount", "-t", "tmpfs", "none", "scratch"), "needs mounts");
        List<String> lines = List.of("import out/c.mw t in.csv --key id");
        String mount = "mount -t tmpfs -o size=16k none scratch && exec \"$@\"";
        String said = start(List.of("unshare", "--mount", "sh", "-c", mount, "sh"), "scratch", lines);
        assertThat(said).containsSubsequence("copy of in.csv in", "set TMPDIR").doesNotContain("scratch/", "exit 0");
        assertThat(start(List.of(), "out", lines)).doesNotContain("exit 1", "exit 2");
    }

    private String asNobody(String temporary, List<String> lines) throws Exception {
        return start(AS_NOBODY, temporary, lines);
    }

    private String start(List<String> prefix, String temporary, List<String> lines) throws Exception {
        List<String> command = new ArrayList<>(prefix);
        command.addAll(Child.java(FinishedJar.USE_ARCHIVE, "-cp", FinishedJar.NAME + ":.", Script.class.getName()));
        command.addAll(lines);
        try (Child child = Child.start(directory, Map.of("TMPDIR", temporary), command)) {
            child.assertExit(0);
            return child.out() + child.err();
        }
    }

    private boolean succeeds(List<String> prefix, String... command) throws InterruptedException {
        try {
            return new ProcessBuilder(Stream.concat(prefix.stream(), Stream.of(command))
                                    .toList())
                            .directory(directory.toFile())
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException notInstalled) {
            return false;
        }
    }

    private static void allow(Path file, String mode) throws IOException {
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
    }
}
