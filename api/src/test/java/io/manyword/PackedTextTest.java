package io.manyword;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.layout.PackedBytes;
import io.manyword.layout.PackedText;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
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

    @Test
    void bytesAreCopiedOutFromAnyOffsetUpToTheArraysEnd() {
        byte[] all = new byte[4 * Long.BYTES];
        new Random(1).nextBytes(all);
        long[] words = new long[4];
        PackedBytes.copyIn(all, 0, words, 0, all.length);
        for (int at = 0; at <= all.length; at++) {
            for (int length = 0; at + length <= all.length; length++) {
                byte[] expected = new byte[length + 2];
                System.arraycopy(all, at, expected, 1, length);
                byte[] found = new byte[length + 2];
                PackedBytes.copyOut(words, at, found, 1, length);
                assertThat(found).isEqualTo(expected);
            }
        }
    }
}
