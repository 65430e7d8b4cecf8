package io.manyword.benchmarks.queue;

/** One thread's use of a queue whose messages are two longs. */
interface Pipe extends AutoCloseable {
    /** How many messages it holds, at least. */
    int CAPACITY = 1024;

    /** What {@link #poll} returns if the queue is empty. */
    long EMPTY = -1;

    boolean offer(long id, long amount);

    /** Takes the oldest message, and returns the sum of its two numbers. */
    long poll();

    @Override
    void close();
}
