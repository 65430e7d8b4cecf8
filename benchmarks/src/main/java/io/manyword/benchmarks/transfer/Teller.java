package io.manyword.benchmarks.transfer;

/** One thread's access to a bank. Each method is atomic. */
public interface Teller {
    /** Moves the amount between two distinct accounts, and counts an update on each. */
    void transfer(int from, int to, long amount);

    /** Makes one transfer for each element, in order. Only each of them is atomic. */
    default void transferAll(int[] from, int[] to, long amount) {
        for (int i = 0; i < from.length; i++) {
            transfer(from[i], to[i], amount);
        }
    }

    long balance(int account);

    long updates(int account);
}
