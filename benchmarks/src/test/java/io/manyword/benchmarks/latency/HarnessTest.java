package io.manyword.benchmarks.latency;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.benchmarks.Contender;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HarnessTest {
    private static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    @TempDir
    Path directory;

    @ParameterizedTest
    @CsvSource({"TRANSFERS,200", "VISIBILITY,100", "FEED,100", "NEIGHBOUR_PAUSED,100", "NEIGHBOUR_KILLED,100"})
    void timesEveryOfferedOperation(Scenario scenario, long operations) throws IOException {
        Harness harness =
                new Harness(List.of(JAVA, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"), 1_600, 0.01, 0.0625);

        Harness.Outcome outcome = harness.run(scenario, Contender.MANYWORD_NO_FLAGS, directory.resolve("bank"));

        assertThat(outcome.latencies().getTotalCount()).isEqualTo(operations);
        assertThat(ProcessHandle.current().children()).isEmpty();
    }

    @Test
    void reportsWhatAFailedJvmPrinted() {
        Harness harness = new Harness(List.of(JAVA, "--no-such-flag"), 1, 1, 1);

        assertThatThrownBy(() -> harness.run(Scenario.TRANSFERS, Contender.MANYWORD, directory.resolve("bank")))
                .hasMessageContaining("--no-such-flag");
    }

    @Test
    void anOverdueOperationIsChargedForItsWait() {
        long second = TimeUnit.SECONDS.toNanos(1);
        Histogram latencies = new Histogram(3);

        new Timetable(System.nanoTime() - 2 * second, 100, 100).follow(() -> {}, latencies);

        assertThat(latencies.getTotalCount()).isEqualTo(100);
        assertThat(latencies.getMinValue()).isGreaterThan(second);
    }
}
