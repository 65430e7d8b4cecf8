package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the launcher in a skeleton of the project, with scripts in place of Maven and Java. */
class LauncherTest {
    @TempDir
    Path directory;

    private Path root;
    private Path source;

    @BeforeEach
    void makeProject() throws IOException {
        root = directory.resolve("the project");
        Files.createDirectories(root.resolve(".mvn"));
        Files.createFile(root.resolve("pom.xml"));
        for (String module : List.of("memory", "engine", "storage", "api", "replication", "cli")) {
            Files.createDirectories(root.resolve(module + "/src/main"));
            Files.createFile(root.resolve(module + "/pom.xml"));
        }
        source = Files.writeString(root.resolve("engine/src/main/source"), "first");
        Files.copy(Path.of("../manyword"), root.resolve("manyword"), StandardCopyOption.COPY_ATTRIBUTES);
        Files.createDirectory(directory.resolve("bin"));
        Files.createSymbolicLink(directory.resolve("bin/link"), Path.of("../the project/manyword"));
        script("java", "cat \"$3\"; shift 3; printf ' [%s]' \"$@\"; echo \" in ${PWD##*/}\"");
        script("mvn", """
                echo "$*" >> "$JAVA_HOME/builds"
                if grep -q broken engine/src/main/source; then echo '[ERROR] cannot compile'; exit 1; fi
                mkdir cli/target; : > cli/target/manyword.jar
                sleep 0.2; cp engine/src/main/source cli/target/manyword.jar
                """);
    }

    @Test
    void buildsOnFirstUseAndAfterAChangeOnly() throws Exception {
        Child first = launch();
        assertRan(first, "first");
        assertThat(first.err()).contains("Building");
        assertRan(launch(), "first");
        assertThat(Files.readAllLines(directory.resolve("builds")))
                .singleElement()
                .asString()
                .contains("-Dunchecked -DskipTests --projects cli --also-make");

        Files.writeString(source, "second");
        assertRan(launch(), "second");
    }

    @Test
    void twoFirstUsesAtOnceBothRunAWholeJar() throws Exception {
        for (Child child : List.of(launch(), launch())) {
            assertRan(child, "first");
        }
        assertThat(root.resolve("cli/target").toFile().list()).containsOnly("manyword.jar", "build.lock");
    }

    @Test
    void aFailedBuildIsShownAndNoOldJarRuns() throws Exception {
        assertRan(launch(), "first");
        Files.writeString(source, "broken");
        Child child = launch();
        child.assertExit(1);
        assertThat(child.out()).isEmpty();
        assertThat(child.err()).contains("cannot compile", "The build failed");
        assertThat(root.resolve("cli/target").toFile().list()).containsOnly("manyword.jar", "build.lock");
    }

    private Child launch() throws IOException {
        Map<String, String> environment =
                Map.of("JAVA_HOME", directory.toString(), "PATH", directory + "/bin:" + System.getenv("PATH"));
        return Child.start(directory, environment, List.of(directory + "/bin/link", "two words", "*"));
    }

    private void assertRan(Child child, String jar) throws Exception {
        child.assertExit(0);
        assertThat(child.out()).isEqualTo(jar + " [two words] [*] in " + directory.getFileName() + "\n");
    }

    private void script(String name, String body) throws IOException {
        Path script = Files.writeString(directory.resolve("bin/" + name), "#!/bin/sh\n" + body);
        Files.setPosixFilePermissions(script, PosixFilePermissions.fromString("rwxr-xr-x"));
    }
}
