package io.manyword.benchmarks.run;

import io.manyword.benchmarks.transfer.WideTransferBenchmark;
import io.manyword.benchmarks.transfer.WideTransferBenchmark.Journal;
import java.util.List;

/** Transfers on wide rows, each against that on rows of 16 bytes. */
final class WideComparisons {
    private WideComparisons() {}

    static List<Comparison> all() {
        return List.of(
                bySize("wide", "no journal", Journal.NONE),
                bySize("wide-journal", "changed parts in the journal", Journal.CHANGED_PARTS),
                bySize("wide-journal-whole", "whole rows in the journal", Journal.WHOLE_ROWS));
    }

    private static Comparison bySize(String name, String title, Journal journal) {
        return new Comparison(
                        name,
                        "Transfer by the bytes of a row, " + title,
                        WideTransferBenchmark.class,
                        "transferAtRandom")
                .with("journal", journal)
                .varying("bytes", 2048, 16);
    }
}
