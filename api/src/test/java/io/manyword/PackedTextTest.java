package io.manyword;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class PackedTextTest {
    private static final String ASCII = "abcdefghijklmnopqr\u007f";

    @Test
    void textAtAnyOffsetIsItsUtf8AndLeavesItsNeighboursAlone() {
        for (String odd : List.of("", "\u0080", "\u0141", "\ud83d\ude00")) {
            for (int cut = 0; cut <= ASCII.length(); cut++) {
                String text = ASCII.substring(0, cut) + odd + (odd.isEmpty() ? "" : ASCII.substring(cut));
                byte[] utf8 = text.getBytes(UTF_8);
                assertThat(PackedText.encodedLength(text)).isEqualTo(utf8.length);
                for (int first = 0; first <= Long.BYTES; first++) {
                    long[] words = {-1, -1, -1, -1, -1};
                    PackedText.encode(text, words, first);
                    byte[] expected = new byte[words.length * Long.BYTES];
                    Arrays.fill(expected, (byte) -1);
                    System.arraycopy(utf8, 0, expected, first, utf8.length);
                    byte[] found = new byte[expected.length];
                    PackedBytes.copyOut(words, 0, found, 0, found.length);
                    assertThat(found).as("%s at byte %d", text, first).isEqualTo(expected);
                }
            }
        }
    }
}
