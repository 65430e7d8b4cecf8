package io.manyword;

import io.manyword.engine.rows.OpenRow;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Numbered {@link Row} objects for one client's attempts. New ones would be garbage, so they are reused, but each number
 * has several that take turns: a row that the user wrongly keeps then stays recognizably dead, except in its turn.
 */
final class RowHandles {
    private static final int EARLY_NUMBERS = 32;
    private static final int EARLY_TURNS = 64;

    /** Fewer, so that a large transaction's handles do not take much memory. */
    private static final int LATE_TURNS = 4;

    private final OpenRows rows;
    private final IntFunction<OpenRow> entries;

    /** Its length is a power of two. */
    private @Nullable TransactionRow[] handles = new TransactionRow[EARLY_NUMBERS * EARLY_TURNS];

    /** @param entries gives the entry that the handles of a number are tied to */
    RowHandles(OpenRows rows, IntFunction<OpenRow> entries) {
        this.rows = rows;
        this.entries = entries;
    }

    /** The same handle for the same number, throughout a generation. */
    TransactionRow get(int number, long generation) {
        int at = placeOf(number, generation);
        TransactionRow handle = at < handles.length ? handles[at] : null;
        return handle != null ? handle : create(number, at);
    }

    /** As {@link #get}, for one of the first few numbers. */
    TransactionRow getEarly(int number, long generation) {
        int at = earlyPlaceOf(number, generation);
        TransactionRow handle = handles[at & (handles.length - 1)];
        return handle != null ? handle : create(number, at);
    }

    /** Puts another handle in the place of one, and returns that one. */
    TransactionRow exchange(int number, long generation, TransactionRow replacement) {
        TransactionRow replaced = get(number, generation);
        replacement.entry = entries.apply(number);
        handles[placeOf(number, generation)] = replacement;
        return replaced;
    }

    private static int turnsOf(int number) {
        return number < EARLY_NUMBERS ? EARLY_TURNS : LATE_TURNS;
    }

    private static int placeOf(int number, long generation) {
        return number < EARLY_NUMBERS
                ? earlyPlaceOf(number, generation)
                : EARLY_NUMBERS * EARLY_TURNS
                        + (number - EARLY_NUMBERS) * LATE_TURNS
                        + ((int) generation & (LATE_TURNS - 1));
    }

    private static int earlyPlaceOf(int number, long generation) {
        return number * EARLY_TURNS + ((int) generation & (EARLY_TURNS - 1));
    }

    private TransactionRow create(int number, int at) {
        if (at >= handles.length) {
            handles = Arrays.copyOf(handles, 2 * Integer.highestOneBit(at));
        }
        // All turns at once, so that a transaction allocates only the first time that it gets so far.
        for (int turn = 0; turn < turnsOf(number); turn++) {
            handles[placeOf(number, turn)] = new TransactionRow(rows, entries.apply(number));
        }
        return Objects.requireNonNull(handles[at]);
    }
}
