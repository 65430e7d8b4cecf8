package io.manyword.benchmarks.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.benchmarks.Contender;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FeedBenchmarkTest {
    @TempDir
    Path directory;

    @ParameterizedTest
    @EnumSource(names = {"MANYWORD", "CHRONICLE_QUEUE"})
    void channelChecksEachMessage(Contender contender) {
        try (Channel channel = Channel.open(contender, directory.resolve("data"))) {
            channel.publish(0);
            assertThat(channel.poll()).isTrue();
            assertThat(channel.poll()).isFalse();
            channel.publish(2);
            assertThatThrownBy(channel::poll).hasMessageContaining("message 2 came instead");
        }
    }

    @Test
    void auditNoticesABacklogThatWasLeft() throws IOException {
        FeedBenchmark benchmark = new FeedBenchmark();
        benchmark.work = FeedBenchmark.Work.PROCESS;
        benchmark.directory = directory.toString();
        benchmark.open();
        benchmark.makeBacklog();
        benchmark.run();
        benchmark.makeBacklog();

        assertThatThrownBy(benchmark::audit).hasMessage("100000 of 200000 messages were consumed");
    }
}
