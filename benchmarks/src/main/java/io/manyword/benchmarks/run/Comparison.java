package io.manyword.benchmarks.run;

import io.manyword.benchmarks.Contender;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A benchmark and the entries that run it. Ratios set the first entry against each of the others. */
final class Comparison {
    final String name;
    final String title;
    final List<Entry> entries = new ArrayList<>();
    final Map<String, String> parameters = new HashMap<>();
    final String benchmark;
    int threads = 1;
    Measure measure = Measure.RATE;
    boolean onDisk;

    /** Zero unless the warm-up is part of the workload, and so does not follow the settings. */
    private double ownWarmupSeconds;

    private final Map<String, Integer> threadsByLabel = new HashMap<>();
    List<String> heapFlags = List.of();
    /** Who runs in a quick run that names no comparison. */
    List<Contender> inQuickRun = List.of();

    /** The {@code method} may also name a JMH group. */
    Comparison(String name, String title, Class<?> benchmarkClass, String method) {
        this.name = name;
        this.title = title;
        benchmark = benchmarkClass.getName() + "." + method;
    }

    /** Sets a JMH parameter for all entries. */
    Comparison with(String parameter, Object value) {
        parameters.put(parameter, value.toString());
        return this;
    }

    Comparison threads(int count) {
        threads = count;
        return this;
    }

    int threadsOf(Entry entry) {
        return threadsByLabel.getOrDefault(entry.label(), threads);
    }

    Comparison afterWarmup(double seconds) {
        ownWarmupSeconds = seconds;
        return this;
    }

    double warmupSeconds(Settings settings) {
        return ownWarmupSeconds > 0 ? ownWarmupSeconds : settings.warmupSeconds();
    }

    /** Adds an entry of Manyword's with its own number of threads. */
    Comparison onThreads(String label, int count) {
        threadsByLabel.put(label, count);
        entries.add(new Entry(label, Contender.MANYWORD, Map.of()));
        return this;
    }

    Comparison measuring(Measure chosen) {
        measure = chosen;
        return this;
    }

    Comparison onDisk() {
        onDisk = true;
        return this;
    }

    /** For a benchmark that allocates, since a first touch of the Java heap is slow. */
    Comparison onTouchedHeap() {
        heapFlags = List.of("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch");
        return this;
    }

    Comparison quick(Contender... contenders) {
        inQuickRun = List.of(contenders);
        return this;
    }

    /** Adds an entry of Manyword's with its own value of a JMH parameter. */
    Comparison entry(String label, String parameter, Enum<?> value) {
        entries.add(new Entry(label, Contender.MANYWORD, Map.of(parameter, value.name())));
        return this;
    }

    /** Adds an entry for each contender. */
    Comparison among(Contender... contenders) {
        for (Contender contender : contenders) {
            entries.add(new Entry(contender.label(), contender, Map.of("contender", contender.name())));
        }
        return this;
    }

    /** Adds an entry of Manyword's for each value of a JMH parameter. */
    Comparison varying(String parameter, int... values) {
        for (int value : values) {
            String label = String.format(Locale.ROOT, "%,d %s", value, parameter);
            entries.add(new Entry(label, Contender.MANYWORD, Map.of(parameter, Integer.toString(value))));
        }
        return this;
    }
}
