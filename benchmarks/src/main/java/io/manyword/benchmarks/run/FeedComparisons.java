package io.manyword.benchmarks.run;

import static io.manyword.benchmarks.Contender.CHRONICLE_QUEUE;
import static io.manyword.benchmarks.Contender.MANYWORD;

import io.manyword.benchmarks.feed.FeedBenchmark;
import io.manyword.benchmarks.feed.FeedBenchmark.Work;
import io.manyword.benchmarks.latency.Harness;
import io.manyword.benchmarks.latency.Scenario;
import java.util.List;

/** The comparisons of the change feed. */
final class FeedComparisons {
    private FeedComparisons() {}

    static List<Comparison> all() {
        return List.of(
                latency("feed-latency", "").quick(MANYWORD, CHRONICLE_QUEUE),
                latency("feed-latency-disk", ", on disk").onDisk(),
                new Comparison("feed-rate", "Messages of 32 bytes, from a backlog", FeedBenchmark.class, "run")
                        .entry("Named consumer", "work", Work.PROCESS)
                        .entry("One journaled writer", "work", Work.WRITE)
                        .entry("Named consumer, a transaction for each", "work", Work.PROCESS_SINGLY)
                        .entry("Manyword's feed", "work", Work.READ)
                        .among(CHRONICLE_QUEUE));
    }

    private static Comparison latency(String name, String place) {
        String title = "Two JVMs, from the start of a commit until a consumer in the other has it" + place;
        return new Comparison(name, title, Harness.class, "run")
                .measuring(Measure.PACED_MEDIAN)
                .with(LatencyComparisons.SCENARIO, Scenario.FEED)
                .among(MANYWORD, CHRONICLE_QUEUE);
    }
}
