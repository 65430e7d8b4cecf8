package io.manyword.benchmarks.run;

import io.manyword.benchmarks.Contender;
import io.manyword.benchmarks.queue.QueueBenchmark;
import java.util.List;

/** A queue beside a ring buffer, which has one consumer and is blocked by a producer that stops. */
final class QueueComparisons {
    private QueueComparisons() {}

    static List<Comparison> all() {
        return List.of(new Comparison(
                        "queue", "Offer and then poll of 16 bytes, 1 thread", QueueBenchmark.class, "offerAndPoll")
                .onTouchedHeap()
                .among(Contender.MANYWORD, Contender.AGRONA));
    }
}
