package io.manyword.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MemoryIT extends CommandTestBase {
    @Test
    void theSuggestedOptionGivesJavaMoreMemory() throws Exception {
        Files.writeString(directory.resolve("in.csv"), "id,v,w\n" + ("1,2," + "x".repeat(1_000_000) + "\n"));
        String jar = Path.of("target/manyword.jar").toAbsolutePath().toString();
        List<String> command = Child.java("-jar", jar, "import", "a.mw", "t", "in.csv", "--key=id", "--layout=v:long");
        try (Child child = Child.start(directory, Map.of("JDK_JAVA_OPTIONS", "-Xmx6m"), command)) {
            child.assertExit(1);
            assertThat(child.err()).contains("JDK_JAVA_OPTIONS=-Xmx2g");
        }
        try (Child child = Child.start(directory, Map.of("JDK_JAVA_OPTIONS", "-Xmx2g"), command)) {
            child.assertExit(0);
        }
    }
}
