package io.manyword;

import io.manyword.engine.rows.HeapShare;
import io.manyword.engine.rows.OpenRow;
import io.manyword.transaction.OpenRows;
import io.manyword.values.LongValues;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Numbered {@link Row} objects for one client's attempts. New ones would be garbage, so they are reused, but each number
 * has several that take turns: a row that the user wrongly keeps then stays recognizably dead, except in its turn.
 * Beyond the rows that a client keeps objects for, a number gets one handle when it is asked for, which is never reused.
 */
final class RowHandles {
    private static final int EARLY_NUMBERS = 32;
    private static final int EARLY_TURNS = 64;

    /** Fewer, so that a large transaction's handles do not take much memory. */
    private static final int LATE_TURNS = 4;

    /** A handle, and its place in an array as that grows. */
    private static final int HANDLE_HEAP_BYTES = 68;

    private final OpenRows rows;
    private final LongValues values;
    private final IntFunction<OpenRow> entries;
    private TransactionRow[][] turnsByNumber = new TransactionRow[0][];
    private int numbers;

    /** By number, from the first that is not kept. */
    private @Nullable TransactionRow[] passing = {};

    private int passingCount;
    private long takenBytes;

    /** @param entries gives the entry that the handles of a number are tied to */
    RowHandles(OpenRows rows, LongValues values, IntFunction<OpenRow> entries) {
        this.rows = rows;
        this.values = values;
        this.entries = entries;
    }

    /** The same handle for the same number, throughout a generation. */
    TransactionRow get(int number, long generation) {
        if (number >= numbers) {
            if (number >= HeapShare.KEPT_ROWS) {
                return passing(number);
            }
            growTo(number);
        }
        TransactionRow[] turns = turnsByNumber[number];
        return turns[(int) generation & (turns.length - 1)];
    }

    /** Brings so many handles into the cache, which they have left since their last turn. The result means nothing. */
    long touch(int first, int count, long generation) {
        long seen = 0;
        for (int number = first, end = Math.min(numbers, first + count); number < end; number++) {
            seen += get(number, generation).readableIn;
        }
        return seen;
    }

    /** Exchanges a handle with one of another set. It makes no call half-way, where the stack could overflow. */
    void swap(int number, RowHandles other, int otherNumber, long generation) {
        TransactionRow mine = get(number, generation);
        TransactionRow theirs = other.get(otherNumber, generation);
        @Nullable TransactionRow[] myHome = homeOf(number);
        @Nullable TransactionRow[] theirHome = other.homeOf(otherNumber);
        int myPlace = placeOf(number, generation, myHome.length);
        int theirPlace = placeOf(otherNumber, generation, theirHome.length);
        OpenRow myEntry = mine.entry;
        mine.entry = theirs.entry;
        theirs.entry = myEntry;
        myHome[myPlace] = theirs;
        theirHome[theirPlace] = mine;
    }

    /** Lets go of the handles that a client does not keep. */
    void shrink() {
        rows.set.heap.giveBack(takenBytes);
        takenBytes = 0;
        passing = new TransactionRow[0];
        passingCount = 0;
    }

    private @Nullable TransactionRow[] homeOf(int number) {
        return number < HeapShare.KEPT_ROWS ? turnsByNumber[number] : passing;
    }

    private static int placeOf(int number, long generation, int turns) {
        return number < HeapShare.KEPT_ROWS ? (int) generation & (turns - 1) : number - HeapShare.KEPT_ROWS;
    }

    private TransactionRow passing(int number) {
        int place = number - HeapShare.KEPT_ROWS;
        TransactionRow handle = place < passing.length ? passing[place] : null;
        if (handle == null) {
            if (passingCount % HeapShare.STEP_ROWS == 0) {
                takeHeap();
            }
            if (place >= passing.length) {
                passing = Arrays.copyOf(passing, 2 * Integer.highestOneBit(place + 1));
            }
            handle = new TransactionRow(rows, values, entries.apply(number));
            passing[place] = handle;
            passingCount++;
        }
        return handle;
    }

    private void takeHeap() {
        long bytes = (long) HeapShare.STEP_ROWS * HANDLE_HEAP_BYTES;
        try {
            rows.set.heap.take(bytes);
        } catch (RuntimeException e) {
            throw Failures.translate(rows.toString(), e);
        }
        takenBytes += bytes;
    }

    private void growTo(int number) {
        if (number >= turnsByNumber.length) {
            turnsByNumber = Arrays.copyOf(turnsByNumber, 2 * number + 2);
        }
        for (; numbers <= number; numbers++) {
            OpenRow entry = entries.apply(numbers);
            TransactionRow[] turns = new TransactionRow[numbers < EARLY_NUMBERS ? EARLY_TURNS : LATE_TURNS];
            Arrays.setAll(turns, turn -> new TransactionRow(rows, values, entry));
            turnsByNumber[numbers] = turns;
        }
    }
}
