package io.manyword;

import static io.manyword.Refusals.assertRefusedIn;
import static io.manyword.StoreFixture.ACCOUNT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.storage.file.Header;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A file that is no usable store is named with the cause and left as it is, and no file appears beside it. */
class BadFileTest {
    private static final int MIB = 1 << 20;
    private static byte[] intact;

    @TempDir
    Path directory;

    @BeforeAll
    static void createAGrownStore(@TempDir Path elsewhere) throws IOException {
        Path path = elsewhere.resolve("intact.mw");
        try (Store store = Store.open(path)) {
            store.table("accounts", ACCOUNT, 70_000);
        }
        intact = Files.readAllBytes(path);
    }

    @Test
    void anEmptyFile() throws IOException {
        assertInvalid(new byte[0], "is empty");
    }

    @Test
    void aForeignFile() throws IOException {
        assertInvalid("name,balance\n".getBytes(StandardCharsets.US_ASCII), "is not a Manyword store");
        assertInvalid(new byte[2 * MIB], "is not a Manyword store");
    }

    @Test
    void aTruncatedFile() throws IOException {
        for (int length : new int[] {3, 63, 64, MIB, 2 * MIB, intact.length - 1}) {
            assertInvalid(Arrays.copyOf(intact, length), "is truncated: it has " + length + " bytes");
        }
    }

    @Test
    void aNewerFormat() throws IOException {
        assertInvalid(withHeaderField(8, Header.FORMAT_VERSION + 1), "newer", "Upgrade Manyword");
    }

    @Test
    void aHeaderWithImpossibleValues() throws IOException {
        assertInvalid(withHeaderField(12, 1025), "impossible values");
    }

    @Test
    void aFlippedBitAnywhereInTheHeader() throws IOException {
        for (int at = 0; at < Header.BYTES; at++) {
            byte[] damaged = Arrays.copyOf(intact, 2 * Header.BYTES);
            damaged[at] ^= 0x10;
            assertInvalid(damaged, at < 8 ? "magic" : "checksum");
        }
    }

    @Test
    void aDamagedCatalogEntry() throws IOException {
        byte[] damaged = intact.clone();
        damaged[new String(intact, StandardCharsets.ISO_8859_1).indexOf("balance:long")] ^= 1;
        Path path = Files.write(directory.resolve("bad.mw"), damaged);
        try (Store store = Store.open(path)) {
            assertRefusedIn(
                    directory,
                    InvalidStoreException.class,
                    () -> store.table("accounts"),
                    path + " is damaged",
                    "checksum");
        }
    }

    @Test
    void aLockFile() {
        Store.open(directory.resolve("bank.mw")).close();
        Path path = directory.resolve("bank.mw.lock");
        assertRefusedIn(directory, InvalidStoreException.class, () -> Store.open(path), path + " is a lock file");
    }

    @Test
    void aDirectory() throws IOException {
        Path path = Files.createDirectory(directory.resolve("bad.mw"));
        assertRefusedIn(directory, InvalidStoreException.class, () -> Store.open(path), path + " is a directory");
    }

    @Test
    void aPathThatLeadsNowhere() throws IOException {
        Path missing = directory.resolve("missing/bank.mw");
        Path dangling = Files.createSymbolicLink(directory.resolve("link.mw"), missing);
        for (Path path : new Path[] {missing, dangling}) {
            assertThatThrownBy(() -> Store.open(path))
                    .isInstanceOf(UncheckedIOException.class)
                    .hasMessageContainingAll(path.toString(), "does not exist");
        }
        assertThat(directory.toFile().list()).containsExactly("link.mw");
    }

    private void assertInvalid(byte[] content, String... phrases) throws IOException {
        Path path = Files.write(directory.resolve("bad.mw"), content);
        StoreOptions readOnly = StoreOptions.defaults().readOnly(true);
        assertRefusedIn(directory, InvalidStoreException.class, () -> Store.open(path), phrases);
        assertRefusedIn(directory, InvalidStoreException.class, () -> Store.open(path, readOnly), path.toString());
    }

    /** With a checksum that matches. */
    private static byte[] withHeaderField(int offset, int value) {
        ByteBuffer file = ByteBuffer.wrap(intact.clone()).order(ByteOrder.LITTLE_ENDIAN);
        file.putInt(offset, value);
        CRC32C crc = new CRC32C();
        crc.update(file.array(), 0, Header.BYTES - Integer.BYTES);
        return file.putInt(Header.BYTES - Integer.BYTES, (int) crc.getValue()).array();
    }
}
