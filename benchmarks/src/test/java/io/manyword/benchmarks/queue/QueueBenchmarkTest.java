package io.manyword.benchmarks.queue;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.benchmarks.Contender;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class QueueBenchmarkTest {
    @ParameterizedTest
    @EnumSource(names = {"MANYWORD", "AGRONA"})
    void everyMessageComesBackRoundTheRing(Contender contender, @TempDir Path directory) throws IOException {
        QueueBenchmark benchmark = new QueueBenchmark();
        benchmark.contender = contender;
        benchmark.directory = directory.toString();
        benchmark.open();
        for (int id = 1; id <= 3 * Pipe.CAPACITY; id++) {
            assertThat(benchmark.offerAndPoll()).isEqualTo(id);
        }
        benchmark.auditAndClose();
        assertThat(directory).isEmptyDirectory();
    }
}
