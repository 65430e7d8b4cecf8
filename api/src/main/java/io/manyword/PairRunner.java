package io.manyword;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Lookahead;
import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.PairAttempt;
import io.manyword.kinds.index.Upkeep;
import io.manyword.storage.clients.ClientGuard;
import io.manyword.values.RowValues;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One client's updates of two rows that are named up front. Each gets one quick try, if its commit would have nothing to do but
 * write the two rows. Whatever stands in the way of that, an ordinary transaction deals with it.
 */
final class PairRunner {
    /** One of the two rows of a quick try. */
    static final class Side extends Row {
        private Layout layout;

        private Side(Copies copies, Layout layout) {
            super(copies, layout.identity());
            this.layout = layout;
            readableIn = -1;
        }

        @Override
        public Layout layout() {
            if (!isLive()) {
                throw FieldValues.keptTooLong();
            }
            return layout;
        }

        @Override
        public String toString() {
            return isLive() ? super.toString() : "{a row of an ended update}";
        }

        @Override
        RowValues values() {
            // It has no long values.
            return new RowValues(copies, null).aim(start, entry, false);
        }

        private void bind(int at, Layout now, long generation) {
            start = at;
            readableIn = generation;
            if (layoutKey != now.identity()) {
                layout = now;
                layoutKey = now.identity();
            }
        }
    }

    private static final int DECLINED = 0;
    private static final int COMMITTED = 1;
    private static final int NOT_DONE = 2;

    /** As in {@link RowHandles}, so that a row which the user keeps stays dead. */
    private static final int TURNS = 64;

    private static final int PAIRS_AHEAD = Lookahead.ROWS / 2;

    private final Store store;
    private final ClientGuard guard;
    private final TransactionRunner runner;
    private final Upkeep upkeep;
    private final PairAttempt attempt;
    private final Side[] sides = new Side[2 * TURNS];
    private final Lookahead ahead;
    private final boolean mayWriteTwo;
    private final boolean mayReadTwo;
    private final TransactionRunner.Caller<Object, PairUpdate, Boolean> inTransaction =
            (run, table, function) -> applyIn(run.transaction, table, function);

    /** The object that was last found fit for quick tries, which it stays for as long as that epoch lasts. */
    private int admittedId = -1;

    private long admittedEpoch;

    // The arguments of the ordinary transaction.
    private long firstRow;
    private long secondRow;
    private long passed;

    PairRunner(Client client, Layout any) {
        store = client.store;
        guard = client.guard;
        runner = client.runner;
        upkeep = runner.transaction.upkeep;
        attempt = new PairAttempt(client.attempt);
        Limits limits = store.contents.slots.rowLimits.current();
        mayWriteTwo = limits.writtenRows() >= 2;
        mayReadTwo = limits.readRows() >= 2;
        ahead = new Lookahead(store.contents.region);
        Arrays.setAll(sides, unused -> new Side(attempt, any));
    }

    boolean update(Table table, long first, long second, long argument, PairUpdate function) {
        guard.enter();
        try {
            return updateInGuard(table, first, second, argument, function);
        } finally {
            guard.exit();
        }
    }

    boolean update(KeyedTable table, long first, long second, long argument, PairUpdate function) {
        guard.enter();
        try {
            KeyedTable now = plain(table);
            int outcome = now == null
                    ? NOT_DONE
                    : tryOnEntries(now, entryOf(now, first), entryOf(now, second), first, second, argument, function);
            return outcome == NOT_DONE ? transact(table, first, second, argument, function) : outcome == COMMITTED;
        } finally {
            guard.exit();
        }
    }

    /** @param table a {@link Table} or a {@link KeyedTable} */
    int update(Object table, PairBatch batch, PairUpdate function) {
        batch.checkIdle();
        batch.finished = 0;
        guard.enter();
        try {
            batch.isRunning = true;
            int commits = 0;
            for (; batch.finished < batch.size(); attempt.renewHazard()) {
                int count = Math.min(PAIRS_AHEAD, batch.size() - batch.finished);
                commits += table instanceof Table numbered
                        ? updateNext(numbered, batch, count, function)
                        : updateNext((KeyedTable) table, batch, count, function);
            }
            return commits;
        } finally {
            batch.isRunning = false;
            guard.exit();
        }
    }

    private int updateNext(Table table, PairBatch batch, int count, PairUpdate function) {
        int from = batch.finished;
        long[] rows = batch.rows;
        Table now = plain(table);
        if (now != null) {
            for (int i = 0; i < 2 * count; i++) {
                long index = rows[2 * from + i];
                ahead.offsets[i] = now.hasRow(index, store) ? now.offsetAt(index) : 0;
            }
            ahead.touchRows(2 * count, now.words);
        }
        int commits = 0;
        for (int at = from; at < from + count; at++) {
            commits +=
                    finish(batch, updateInGuard(table, rows[2 * at], rows[2 * at + 1], batch.arguments[at], function));
        }
        return commits;
    }

