package io.manyword.contracts;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Store;
import io.manyword.StoreOptions;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the manual's examples. Each block becomes a class that is named for its page and line, so a failure says where it
 * is. Pages share a JVM where they can, and each starts in an empty working directory.
 */
class DocsTest {
    private static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();
    private static final String CLASS_PATH = System.getProperty("java.class.path");
    private static final Page README = Page.read(Page.ROOT.resolve("README.md"));
    private static final String PROGRAM = """
            import io.manyword.*; import java.math.*; import java.nio.*; import java.nio.file.*;
            import java.nio.file.attribute.*; import java.time.*; import java.util.*;
            import java.util.concurrent.*; import java.util.stream.*;
            %s
            public class %s { public static void main(String[] arguments) throws Exception {
            %s
            } }
            """;

    /** What a page needs of the JVM that runs it. */
    private enum Jvm {
        PLAIN,
        CHRONICLE,
        /** The page leaves its stores for the exit to close. */
        EXITING;

        static Jvm of(Page page) {
            String code = page.code("java");
            if (code.contains("net.openhft")) {
                return CHRONICLE;
            }
            return code.contains("closeOnExit") || code.contains("addShutdownHook") ? EXITING : PLAIN;
        }
    }

    @TempDir
    static Path classes;

    @TempDir
    Path directory;

    /** One run of the compiler, since starting it is most of the cost. */
    @BeforeAll
    static void compileAll() throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-encoding", "UTF-8", "-cp", CLASS_PATH));
        arguments.add(Files.writeString(classes.resolve("Bank.java"), README.code("java"))
                .toString());
        for (Jvm jvm : Jvm.values()) {
            List<String> steps = new ArrayList<>();
            for (Page page : Page.all()) {
                if (!page.equals(README) && Jvm.of(page) == jvm) {
                    addExamples(page, steps, arguments);
                }
            }
            assertThat(steps).as("the examples for %s", jvm).isNotEmpty();
            arguments.add(write(jvm.name(), String.join("\n", steps) + "\nSystem.out.println(\"done\");"));
        }
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments.toArray(String[]::new));
        assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
    }

    @Test
    void readmeExampleRunsAsItIsPrinted() throws IOException, InterruptedException {
        assertThat(run("Bank")).containsExactly("10");
        assertThat(run("Bank")).containsExactly("20");
    }

    @Test
    void readmeNamesTheArtifactThatIsBuilt() throws IOException {
        String pom = Files.readString(Page.ROOT.resolve("api/pom.xml"));
        String group = element(pom, "groupId");
        String version = element(pom, "version");
        String artifact = element(pom.substring(pom.indexOf("</parent>")), "artifactId");
        String maven = README.code("xml");

        assertThat(Stream.of("groupId", "artifactId", "version").map(name -> element(maven, name)))
                .containsExactly(group, artifact, version);
        assertThat(README.code("kotlin")).contains('"' + String.join(":", group, artifact, version) + '"');
    }

    @Test
    void examplesRunWithNoFlags() throws IOException, InterruptedException {
        assertThat(run(Jvm.PLAIN.name())).endsWith("done");
    }

    @Test
    void examplesOfChronicleRunWithItsFlags() throws IOException, InterruptedException {
        String flags = "@" + Page.ROOT.resolve("chronicle/jvm.flags").toAbsolutePath();
        assertThat(run(flags, "-Dslf4j.internal.verbosity=ERROR", Jvm.CHRONICLE.name()))
                .endsWith("done");
    }

    @Test
    void examplesOfShuttingDownLeaveCleanStores() throws IOException, InterruptedException {
        assertThat(run(Jvm.EXITING.name())).containsExactly("done");
        try (Stream<Path> files = Files.list(directory)) {
            assertThat(files.filter(file -> file.toString().endsWith(".mw")))
                    .isNotEmpty()
                    .allSatisfy(file -> {
                        try (Store store =
                                Store.open(file, StoreOptions.defaults().readOnly(true))) {
                            assertThat(store.status().isInUse()).isFalse();
                        }
                    });
        }
    }

    private static void addExamples(Page page, List<String> steps, List<String> sources) throws IOException {
        List<Page.Block> examples = page.blocks().stream()
                .filter(block -> block.language().equals("java")
                        || (block.language().equals("sh") && ShellExample.canRun(block.code())))
                .toList();
        if (!examples.isEmpty()) {
            steps.add(ShellExample.class.getName() + ".moveAllAside();");
        }
        for (Page.Block block : examples) {
            String name = page.name().replaceAll("\\W", "_") + "_line_" + block.line();
            sources.add(write(name, block.language().equals("java") ? block.code() : asJava(block.code())));
            steps.add(name + ".main(arguments);");
        }
    }

    private static String asJava(String script) {
        return script.lines()
                .map(line -> line.replace("\\", "\\\\").replace("\"", "\\\""))
                .map(line -> ShellExample.class.getName() + ".run(\"" + line + "\");")
                .collect(Collectors.joining("\n"));
    }

    /** Writes a class whose {@code main} is that code, and returns its path. */
    private static String write(String name, String code) throws IOException {
        Map<Boolean, String> parts = code.lines()
                .collect(Collectors.partitioningBy(line -> line.startsWith("import "), Collectors.joining("\n")));
        return Files.writeString(
                        classes.resolve(name + ".java"), PROGRAM.formatted(parts.get(true), name, parts.get(false)))
                .toString();
    }

    /** Runs a JVM in the test's directory, and returns all that it printed. */
    private List<String> run(String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(JAVA, "-ea", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
        command.addAll(List.of("-cp", classes + File.pathSeparator + CLASS_PATH));
        command.addAll(List.of(arguments));
        Path output = Files.createTempFile(classes, "output", ".txt");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        // The JVM announces each of these.
        builder.environment().keySet().removeAll(List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        Process program = builder.start();
        try {
            boolean succeeded = program.waitFor(3, TimeUnit.MINUTES) && program.exitValue() == 0;
            assertThat(succeeded).as("%s", Files.readString(output)).isTrue();
            return Files.readAllLines(output);
        } finally {
            program.destroyForcibly();
        }
    }

    private static String element(String xml, String name) {
        return Pattern.compile("<" + name + ">(.*?)<")
                .matcher(xml)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }
}
