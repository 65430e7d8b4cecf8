package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.engine.rows.Hazard;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Slots;
import io.manyword.storage.file.Geometry;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.agrona.BitUtil;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Checks that bad input is named and changes nothing. */
final class Refusals {
    private Refusals() {}

    /** The call must throw with every phrase in its message, and leave each byte in the directory as it was. */
    static void assertRefusedIn(
            Path directory, Class<? extends Throwable> type, ThrowingCallable call, String... phrases) {
        Map<Path, String> before = fingerprints(directory);
        assertThatThrownBy(call).isInstanceOf(type).hasMessageContainingAll(phrases);
        assertThat(fingerprints(directory)).isEqualTo(before);
    }

    /** Each call of a client, refused or not, notes in its slot the era in which it began. */
    private static byte[] withoutEras(byte[] file) {
        ByteBuffer bytes = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN);
        if (file.length < 1 << 20 || !new String(file, 0, 8, StandardCharsets.US_ASCII).equals("MANYWORD")) {
            return file;
        }
        int slots = Math.max(0, Math.min(bytes.getInt(12), Limits.MAX_SLOTS));
        long firstSlot =
                BitUtil.align(Geometry.CLIENT_TABLE + (long) slots * Geometry.HOLDER_BYTES, 128) + Slots.bytes(0);
        for (int slot = 0; slot < slots; slot++) {
            bytes.putLong((int) (firstSlot + Slots.bytes(slot) - Slots.bytes(0)) + Hazard.SPAN, 0);
        }
        return file;
    }

    static Map<Path, String> fingerprints(Path directory) {
        try (Stream<Path> files = Files.list(directory)) {
            Map<Path, String> fingerprints = new TreeMap<>();
            for (Path file : files.toList()) {
                CRC32C crc = new CRC32C();
                // Opening an empty file tells nothing, and opening a lock file would drop its locks.
                if (Files.isRegularFile(file) && Files.size(file) > 0) {
                    crc.update(withoutEras(Files.readAllBytes(file)));
                }
                fingerprints.put(
                        file,
                        Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
                                        .size() + " bytes with checksum " + crc.getValue());
            }
            return fingerprints;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
