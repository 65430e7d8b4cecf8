package io.manyword.benchmarks.transfer;

import static org.assertj.core.api.Assertions.assertThatCode;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.transfer.ViewBenchmark.Neighbour;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ViewBenchmarkTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({"MANYWORD, TRANSFERS", "LMDB, TRANSFERS", "MANYWORD, SNAPSHOTS"})
    void everySumAndTheAuditComeToZero(Contender contender, Neighbour neighbour) throws IOException {
        ViewBenchmark benchmark = new ViewBenchmark();
        benchmark.contender = contender;
        benchmark.neighbour = neighbour;
        benchmark.rows = 500;
        benchmark.directory = directory.toString();
        benchmark.open();
        assertThatCode(() -> {
                    try {
                        for (int round = 0; round < 20; round++) {
                            benchmark.transfer();
                            benchmark.sum();
                        }
                    } finally {
                        benchmark.auditAndClose();
                    }
                })
                .doesNotThrowAnyException();
    }
}
