package io.manyword;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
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

    static Map<Path, String> fingerprints(Path directory) {
        try (Stream<Path> files = Files.list(directory)) {
            Map<Path, String> fingerprints = new TreeMap<>();
            for (Path file : files.toList()) {
                CRC32C crc = new CRC32C();
                // Opening an empty file tells nothing, and opening a lock file would drop its locks.
                if (Files.isRegularFile(file) && Files.size(file) > 0) {
                    crc.update(Files.readAllBytes(file));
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