    private int updateNext(KeyedTable table, PairBatch batch, int count, PairUpdate function) {
        KeyedTable now = plain(table);
        boolean found = now != null && ahead.tryToFind(now.index, now.seed, batch.rows, 2 * batch.finished, 2 * count);
        int commits = 0;
        for (int i = 0; i < count; i++) {
            int at = batch.finished;
            long first = batch.rows[2 * at];
            long second = batch.rows[2 * at + 1];
            long argument = batch.arguments[at];
            // An ordinary transaction may have let go of the table meanwhile.
            int outcome = found && now != null && now.handle.isUsableBy(store)
                    ? tryOnEntries(
                            now, ahead.offsets[2 * i], ahead.offsets[2 * i + 1], first, second, argument, function)
                    : NOT_DONE;
            commits += finish(
                    batch,
                    outcome == NOT_DONE ? transact(table, first, second, argument, function) : outcome == COMMITTED);
        }
        return commits;
    }

    private static int finish(PairBatch batch, boolean committed) {
        batch.committed[batch.finished++] = committed;
        return committed ? 1 : 0;
    }

    private boolean updateInGuard(Table table, long first, long second, long argument, PairUpdate function) {
        int outcome = tryOnRows(plain(table), first, second, argument, function);
        return outcome == NOT_DONE ? transact(table, first, second, argument, function) : outcome == COMMITTED;
    }

    private int tryOnRows(@Nullable Table table, long first, long second, long argument, PairUpdate function) {
        if (table == null || first == second || !table.isInRange(first) || !table.isInRange(second)) {
            return NOT_DONE;
        }
        int words = table.words;
        Layout layout = table.layout();
        attempt.aim(table.offsetAt(first), table.placeAt(first), table.offsetAt(second), table.placeAt(second), words);
        return (mayTry(layout, table.entry.id(), words) && attempt.tryToRead())
                ? apply(layout, 0, words, argument, function)
                : NOT_DONE;
    }

    /** The offsets are only guesses, and zero where there is none. */
    private int tryOnEntries(
            KeyedTable table, long one, long other, long first, long second, long argument, PairUpdate function) {
        if (one == 0 || other == 0 || one == other) {
            return NOT_DONE;
        }
        HashIndex index = table.index;
        int words = index.entryWords;
        attempt.aim(one, index.placeOfEntry(one), other, index.placeOfEntry(other), words);
        return (mayTry(table.layout(), table.handle.entry.id(), words)
                        && attempt.tryToRead()
                        && IndexFormat.hasLongKey(attempt.values, 0, first)
                        && IndexFormat.hasLongKey(attempt.values, words, second))
                ? apply(table.layout(), IndexFormat.KEY + 1, words, argument, function)
                : NOT_DONE;
    }

    private boolean mayTry(Layout layout, int objectId, int words) {
        long epoch = attempt.routineEpoch();
        return (epoch == admittedEpoch && objectId == admittedId)
                || (words <= PairAttempt.MAX_WORDS && admits(layout, objectId, epoch));
    }

    private boolean admits(Layout layout, int objectId, long epoch) {
        if (epoch == PairAttempt.NO_EPOCH
                || !mayWriteTwo
                || layout.shape.hasLongValues()
                || !upkeep.ignores(objectId)) {
            return false;
        }
        admittedId = objectId;
        admittedEpoch = epoch;
        return true;
    }

    private int apply(Layout layout, int skipped, int words, long argument, PairUpdate function) {
        long generation = attempt.generation;
        int turn = 2 * ((int) generation & (TURNS - 1));
        Side second = sides[turn + 1];
        Side first = sides[turn];
        first.bind(skipped, layout, generation);
        second.bind(words + skipped, layout, generation);
        try {
            if (!function.apply(first, second, argument)) {
                return DECLINED;
            }
        } finally {
            attempt.generation = generation + 1;
        }
        guard.checkOpen();
        try {
            return attempt.commit() ? COMMITTED : NOT_DONE;
        } catch (RuntimeException e) {
            throw store.translate(e);
        }
    }

    /** The handle on the table's present entry, if it is at hand and has the same layout. */
    private @Nullable Table plain(Table table) {
        if (table.isUsableBy(store)) {
            return table;
        }
        Table now = table.quickly(table.follower, store, Long.MAX_VALUE);
        return now != null && now.lens == null ? now : null;
    }

    private @Nullable KeyedTable plain(KeyedTable table) {
        if (table.keyType().form != KeyType.Form.LONG) {
            return null;
        }
        if (table.handle.isUsableBy(store)) {
            return table;
        }
        KeyedTable now = table.handle.quickly(table.follower, store, Long.MAX_VALUE);
        return now != null && now.lens == null ? now : null;
    }

    private static long entryOf(KeyedTable table, long key) {
        try {
            return table.index.entryOffset(table.guess(key));
        } catch (RuntimeException damagedOrReused) {
            return 0;
        }
    }

    private boolean transact(Object table, long first, long second, long argument, PairUpdate function) {
        firstRow = first;
        secondRow = second;
        passed = argument;
        return runner.untilCommitted(inTransaction, table, function);
    }

    private boolean applyIn(Transaction tx, Object table, PairUpdate function) {
        Row first = rowOf(tx, table, firstRow);
        Row second = rowOf(tx, table, secondRow);
        boolean accepted = first != null && second != null && function.apply(first, second, passed);
        if (!accepted) {
            tx.rows.discardWrites();
        }
        if (!mayReadTwo && tx.rows.set.writtenCount() == 0) {
            // A quick try does not count the two rows as only read, and the outcome must not depend on the path.
            tx.rows.ignoreUserLimits();
        }
        return accepted;
    }

    private static @Nullable Row rowOf(Transaction tx, Object table, long row) {
        return table instanceof Table numbered ? tx.row(numbered, row) : tx.find((KeyedTable) table, row);
    }
}
