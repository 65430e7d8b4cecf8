package io.manyword.benchmarks.run;

import static io.manyword.benchmarks.Contender.LMDB;
import static io.manyword.benchmarks.Contender.MANYWORD;

import io.manyword.benchmarks.transfer.ViewBenchmark;
import io.manyword.benchmarks.transfer.ViewBenchmark.Neighbour;
import java.util.List;

/** What views cost a writer, and how fast they read. */
final class ViewComparisons {
    private static final String NEIGHBOUR = "neighbour";

    private ViewComparisons() {}

    static List<Comparison> all() {
        return List.of(
                writerBeside("view-writer", "views", Neighbour.VIEWS),
                writerBeside("snapshot-writer", "snapshots", Neighbour.SNAPSHOTS),
                sum("view-sum", "with a cursor"),
                sum("view-sum-by-row", "Manyword row by row").with("byRow", true));
    }

    private static Comparison sum(String name, String how) {
        return new Comparison(name, "Sum of 1 million rows beside a writer, " + how, ViewBenchmark.class, "sum")
                .with(NEIGHBOUR, Neighbour.TRANSFERS)
                .measuring(Measure.DURATION)
                .among(MANYWORD, LMDB);
    }

    private static Comparison writerBeside(String name, String what, Neighbour neighbour) {
        return new Comparison(name, "Transfer, 1 million rows, during " + what, ViewBenchmark.class, "transfer")
                .entry("Beside continuous " + what, NEIGHBOUR, neighbour)
                .entry("Beside a spinning thread", NEIGHBOUR, Neighbour.SPINNING);
    }
}
