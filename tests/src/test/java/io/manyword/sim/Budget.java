package io.manyword.sim;

/**
 * The operations of a run, shared by its clients. With a share each, whoever ran first would soon be done, and nobody
 * would be left to overtake the others.
 */
public final class Budget {
    private int left;

    public Budget(int operations) {
        left = operations;
    }

    /** Takes one operation, unless none is left. */
    public boolean spend() {
        return left-- > 0;
    }

    public boolean isSpent() {
        return left <= 0;
    }
}
