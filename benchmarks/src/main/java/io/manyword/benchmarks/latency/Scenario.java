package io.manyword.benchmarks.latency;

/** What two JVMs do to one file of 1,024 accounts. */
public enum Scenario {
    TRANSFERS(Role.TRANSFERRER, Role.TRANSFERRER),
    REHEARSED_TRANSFERS(Role.REHEARSED_TRANSFERRER, Role.REHEARSED_TRANSFERRER),
    VISIBILITY(Role.WATCHER, Role.PUBLISHER),
    /** In place of the accounts, messages that one publishes and the other consumes. */
    FEED(Role.WATCHER, Role.PUBLISHER),
    /** The baseline for the next two. */
    NEIGHBOUR_RUNS(Role.TRANSFERRER, Role.NEIGHBOUR),
    /** By SIGSTOP, for 50 ms in every 200. */
    NEIGHBOUR_PAUSED(Role.TRANSFERRER, Role.NEIGHBOUR),
    /** By SIGKILL, half-way through. */
    NEIGHBOUR_KILLED(Role.TRANSFERRER, Role.NEIGHBOUR);

    final Role first;
    final Role second;

    Scenario(Role first, Role second) {
        this.first = first;
        this.second = second;
    }
}
