package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated
class PlatformTest {
    @Test
    void windowsIsRefusedBeforeAnyFileIsMade(@TempDir Path directory) {
        String real = System.setProperty("os.name", "Windows 11");
        try {
            assertThatThrownBy(() -> Store.open(directory.resolve("s.mw")))
                    .isInstanceOf(InvalidStoreException.class)
                    .hasMessageContainingAll("s.mw cannot be used on Windows", "WSL 2");
        } finally {
            System.setProperty("os.name", real);
        }
        assertThat(directory).isEmptyDirectory();
        Store.open(directory.resolve("s.mw")).close();
    }

    @Test
    void aPathInsideAnArchiveIsRefused(@TempDir Path directory) throws IOException {
        try (FileSystem zip = FileSystems.newFileSystem(directory.resolve("a.zip"), Map.of("create", "true"))) {
            assertThatThrownBy(() -> Store.open(zip.getPath("s.mw")))
                    .isInstanceOf(InvalidStoreException.class)
                    .hasMessageContaining("is not on a POSIX file system");
        }
    }
}
