package io.manyword.storage.file;

import io.manyword.memory.FileIdentity;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32C;

/** Names one file in one boot of one machine, in 31 bits. Whoever has the same owner shares the same page cache. */
final class Owner {
    private static final byte[] BOOT = bootId();

    private Owner() {}

    static int of(FileIdentity file) {
        CRC32C crc = new CRC32C();
        crc.update(BOOT);
        crc.update(ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(file.device())
                .putLong(file.inode())
                .flip());
        return (int) crc.getValue() & Integer.MAX_VALUE;
    }

    private static byte[] bootId() {
        try (InputStream id = new FileInputStream("/proc/sys/kernel/random/boot_id")) {
            return id.readAllBytes();
        } catch (IOException notLinux) {
            return ProcessHandle.of(1)
                    .flatMap(init -> init.info().startInstant())
                    .map(started -> started.toString().getBytes(StandardCharsets.US_ASCII))
                    .orElseThrow(
                            () -> new UnusableFileException(
                                    "cannot be used here: this system does not say when it was booted, so a power cut would go unnoticed. Mount /proc."));
        }
    }
}
