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
            ByteBuffer packed = packer.pack(words, count, 1 + random.nextInt(9));
            assertThat(packed.remaining()).isLessThanOrEqualTo(9 + count * 17 / 2);
            assertThat(unpacker.unpack(packed)).isEqualTo(count);
            assertThat(Arrays.copyOf(unpacker.words(), count)).isEqualTo(words);
        }
    }

    @Test
    void bytesThatAreCutOrPaddedAreRefused() {
        long[] words = {Long.MIN_VALUE, 1, Long.MAX_VALUE, -1, 1L << 40};
        ByteBuffer packed = packer.pack(words, words.length, 2);
        byte[] bytes = new byte[packed.remaining() + 1];
        packed.duplicate().get(bytes, 0, packed.remaining());
        for (int length = 0; length <= bytes.length; length++) {
            assertThat(unpacker.unpack(ByteBuffer.wrap(bytes, 0, length)))
                    .isEqualTo(length == packed.remaining() ? words.length : -1);
        }
    }
}
