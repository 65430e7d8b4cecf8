package io.manyword.cli.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFileTest {
    @TempDir
    Path directory;

    @Test
    void aFailedWriteLeavesTheOldFileAndNoOther() throws IOException {
        Path target = Files.writeString(directory.resolve("out.csv"), "old");
        try (Cleanup cleanup = new Cleanup()) {
            OutputFile file = OutputFile.checked(target, directory.resolve("in.csv"), cleanup);
            OutputFile.Content failing = out -> {
                out.append("half").flush();
                throw new IOException("No space left on device");
            };
            assertThatThrownBy(() -> file.write(failing, cleanup)).hasMessageContaining("No space left");
        }
        assertThat(target).hasContent("old");
        assertThat(directory.toFile().list()).containsExactly("out.csv");
    }

    @Test
    void theInputIsRefusedUnderAnyName() throws IOException {
        Path input = Files.writeString(directory.resolve("in.csv"), "data");
        Path symbolic = Files.createSymbolicLink(directory.resolve("symbolic"), input);
        Path hard = Files.createLink(directory.resolve("hard"), input);
        try (Cleanup cleanup = new Cleanup()) {
            for (Path alias : List.of(directory.resolve("./in.csv"), symbolic, hard)) {
                assertThatThrownBy(() -> OutputFile.checked(alias, input, cleanup))
                        .hasMessageContaining("it is the input file. Choose another path");
            }
            OutputFile.checked(directory.resolve("other"), input, cleanup).write(out -> out.write("new"), cleanup);
            assertThat(directory.resolve("other")).hasContent("new");
        }
    }
}
