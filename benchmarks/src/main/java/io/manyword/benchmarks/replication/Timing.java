package io.manyword.benchmarks.replication;

import java.time.Duration;
import org.HdrHistogram.Histogram;

/** Times one call after another. */
final class Timing {
    private Timing() {}

    /** The median in microseconds, after a warm-up. */
    static double median(Duration warmUp, Duration measured, Runnable call) {
        repeat(warmUp, call);
        Histogram times = repeat(measured, call);
        return times.getValueAtPercentile(50) / 1e3;
    }

    private static Histogram repeat(Duration duration, Runnable call) {
        Histogram times = new Histogram(3);
        long start = System.nanoTime();
        for (long before = start; before - start < duration.toNanos(); ) {
            call.run();
            long after = System.nanoTime();
            times.recordValue(after - before);
            before = after;
        }
        return times;
    }
}
