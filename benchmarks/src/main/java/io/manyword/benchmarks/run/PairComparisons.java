package io.manyword.benchmarks.run;

import static io.manyword.benchmarks.Contender.CHRONICLE_MAP;
import static io.manyword.benchmarks.Contender.MANYWORD;
import static io.manyword.benchmarks.Contender.SEQUENCE_LOCK;

import io.manyword.benchmarks.transfer.TransferBenchmark;
import io.manyword.benchmarks.transfer.Variant;
import java.util.List;

/** Transfers through {@code Client.update}, which names its rows up front. A peer makes a batch's transfers one by one. */
final class PairComparisons {
    private PairComparisons() {}

    static List<Comparison> all() {
        return List.of(
                single("up-front", "1,024 rows", Variant.UP_FRONT).among(MANYWORD, CHRONICLE_MAP, SEQUENCE_LOCK),
                single("up-front-keyed", "1,024 long keys", Variant.LONG_KEYS_UP_FRONT)
                        .among(MANYWORD, CHRONICLE_MAP),
                batch("batch", "1,024 rows", Variant.UP_FRONT).among(MANYWORD, CHRONICLE_MAP, SEQUENCE_LOCK),
                batch("batch-million", "1 million rows", Variant.UP_FRONT)
                        .with("rows", 1_000_000)
                        .among(MANYWORD, CHRONICLE_MAP, SEQUENCE_LOCK),
                batch("batch-keyed-million", "1 million long keys", Variant.LONG_KEYS_UP_FRONT)
                        .with("rows", 1_000_000)
                        .among(MANYWORD, CHRONICLE_MAP));
    }

    private static Comparison single(String name, String size, Variant variant) {
        return new Comparison(
                        name, "Transfer that names its rows up front, " + size, TransferBenchmark.class, "transfer")
                .with("variant", variant);
    }

    private static Comparison batch(String name, String size, Variant variant) {
        return new Comparison(name, "Transfer in batches of 64, " + size, TransferBenchmark.class, "transferBatch")
                .with("variant", variant);
    }
}
