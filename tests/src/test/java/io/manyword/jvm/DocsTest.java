package io.manyword.jvm;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.memory.Access;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DocsTest {
    private static final String JAVA = Jdk.current().home().resolve("bin/java").toString();
    private static final Pattern LOCAL_LINK = Pattern.compile("]\\(([^):#]+)[)#]");
    private static final String CLASS_PATH = System.getProperty("java.class.path");
    private static final String PROGRAM = """
            import io.manyword.*;
            import java.nio.file.Path;
            import java.time.Duration;
            import java.util.concurrent.ConcurrentMap;
            import org.agrona.concurrent.BackoffIdleStrategy;

            public class Page {
                public static void main(String[] arguments) throws Exception {
                    Path directory = Path.of(arguments[0]);
                    %s
                    System.out.println("done");
                }
            }
            """;

    @Test
    void readmeExampleRunsAsItIsPrinted(@TempDir Path directory) throws IOException, InterruptedException {
        compile(Files.writeString(directory.resolve("Bank.java"), blocks("README.md", "java")));
        Path output = directory.resolve("output");
        for (String balance : List.of("10", "20")) {
            Process program = new ProcessBuilder(JAVA, "-cp", directory + File.pathSeparator + CLASS_PATH, "Bank")
                    .directory(directory.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
            try {
                assertThat(program.waitFor(2, TimeUnit.MINUTES)).isTrue();
                assertThat(Files.readAllLines(output)).containsExactly(balance);
                assertThat(program.exitValue()).isZero();
            } finally {
                program.destroyForcibly();
            }
        }
    }

    @Test
    void readmeNamesTheArtifactThatIsBuilt() throws IOException {
        String pom = Files.readString(Path.of("../api/pom.xml"));
        String group = element(pom, "groupId");
        String version = element(pom, "version");
        String artifact = element(pom.substring(pom.indexOf("</parent>")), "artifactId");
        String maven = blocks("README.md", "xml");

        assertThat(Stream.of("groupId", "artifactId", "version").map(name -> element(maven, name)))
                .containsExactly(group, artifact, version);
        assertThat(blocks("README.md", "kotlin")).contains('"' + String.join(":", group, artifact, version) + '"');
    }

    @ParameterizedTest
    @ValueSource(strings = "docs/guide.md")
    void examplesCompileAndTheirAssertionsHold(String page, @TempDir Path directory) throws IOException {
        String code = blocks(page, "java");
        assertThat(code).contains("Store.open");
        compile(Files.writeString(directory.resolve("Page.java"), PROGRAM.formatted(code)));

        List<String> command = new ArrayList<>(List.of(JAVA, "-ea"));
        command.addAll(ChildJvm.options(Access.VAR_HANDLE));
        command.addAll(List.of("-cp", directory + File.pathSeparator + CLASS_PATH, "Page", directory.toString()));
        try (ChildJvm program = ChildJvm.start(command)) {
            assertThat(program.remainingLines()).endsWith("done");
            program.finish();
        }
    }

    @Test
    void linksLeadToFiles() throws IOException {
        try (Stream<Path> docs = Files.walk(Path.of("../docs"))) {
            for (Path page : Stream.concat(Stream.of(Path.of("../README.md")), docs.filter(file -> file.toString()
                            .endsWith(".md")))
                    .toList()) {
                LOCAL_LINK.matcher(Files.readString(page)).results().forEach(link -> assertThat(
                                page.resolveSibling(link.group(1)))
                        .as("a link in %s", page)
                        .exists());
            }
        }
    }

    /** All of a page's code in one language. */
    private static String blocks(String page, String language) throws IOException {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Path.of("..", page)))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
    }

    private static String element(String xml, String name) {
        return Pattern.compile("<" + name + ">(.*?)<")
                .matcher(xml)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    private static void compile(Path source) {
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", CLASS_PATH, source.toString()))
                .isZero();
    }
}
