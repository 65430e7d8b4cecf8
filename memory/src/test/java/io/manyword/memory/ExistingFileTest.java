package io.manyword.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExistingFileTest {
    @Test
    void interruptsLoseNoWrite(@TempDir Path directory) throws IOException, InterruptedException, ExecutionException {
        Path path = Files.createFile(directory.resolve("file"));
        byte[] content = new byte[2 << 20];
        new Random(1).nextBytes(content);
        FutureTask<Boolean> writing = new FutureTask<>(() -> {
            try (ExistingFile file = ExistingFile.forWriting(path)) {
                for (int at = 0; at < content.length / 2; at += 4096) {
                    file.write(at, content, at, 4096);
                }
                Thread.currentThread().interrupt();
                file.write(content.length / 2, content, content.length / 2, content.length / 2);
                file.force();
                return Thread.interrupted();
            }
        });
        Thread writer = new Thread(writing);
        writer.start();
        while (!writing.isDone()) {
            writer.interrupt();
        }
        assertThat(writing.get()).as("the interrupt is kept").isTrue();
        assertThat(Files.readAllBytes(path)).isEqualTo(content);
    }

    @Test
    void aDeletedFileStaysDeleted(@TempDir Path directory) throws IOException {
        Path path = Files.createFile(directory.resolve("file"));
        try (ExistingFile file = ExistingFile.forWriting(path)) {
            Files.delete(path);
            file.appendZeros(10);
        }
        assertThatThrownBy(() -> ExistingFile.forWriting(path)).isInstanceOf(NoSuchFileException.class);
        assertThat(directory).isEmptyDirectory();
    }

    @Test
    void nothingIsWrittenThroughALink(@TempDir Path directory) throws IOException {
        Path link = Files.createSymbolicLink(directory.resolve("link"), Files.createFile(directory.resolve("file")));
        assertThatThrownBy(() -> ExistingFile.forWriting(link))
                .isInstanceOf(RefusedFileException.class)
                .hasMessageContaining(link + " is a symbolic link");
    }
}
