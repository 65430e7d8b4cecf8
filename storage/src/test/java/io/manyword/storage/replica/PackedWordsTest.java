package io.manyword.storage.replica;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class PackedWordsTest {
    private final PackedWords packer = new PackedWords();
    private final PackedWords unpacker = new PackedWords();

    @Test
    void wordsOfEveryLengthComeBack() {
        SplittableRandom random = new SplittableRandom(1);
        for (int count = 0; count < 300; count++) {
            long[] words =
                    random.longs(count).map(word -> word >> random.nextInt(64)).toArray();
            packer.clear();
            packer.pack(words, count, 1 + random.nextInt(9));
            assertThat(packer.size()).isLessThanOrEqualTo(9 + count * 17 / 2);
            packer.pack(words, count / 2, 1);
            unpacker.load(packer.packed());
            for (int length : new int[] {count, count / 2}) {
                assertThat(unpacker.unpack()).isEqualTo(length);
                assertThat(Arrays.copyOf(unpacker.words(), length)).isEqualTo(Arrays.copyOf(words, length));
            }
            assertThat(unpacker.hasChunk()).isFalse();
        }
    }

    @Test
    void columnsOfEveryWidthComeBackAndAreRefusedIfCut() {
        SplittableRandom random = new SplittableRandom(1);
        for (int width = 1; width <= 64; width++) {
            long[] words = new long[4 * 50];
            long least = random.nextLong() >> 1;
            for (int i = 0; i < words.length; i++) {
                words[i] = i % 4 == 1 ? least + (random.nextLong() >>> -width) : Long.MIN_VALUE + i % 4;
            }
            packer.clear();
            packer.pack(words, words.length, 4);
            if (width <= 56) {
                assertThat(packer.size()).isLessThanOrEqualTo(8 + 4 * 9 + (50 * width + 7) / 8);
            }
            unpacker.load(packer.packed());
            assertThat(unpacker.unpack()).isEqualTo(words.length);
            assertThat(unpacker.words()).isEqualTo(words);
            unpacker.load(packer.packed().limit(random.nextInt(1, packer.size())));
            assertThat(unpacker.unpack()).isEqualTo(-1);
        }
    }

    @Test
    void bytesThatAreCutOrPaddedAreRefused() {
        long[] words = {Long.MIN_VALUE, 1, Long.MAX_VALUE, -1, 1L << 40};
        packer.pack(words, words.length, 2);
        byte[] bytes = new byte[packer.size() + 1];
        packer.packed().get(bytes, 0, packer.size());
        for (int length = 1; length <= bytes.length; length++) {
            unpacker.load(ByteBuffer.wrap(bytes, 0, length));
            assertThat(unpacker.unpack()).isEqualTo(length >= packer.size() ? words.length : -1);
        }
        assertThat(unpacker.hasChunk()).isTrue();
        assertThat(unpacker.unpack()).isEqualTo(-1);
    }
}
