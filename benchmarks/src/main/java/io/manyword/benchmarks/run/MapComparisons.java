package io.manyword.benchmarks.run;

import static io.manyword.benchmarks.Contender.CHRONICLE_MAP;
import static io.manyword.benchmarks.Contender.MANYWORD;
import static io.manyword.benchmarks.Contender.MANYWORD_NO_FLAGS;

import io.manyword.benchmarks.map.MapBenchmark;
import java.util.List;
import java.util.stream.Stream;

/** The workloads of a {@code ConcurrentMap}, through each way of getting one. */
final class MapComparisons {
    private MapComparisons() {}

    static List<Comparison> all() {
        return Stream.of(
                        through("map", "store.map", MapBenchmark.Source.STORE_MAP),
                        through("as-map", "asMap", MapBenchmark.Source.AS_MAP))
                .flatMap(List::stream)
                .toList();
    }

    private static List<Comparison> through(String name, String call, MapBenchmark.Source source) {
        String title = call + " of 100,000 text keys, ";
        return Stream.of(
                        workload(name + "-get", title + "get of 100 bytes", "get"),
                        workload(name + "-put", title + "put of 100 bytes", "put"),
                        workload(name + "-remove-put", title + "remove and then put of 100 bytes", "removeThenPut"),
                        workload(name + "-mixed", title + "half gets and half puts of 1,000 bytes", "getOrPut")
                                .with("valueBytes", 1_000))
                .map(comparison -> comparison.with("source", source))
                .toList();
    }

    private static Comparison workload(String name, String title, String method) {
        return new Comparison(name, title, MapBenchmark.class, method)
                .onTouchedHeap()
                .among(MANYWORD, MANYWORD_NO_FLAGS, CHRONICLE_MAP);
    }
}
