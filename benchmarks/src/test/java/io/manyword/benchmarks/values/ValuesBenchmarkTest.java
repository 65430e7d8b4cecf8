package io.manyword.benchmarks.values;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.benchmarks.Contender;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValuesBenchmarkTest {
    @ParameterizedTest
    @CsvSource({"MANYWORD, 0", "CHRONICLE_MAP, 0", "CHRONICLE_MAP, 1000", "LMDB, 0"})
    void eachContenderPassesTheAudit(Contender contender, int size, @TempDir Path directory) throws IOException {
        ValuesBenchmark benchmark = new ValuesBenchmark();
        benchmark.contender = contender;
        benchmark.size = size;
        benchmark.keys = 100;
        benchmark.directory = directory.toString();
        benchmark.open();
        assertThat(IntStream.range(0, 400)
                        .map(unused -> benchmark.readOrWrite())
                        .min()
                        .orElseThrow())
                .isGreaterThanOrEqualTo(50);
        benchmark.auditAndClose();
    }
}
