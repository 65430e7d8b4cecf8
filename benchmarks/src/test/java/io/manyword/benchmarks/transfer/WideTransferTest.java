package io.manyword.benchmarks.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.benchmarks.transfer.WideTransferBenchmark.Journal;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WideTransferTest {
    @ParameterizedTest
    @CsvSource({"16,NONE", "2048,CHANGED_PARTS"})
    void passesTheAuditAndLeavesNoFile(int bytes, Journal journal, @TempDir Path directory) throws IOException {
        WideTransferBenchmark benchmark = new WideTransferBenchmark();
        benchmark.bytes = bytes;
        benchmark.journal = journal;
        benchmark.directory = directory.toString();
        benchmark.open();
        for (int i = 0; i < 100; i++) {
            benchmark.transferAtRandom();
        }
        benchmark.auditAndClose();
        assertThat(directory).isEmptyDirectory();
    }
}
