package io.manyword.benchmarks.alter;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.benchmarks.alter.AlterBenchmark.Kind;
import io.manyword.benchmarks.alter.AlterBenchmark.Situation;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AlterBenchmarkTest {
    @ParameterizedTest
    @CsvSource({"TABLE, BESIDE_ALTERS", "INDEXED, BESIDE_ALTERS", "KEYED, OLD_HANDLE", "TABLE, NEW_HANDLE"})
    void transfersPassTheAudit(Kind kind, Situation situation, @TempDir Path directory) throws IOException {
        AlterBenchmark benchmark = new AlterBenchmark();
        benchmark.rows = 200;
        benchmark.kind = kind;
        benchmark.situation = situation;
        benchmark.directory = directory.toString();

        benchmark.open();
        for (int i = 0; i < 2000; i++) {
            benchmark.transfer();
        }
        benchmark.audit();

        assertThat(directory).isEmptyDirectory();
    }
}
