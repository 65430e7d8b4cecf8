package io.manyword;

import io.manyword.engine.rows.OpenRow;
import io.manyword.transaction.OpenRows;
import java.util.Arrays;
import java.util.function.IntFunction;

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
    private TransactionRow[][] turnsByNumber = new TransactionRow[0][];
    private int numbers;

    /** @param entries gives the entry that the handles of a number are tied to */
    RowHandles(OpenRows rows, IntFunction<OpenRow> entries) {
        this.rows = rows;
        this.entries = entries;
    }

    /** The same handle for the same number, throughout a generation. */
    TransactionRow get(int number, long generation) {
        if (number >= numbers) {
            growTo(number);
        }
        TransactionRow[] turns = turnsByNumber[number];
        return turns[(int) generation & (turns.length - 1)];
    }

    /** Exchanges a handle with one of another set. It makes no call half-way, where the stack could overflow. */
    void swap(int number, RowHandles other, int otherNumber, long generation) {
        TransactionRow mine = get(number, generation);
        TransactionRow theirs = other.get(otherNumber, generation);
        TransactionRow[] myTurns = turnsByNumber[number];
        TransactionRow[] theirTurns = other.turnsByNumber[otherNumber];
        OpenRow myEntry = mine.entry;
        mine.entry = theirs.entry;
        theirs.entry = myEntry;
        myTurns[(int) generation & (myTurns.length - 1)] = theirs;
        theirTurns[(int) generation & (theirTurns.length - 1)] = mine;
    }

    private void growTo(int number) {
        if (number >= turnsByNumber.length) {
            turnsByNumber = Arrays.copyOf(turnsByNumber, 2 * number + 2);
        }
        for (; numbers <= number; numbers++) {
            OpenRow entry = entries.apply(numbers);
            TransactionRow[] turns = new TransactionRow[numbers < EARLY_NUMBERS ? EARLY_TURNS : LATE_TURNS];
            Arrays.setAll(turns, turn -> new TransactionRow(rows, entry));
            turnsByNumber[numbers] = turns;
        }
    }
}
