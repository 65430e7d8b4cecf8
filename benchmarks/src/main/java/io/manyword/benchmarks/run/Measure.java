package io.manyword.benchmarks.run;

import io.manyword.benchmarks.tpcc.Tpcc;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.HdrHistogram.Histogram;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.util.Statistics;

/** What a comparison reports. JMH's unit of time is always the nanosecond. */
enum Measure {
    /** Of all threads together. */
    RATE(Mode.Throughput),
    /** The mean time of an operation that is too slow for {@link #RATE}. */
    DURATION(Mode.AverageTime),
    /** Of the method {@code reader} in a group. Ratios compare the p99.9. The times include a read of the clock. */
    READER_LATENCY(Mode.SampleTime),
    /** Taken by the harness, and not by JMH. Ratios compare the p99. */
    PACED_LATENCY(Mode.SampleTime),
    /** The same, but ratios compare the p50. */
    PACED_MEDIAN(Mode.SampleTime),
    /** The rate of a mix of transactions, of all processes together. JMH does not take it either. */
    MIX(Mode.Throughput);

    final Mode mode;

    Measure(Mode mode) {
        this.mode = mode;
    }

    List<String> columns() {
        return switch (this) {
            case RATE -> List.of("Million/s", "ns each");
            case MIX -> List.of("Thousand transactions/s", "Thousand new orders/minute");
            case DURATION -> List.of("ms");
            case PACED_LATENCY, PACED_MEDIAN ->
                List.of("p50, us", "p90, us", "p99, us", "p99.9, us", "p99.99, us", "Maximum, us");
            case READER_LATENCY -> List.of("p50, ns", "p99, ns", "p99.9, ns");
        };
    }

    /** The column that ratios compare, and that a chart shows. */
    int mainColumn() {
        return isRate() || this == DURATION || this == PACED_MEDIAN ? 0 : 2;
    }

    boolean isRate() {
        return this == RATE || this == MIX;
    }

    /** Whether the harness takes it, between two JVMs. */
    boolean isPaced() {
        return this == PACED_LATENCY || this == PACED_MEDIAN;
    }

    Trial trialOf(Histogram nanos) {
        List<Double> micros = DoubleStream.of(50, 90, 99, 99.9, 99.99, 100)
                .mapToObj(percentile -> nanos.getValueAtPercentile(percentile) / 1e3)
                .toList();
        return new Trial(1 / micros.get(mainColumn()), micros, Double.NaN);
    }

    Trial trialOf(Tpcc.Outcome outcome) {
        List<Double> figures = List.of(outcome.transactions() / 1e3, outcome.newOrders() * 60 / 1e3);
        return new Trial(outcome.transactions(), figures, Double.NaN);
    }

    Trial trialOf(RunResult result) {
        double bytes = allocatedBytes(result);
        if (this == RATE) {
            double rate = result.getPrimaryResult().getScore();
            return new Trial(rate, List.of(rate * 1e3, 1 / rate), bytes);
        }
        if (this == DURATION) {
            double nanos = result.getPrimaryResult().getScore();
            return new Trial(1 / nanos, List.of(nanos / 1e6), bytes);
        }
        Statistics times = Objects.requireNonNull(result.getSecondaryResults().get("reader"))
                .getStatistics();
        double tail = times.getPercentile(99.9);
        return new Trial(1 / tail, List.of(times.getPercentile(50), times.getPercentile(99), tail), bytes);
    }

    /** From the first iteration, since the profiler charges the audit to the last. */
    private static double allocatedBytes(RunResult result) {
        var first =
                result.getAggregatedResult().getIterationResults().iterator().next();
        return Objects.requireNonNull(first.getSecondaryResults().get("gc.alloc.rate.norm"))
                .getScore();
    }
}
