package io.manyword.benchmarks.run;

import static io.manyword.benchmarks.Contender.CHRONICLE_MAP;
import static io.manyword.benchmarks.Contender.LMDB;
import static io.manyword.benchmarks.Contender.MANYWORD;

import io.manyword.benchmarks.values.ValuesBenchmark;
import java.util.List;

/** The comparisons of long values. */
final class ValueComparisons {
    private ValueComparisons() {}

    static List<Comparison> all() {
        return List.of(
                beside("50", "100,000 values of 50 bytes", 50, 100_000),
                beside("200", "100,000 values of 200 bytes", 200, 100_000),
                beside("1k", "100,000 values of 1 KB", 1_000, 100_000),
                beside("10k", "10,000 values of 10 KB", 10_000, 10_000),
                beside("200k", "500 values of 200 KB", 200_000, 500),
                beside("mixed", "4,000 values of 50 bytes to 200 KB", ValuesBenchmark.MIXED, 4_000),
                values("scale", "values of 50 bytes to 200 KB, by their number", ValuesBenchmark.MIXED)
                        .varying("keys", 2_000, 20_000));
    }

    private static Comparison beside(String name, String title, int size, int keys) {
        return values(name, title, size).with("keys", keys).among(MANYWORD, CHRONICLE_MAP, LMDB);
    }

    private static Comparison values(String name, String title, int size) {
        return new Comparison(
                        "values-" + name, "Half reads and half writes, " + title, ValuesBenchmark.class, "readOrWrite")
                .with("size", size);
    }
}
