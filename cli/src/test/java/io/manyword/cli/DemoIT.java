package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Store;
import io.manyword.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs a copy of the finished jar, with real workers and real signals. */
class DemoIT {
    private static final Path THIS_JDK = Path.of(System.getProperty("java.home"));
    private static final String ON_FILE =
            "demo --workers 2 --input in.csv --from from --to to --amount amount --balances out.csv";

    @TempDir
    Path directory;

    private Path scratch;
    private Child demo;

    @BeforeEach
    void copyJar() throws Exception {
        scratch = Files.createDirectory(directory.resolve("scratch"));
        FinishedJar.copyTo(directory);
    }

    @AfterEach
    void nothingIsLeft() {
        List<ProcessHandle> left = workers();
        demo.close();
        left.forEach(ProcessHandle::destroyForcibly);
        assertThat(left).isEmpty();
        assertThat(scratch).isEmptyDirectory();
        assertThat(directory.toFile().list()).noneMatch(name -> name.endsWith(".part"));
    }

    @Test
    void randomPaymentsPassTheAuditOnTheNewestJdkWithoutWarnings() throws Exception {
        start(newestJdk(), Map.of(), "demo --seconds 2 --workers 3");
        demo.assertExit(0);
        assertThat(demo.out()).containsPattern("[1-9]\\d* kills? and [1-9]").contains("Audit     passed: 16 balances");
        assertThat(demo.err()).contains(" a second").doesNotContainIgnoringCase("warning");
    }

    @Test
    void eachPaymentIsAppliedOncePerRepeat() throws Exception {
        write("Ann,Bob,0.10", "Bob,=Cy,1234.567", "=Cy,Ann,-2", "\"Di, Jr\",\"Di, Jr\",5", "007,7,1");
        start(ON_FILE + " --repeat 30001 --json");
        demo.assertExit(0);
        assertThat(Files.readAllLines(directory.resolve("out.csv")))
                .containsExactly(
                        "name,balance",
                        "007,-30001.000",
                        "7,30001.000",
                        "'=Cy,37098246.567",
                        "Ann,-63002.100",
                        "Bob,-37035244.467",
                        "\"Di, Jr\",0.000");
        assertThat(demo.out()).startsWith("{\"payments\":150005,").contains("\"kills\":2,\"pauses\":2");
        assertThat(appliedBeforeEachFault()).hasSize(4).allMatch(applied -> applied > 0 && applied < 150_005);
        assertThat(demo.err()).doesNotContainIgnoringCase("warning");
    }

    @Test
    void aSinglePaymentOfTheLargestAmountWaitsForTheFaults() throws Exception {
        write("a,b,92233720368547758.07");
        start(ON_FILE + " --json");
        demo.assertExit(0);
        assertThat(directory.resolve("out.csv"))
                .hasContent("name,balance\na,-92233720368547758.07\nb,92233720368547758.07\n");
        assertThat(appliedBeforeEachFault()).containsExactly(0L, 0L, 0L, 0L);
    }

    @Test
    void theAuditFailsIfSomeoneElseMovesMoney() throws Exception {
        write("a,b,1");
        start(ON_FILE);
        Child.await("a worker", () -> !workers().isEmpty());
        signal("STOP");
        try (Store store =
                        Store.open(scratch.resolve(scratch.toFile().list()[0]).resolve("demo.mw"));
                Client client = store.connect()) {
            Table accounts = store.table("accounts");
            client.transact(tx -> {
                tx.row(accounts, 0).add(accounts.layout().longField("balance"), 1);
                tx.row(accounts, 1).add(accounts.layout().longField("balance"), -1);
            });
        }
        signal("CONT");
        demo.assertExit(1);
        assertThat(demo.out()).contains("FAILED", "\"a\" has -0.99 after 1 update, but should have -1.00");
        assertThat(directory.resolve("out.csv")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({"INT, 130", "TERM, 143", "KILL, 137"})
    @EnabledOnOs(OS.LINUX)
    void aSignalWhileAWorkerIsStoppedLeavesNothing(String signal, int exitCode) throws Exception {
        start("demo --seconds 600 --workers 2");
        Child.await("a stopped worker", () -> {
            if (demo.process().children().anyMatch(DemoIT::isStopped)) {
                // Freezing the parent keeps the pause from ending before the signal arrives.
                signal("STOP");
                if (demo.process().children().anyMatch(DemoIT::isStopped)) {
                    return true;
                }
                signal("CONT");
            }
            return false;
        });
        signal(signal);
        signal("CONT");
        demo.assertExit(exitCode);
        if (signal.equals("KILL")) {
            Child.await("the orphans to exit", () -> workers().isEmpty());
        }
        assertThat(demo.err()).doesNotContain("manyword:", "Exception");
    }

    private void write(String... rows) throws IOException {
        Files.writeString(directory.resolve("in.csv"), "from,to,amount\n" + String.join("\n", rows));
    }

    /** The options are in the environment so that the workers get them too. */
    private void start(String arguments) throws IOException {
        String options = String.join(" ", Child.QUICK) + " " + FinishedJar.USE_ARCHIVE;
        start(THIS_JDK, Map.of("JDK_JAVA_OPTIONS", options), arguments);
    }

    private void start(Path jdk, Map<String, String> variables, String arguments) throws IOException {
        Map<String, String> environment = new HashMap<>(variables);
        environment.put("TMPDIR", scratch.toString());
        List<String> command = new ArrayList<>();
        if (OS.LINUX.isCurrentOs()) {
            // A build that runs in the background hands down an ignored SIGINT.
            command.addAll(List.of("env", "--default-signal=INT"));
        }
        command.addAll(List.of(jdk + "/bin/java", "-XX:-UsePerfData", "-jar", FinishedJar.NAME));
        command.addAll(List.of(arguments.split(" ")));
        demo = Child.start(directory, environment, command);
    }

    private void signal(String name) throws Exception {
        new ProcessBuilder("sh", "-c", "kill -s " + name + " " + demo.process().pid())
                .start()
                .waitFor();
    }

    private List<Long> appliedBeforeEachFault() throws IOException {
        return Pattern.compile("\"appliedBefore\":(\\d+)")
                .matcher(demo.out())
                .results()
                .map(match -> Long.valueOf(match.group(1)))
                .toList();
    }

    /** Found by this test's directory in their arguments, since orphans are nobody's descendants. */
    private List<ProcessHandle> workers() {
        return ProcessHandle.allProcesses()
                .filter(process -> process.info().commandLine().orElse("").contains(scratch + "/manyword-demo-"))
                .toList();
    }

    private static boolean isStopped(ProcessHandle process) {
        try {
            return Files.readString(Path.of("/proc/" + process.pid() + "/stat")).contains(") T ");
        } catch (IOException gone) {
            return false;
        }
    }

    private static Path newestJdk() throws IOException {
        Path newest = THIS_JDK;
        try (Stream<Path> homes = Files.list(THIS_JDK.getParent())) {
            for (Path home : homes.toList()) {
                newest = versionOf(home) > versionOf(newest) ? home : newest;
            }
        }
        return newest;
    }

    private static int versionOf(Path home) throws IOException {
        Path release = home.resolve("release");
        return Pattern.compile("JAVA_VERSION=\"(\\d+)")
                .matcher(Files.exists(release) ? Files.readString(release) : "")
                .results()
                .mapToInt(match -> Integer.parseInt(match.group(1)))
                .findFirst()
                .orElse(0);
    }
}
