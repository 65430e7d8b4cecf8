package io.manyword.benchmarks.run;

import static io.manyword.benchmarks.Contender.CHRONICLE_MAP;
import static io.manyword.benchmarks.Contender.MANYWORD;

import io.manyword.benchmarks.latency.Harness;
import io.manyword.benchmarks.latency.Scenario;
import io.manyword.benchmarks.transfer.TransferBenchmark;
import java.util.List;

/** The first seconds of a JVM, in which the JIT compiler competes with the work. Each has a short warm-up of its own. */
final class StartComparisons {
    private StartComparisons() {}

    static List<Comparison> all() {
        return List.of(
                new Comparison(
                                "start-8-threads",
                                "Transfer after 2 s of warm-up, 1,024 rows, by threads",
                                TransferBenchmark.class,
                                "transfer")
                        .afterWarmup(2)
                        .onTouchedHeap()
                        .onThreads("8 threads", 8)
                        .onThreads("1 thread", 1),
                new Comparison(
                                "start-latency",
                                "Two JVMs, transfers by both after 1 s of warm-up",
                                Harness.class,
                                "run")
                        .measuring(Measure.PACED_LATENCY)
                        .with(LatencyComparisons.SCENARIO, Scenario.TRANSFERS)
                        .afterWarmup(1)
                        .onTouchedHeap()
                        .among(MANYWORD, CHRONICLE_MAP)
                        .entry(
                                "Manyword, after a rehearsal",
                                LatencyComparisons.SCENARIO,
                                Scenario.REHEARSED_TRANSFERS));
    }
}
