package io.manyword.benchmarks.map;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.benchmarks.Contender;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MapBenchmarkTest {
    @ParameterizedTest
    @CsvSource({"MANYWORD, STORE_MAP", "MANYWORD, AS_MAP", "CHRONICLE_MAP, STORE_MAP"})
    void everyCallReturnsAWholeValue(Contender contender, MapBenchmark.Source source, @TempDir Path directory)
            throws IOException {
        MapBenchmark benchmark = new MapBenchmark();
        benchmark.contender = contender;
        benchmark.source = source;
        benchmark.keys = 50;
        benchmark.valueBytes = 100;
        benchmark.directory = directory.toString();
        benchmark.open();
        for (int i = 0; i < 20; i++) {
            assertThat(benchmark.get()).hasSize(100);
            assertThat(benchmark.put()).hasSize(100);
            assertThat(benchmark.removeThenPut()).hasSize(100);
            assertThat(benchmark.getOrPut()).hasSize(100);
        }
        benchmark.auditAndClose();
    }
}
