package io.manyword;

import java.util.Arrays;
import java.util.Objects;

/**
 * A list of pairs of rows to update, and afterwards what became of each. It allocates only to grow, so {@link #clear} it and use
 * it again. One thread at a time may use it.
 */
public final class PairBatch {
    private static final int MAX_PAIRS = 1 << 24;

    /** Two for each pair. */
    long[] rows = new long[32];

    long[] arguments = new long[16];
    boolean[] committed = new boolean[16];
    int finished;
    boolean isRunning;
    private int size;

    /** An empty batch. */
    public PairBatch() {}

    /**
     * Adds a pair of indexes or of keys, with the argument that its function gets.
     *
     * @throws IllegalStateException if the batch has 16,777,216 pairs, or is being run
     */
    public PairBatch add(long first, long second, long argument) {
        checkIdle();
        if (size == arguments.length) {
            grow();
        }
        rows[2 * size] = first;
        rows[2 * size + 1] = second;
        arguments[size++] = argument;
        return this;
    }

    /** Removes all pairs. */
    public PairBatch clear() {
        checkIdle();
        size = 0;
        finished = 0;
        return this;
    }

    /** The number of pairs. */
    public int size() {
        return size;
    }

    /** How many pairs the last run finished. If it threw, this is the position of the pair that it stopped at. */
    public int finished() {
        return finished;
    }

    /** Whether the last run committed the pair at that position, counted from 0. */
    public boolean isCommitted(int position) {
        return Objects.checkIndex(position, size) < finished && committed[position];
    }

    void checkIdle() {
        if (isRunning) {
            throw new IllegalStateException("This batch is being run. Use another one until that call has returned.");
        }
    }

    private void grow() {
        if (size == MAX_PAIRS) {
            throw new IllegalStateException("A batch holds at most " + MAX_PAIRS + " pairs. Run it, and clear it.");
        }
        rows = Arrays.copyOf(rows, 4 * size);
        committed = Arrays.copyOf(committed, 2 * size);
        arguments = Arrays.copyOf(arguments, 2 * size);
    }
}
