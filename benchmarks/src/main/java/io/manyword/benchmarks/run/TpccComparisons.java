package io.manyword.benchmarks.run;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.tpcc.Scale;
import io.manyword.benchmarks.tpcc.Tpcc;
import java.util.List;
import java.util.Objects;

/** The workload derived from TPC-C. A comparison's threads are processes here. */
final class TpccComparisons {
    private static final String WAREHOUSES = "warehouses";

    /** The JIT needs this long for the five transactions and the first checkpoints, and longer if it has no core to itself. */
    private static final double WARMUP_SECONDS = 20;

    private TpccComparisons() {}

    static List<Comparison> all() {
        return List.of(comparison(1, 1), comparison(1, 2), comparison(2, 1), comparison(2, 2));
    }

    static Tpcc round(Comparison comparison, List<String> java, Settings settings) {
        int warehouses = Integer.parseInt(Objects.requireNonNull(comparison.parameters.get(WAREHOUSES)));
        return new Tpcc(
                java,
                Scale.standard(warehouses),
                comparison.threads,
                comparison.warmupSeconds(settings),
                settings.measuredSeconds());
    }

    private static Comparison comparison(int warehouses, int processes) {
        String title = "Derived from TPC-C, " + (warehouses == 1 ? "1 warehouse, " : warehouses + " warehouses, ")
                + (processes == 1 ? "1 process" : processes + " processes");
        return new Comparison("tpcc-" + warehouses + "w-" + processes + "p", title, Tpcc.class, "run")
                .measuring(Measure.MIX)
                .with(WAREHOUSES, warehouses)
                .threads(processes)
                .afterWarmup(WARMUP_SECONDS * processes)
                .onTouchedHeap()
                .among(Contender.MANYWORD, Contender.SQLITE);
    }
}
