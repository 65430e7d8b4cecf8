package io.manyword.storage.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MountTableTest {
    private static final String TABLE = """
            31 30 0:41 / /data rw,relatime shared:9 master:2 - nfs4 server:/data rw,vers=4.2
            20 1 0:30 / / rw - overlay overlay rw,lowerdir=/a
            30 20 0:40 / /data rw,relatime shared:8 - autofs systemd-1 rw,direct
            32 31 0:42 / /data/local rw - tmpfs  rw
            40 20 0:43 / /mnt/hidden rw - cifs //server/share rw
            41 20 8:1 / /mnt rw - ext4 /dev/sda1 rw
            50 20 0:44 / /my\\040files rw - fuse.sshfs me@server: rw
            """;

    @ParameterizedTest
    @CsvSource({
        "/, overlay",
        "/data, nfs4",
        "/data/s.mw, nfs4",
        "/database/s.mw, overlay",
        "/data/local/s.mw, tmpfs",
        "/mnt/hidden/s.mw, ext4",
        "/my files/s.mw, fuse.sshfs"
    })
    void findsTheMountThatIsOnTop(String path, String type) {
        assertThat(MountTable.typeIn(TABLE, path)).contains(type);
    }

    @Test
    void aChrootMayShowNoRoot() {
        String table = "32 7 0:42 / /data rw - nfs server:/ rw\n";
        assertThat(MountTable.typeIn(table, "/data/s.mw")).contains("nfs");
        assertThat(MountTable.typeIn(table, "/s.mw")).isEmpty();
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void followsLinksAndLooksWhereAFileWouldBe(@TempDir Path directory) throws IOException {
        Path link = Files.createSymbolicLink(directory.resolve("link"), Path.of("/proc"));
        assertThat(MountTable.typeOf(link.resolve("missing/s.mw"))).contains("proc");
        Files.delete(link);
    }
}
