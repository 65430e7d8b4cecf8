package io.manyword.benchmarks.latency;

/** What one JVM does. */
enum Role {
    /** Random transfers on time, each of which is timed. */
    TRANSFERRER,
    /** The same, in a JVM that has first called Manyword's own warm-up. */
    REHEARSED_TRANSFERRER,
    /** Random transfers without rest, so that a signal is likely to find it in one. */
    NEIGHBOUR,
    /** Transfers on time between the first two accounts. */
    PUBLISHER,
    /** Polls the first account, and times each of the publisher's transfers until it is seen. */
    WATCHER
}
