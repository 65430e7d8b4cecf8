package io.manyword;

import static io.manyword.WholeRowTest.LAYOUT;
import static io.manyword.WholeRowTest.SHOWN;
import static io.manyword.WholeRowTest.sample;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import io.manyword.layout.PackedText;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The byte format, through {@link ByteBuffer}. Agrona's buffers need a JVM flag, so they are tested with Chronicle's. */
class RowBuffersTest {
    private static final String ENCODED = "feffffffffffffff" + "0300000000000000" + "000000000000e03f"
            + "0100000000000000" + "ce04000000000000" + "030000006ec3a900" + "0000000002000000" + "01ff000000000000";
    private static final int SIZE = 64;
    private static final BytesField BLOB = LAYOUT.bytesField("blob");

    @Test
    void theFormatIsFixed() {
        ByteBuffer buffer = ByteBuffer.allocate(RowBuffers.size(LAYOUT));
        assertThat(RowBuffers.get(sample(), buffer)).isEqualTo(SIZE);
        assertThat(HexFormat.of().formatHex(buffer.array())).isEqualTo(ENCODED);
    }

    @Test
    void rowsOfATransactionFollowEachOtherInABuffer(@TempDir Path directory) {
        ByteBuffer buffer = ByteBuffer.allocateDirect(1 + 2 * SIZE).position(1);
        try (Store store = Store.open(directory.resolve("rows.mw"));
                Client client = store.connect()) {
            Table table = store.table("rows", LAYOUT, 2);
            client.transact(tx -> {
                tx.row(table, 0);
                RowBuffers.set(tx.row(table, 1), ByteBuffer.wrap(HexFormat.of().parseHex(ENCODED)));
            });
            client.transact(tx -> {
                RowBuffers.get(tx.row(table, 0), buffer);
                RowBuffers.get(tx.row(table, 1), buffer);
            });
        }
        ByteBuffer source = buffer.flip().position(1).asReadOnlyBuffer();
        Row row = sample();
        RowBuffers.set(row, source);
        assertThat(row).hasToString(LAYOUT.newRow().toString());
        RowBuffers.set(row, source);
        assertThat(row).hasToString(SHOWN);
        assertThat(source.remaining()).isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            24 |   2 | open:boolean is 2
            24 | 255 | open:boolean is 255
            40 |   6 | name:text(5) claims 6 bytes
            43 | 128 | name:text(5) claims 2147483651 bytes
            40 |   2 | name:text(5) is not UTF-8
            52 |   4 | blob:bytes(3) claims 4 bytes
            12 |   1 | byte 12 is unused
            47 |   1 | byte 47 is unused
            63 |   1 | byte 63 is unused
            """)
    void badBytesChangeNothing(int at, int value, String finding) {
        ByteBuffer source = ByteBuffer.wrap(HexFormat.of().parseHex(ENCODED)).put(at, (byte) value);
        Row row = LAYOUT.newRow();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> RowBuffers.set(row, source))
                .withMessageContaining(finding);
        assertThat(row).hasToString(LAYOUT.newRow().toString());
        assertThat(source.position()).isZero();
    }

    @Test
    void textIsJudgedAsTheJdkJudgesIt() {
        byte[] edges = HexFormat.of().parseHex("007f808f909fa0bfc0c1c2dfe0e1edeff0f1f4f5f8ff");
        Random random = new Random(1);
        int accepted = 0;
        for (int trial = 0; trial < 200_000; trial++) {
            byte[] text = new byte[1 + random.nextInt(5)];
            for (int i = 0; i < text.length; i++) {
                text[i] = edges[random.nextInt(edges.length)];
            }
            boolean expected = Arrays.equals(new String(text, UTF_8).getBytes(UTF_8), text);
            assertThat(PackedText.isWellFormed(text, 0, text.length) ? text : null)
                    .isSameAs(expected ? text : null);
            accepted += expected && text[0] < 0 ? 1 : 0;
        }
        assertThat(accepted).isGreaterThan(1000);
    }

    @Test
    void aByteFieldTakesWhatRemains() {
        Row row = sample();
        ByteBuffer source = ByteBuffer.wrap(new byte[] {5, 6, 7, 8});
        assertThatIllegalArgumentException().isThrownBy(() -> RowBuffers.set(row, BLOB, source));
        assertThat(row).hasToString(SHOWN);
        assertThat(source.position()).isZero();

        RowBuffers.set(row, BLOB, source.position(1));
        assertThat(source.remaining()).isZero();
        ByteBuffer target = ByteBuffer.allocate(5).position(1);
        assertThat(RowBuffers.get(row, BLOB, target)).isEqualTo(3);
        assertThat(target.array()).containsExactly(0, 6, 7, 8, 0);
        assertThat(target.position()).isEqualTo(4);
    }

    @Test
    void shortAndReadOnlyBuffersAreLeftAlone() {
        ByteBuffer buffer = ByteBuffer.allocate(SIZE).limit(SIZE - 1);
        assertThatIndexOutOfBoundsException()
                .isThrownBy(() -> RowBuffers.get(sample(), buffer))
                .withMessageContainingAll("64 bytes", "63");
        assertThatIndexOutOfBoundsException().isThrownBy(() -> RowBuffers.set(sample(), buffer));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> RowBuffers.get(sample(), BLOB, buffer.asReadOnlyBuffer()))
                .withMessageContaining("read-only");
        assertThat(buffer.position()).isZero();
        assertThat(buffer.array()).containsOnly(0);
    }
}
