package io.manyword.jvm.space;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DropCyclesTest {
    @ParameterizedTest
    @CsvSource({"SAME_TABLE, true", "GROWING_TABLE, false", "MIXED, true", "CLEARED, false"})
    void fileStaysWithinThreeCyclesBesideAPausedClient(
            DropCycles.Pattern pattern, boolean journaled, @TempDir Path directory) throws IOException {
        assertThat(new DropCycles(directory, 20, 2 << 20).ratio(new DropCycles.Trial(pattern, true, journaled)))
                .isLessThanOrEqualTo(3);
    }
}
