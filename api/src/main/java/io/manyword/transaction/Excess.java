package io.manyword.transaction;

import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.TooLargeException;

/** The errors for a transaction that goes beyond a limit on rows. */
final class Excess {
    private Excess() {}

    static TooLargeException ofWrites(int limit) {
        return new TooLargeException(
                "may write at most " + limit + " rows. " + remedy("maxWrittenRows", limit < Limits.MAX_WRITTEN_ROWS));
    }

    static TooLargeException ofReads(int limit) {
        return new TooLargeException("may read at most " + limit + " rows beside those that it writes. "
                + remedy("maxReadRows", limit < Limits.MAX_READ_ROWS));
    }

    static TooLargeException ofCommittedRows(int limit) {
        return new TooLargeException("may write at most " + limit + " rows, those of its indexes included. Split it.");
    }

    static TooLargeException ofOpenRows() {
        return new TooLargeException("may open at most " + Limits.MAX_OPEN_ROWS
                + " rows, those of its indexes included, and 1 GiB in all. Split it.");
    }

    private static String remedy(String option, boolean canRise) {
        return canRise
                ? "Split it, or raise " + option + " with Store.raiseLimits or \"manyword limits\"."
                : "Split it: " + option + " can be no higher.";
    }
}
