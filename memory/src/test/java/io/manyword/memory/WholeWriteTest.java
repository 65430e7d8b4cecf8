package io.manyword.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class WholeWriteTest {
    private static final String TEXT = "first, between, last";
    private static final int ROOM = 12;
    private static final int KEPT = 7;

    private final byte[] file = new byte[TEXT.length()];
    private int calls;

    @Test
    void fileThatIsCutAfterAShortWriteGetsNoHole() throws IOException {
        write((bytes, position) -> store(bytes, position, cutAfterFirstCall()));
        assertThat(content()).isEqualTo(TEXT);
    }

    @Test
    void writerThatStopsAfterTheCutHasNotPutBackTheEnd() {
        assertThatIOException()
                .isThrownBy(() -> write((bytes, position) -> {
                    if (calls == 2) {
                        throw new IOException("stopped");
                    }
                    return store(bytes, position, cutAfterFirstCall());
                }));
        assertThat(content()).startsWith("first").doesNotContain("last");
    }

    @Test
    void fullDiskGivesItsOwnError() {
        assertThatIOException()
                .isThrownBy(() -> write((bytes, position) -> store(bytes, position, ROOM)))
                .withMessage("Disk quota exceeded");
    }

    @Test
    void goesOnWhileRoomComesLittleByLittle() throws IOException {
        write((bytes, position) -> store(bytes, position, ++calls));
        assertThat(content()).isEqualTo(TEXT);
    }

    @Test
    void endsIfNoCallEverTakesAll() {
        assertThatIOException()
                .isThrownBy(() -> write((bytes, position) -> store(bytes, position, (int) position + ROOM)))
                .matches(e -> FileProblems.isOutOfSpace((IOException) e, Path.of(".")));
    }

    /** Returns the room for this call. */
    private int cutAfterFirstCall() {
        if (++calls == 2) {
            Arrays.fill(file, KEPT, file.length, (byte) 0);
        }
        return calls == 1 ? ROOM : file.length;
    }

    private int store(ByteBuffer bytes, long position, int room) throws IOException {
        if (position >= room) {
            throw new IOException("Disk quota exceeded");
        }
        int count = Math.min(bytes.remaining(), room - (int) position);
        bytes.get(file, (int) position, count);
        return count;
    }

    private static void write(WholeWrite.Target target) throws IOException {
        ByteBuffer padded = StandardCharsets.US_ASCII.encode("<" + TEXT + ">");
        WholeWrite.write(target, 0, padded, 1, 1 + TEXT.length());
    }

    private String content() {
        return new String(file, StandardCharsets.US_ASCII);
    }
}
