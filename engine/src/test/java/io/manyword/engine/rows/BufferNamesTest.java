package io.manyword.engine.rows;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BufferNamesTest {
    @ParameterizedTest
    @CsvSource({
        "1, false, 262144",
        "65, false, 262144",
        "1024, false, 262144",
        "64, true, 262144",
        "65, true, 131072",
        "1024, true, 16384"
    })
    void nameStaysTheSameWhenItsTagWraps(int slots, boolean fromVersion1, int count) {
        BufferNames names = new BufferNames(new Limits(slots, 1, 1, fromVersion1));
        assertThat(names.count).isEqualTo(count);
        for (int number : new int[] {0, 16_383, count / 2, count - 1}) {
            long last = names.away(slots - 1, number, -1);

            assertThat(Head.isAway(last)).isTrue();
            assertThat(names.slot(last)).isEqualTo(slots - 1);
            assertThat(names.number(last)).isEqualTo(number);
            assertThat(names.nextTag(last)).isEqualTo(names.away(slots - 1, number, 0));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {64, 1024})
    void headOfVersion1WithTheHighestTagMeansWhatItDid(int slots) {
        BufferNames names = new BufferNames(new Limits(slots, 4096, 1, true));
        long head = (2L << 62) | (((1L << 38) - 1) << 24) | (16_383 << 10) | (slots - 1);

        assertThat(names.slot(head)).isEqualTo(slots - 1);
        assertThat(names.number(head)).isEqualTo(16_383);
    }
}
