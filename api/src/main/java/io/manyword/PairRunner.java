package io.manyword;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Lookahead;
import io.manyword.engine.rows.Copies;
import io.manyword.engine.rows.Hazard;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.PairAttempt;
import io.manyword.kinds.index.Upkeep;
import io.manyword.memory.Region;
import io.manyword.storage.clients.ClientGuard;
import io.manyword.storage.clients.ClientTable;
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

        private void show(int at, Layout now) {
            start = at;
            // Storing a reference costs a garbage collector's barrier.
            if (layoutKey != now.identity()) {
                layout = now;
                layoutKey = now.identity();
            }
        }
    }

    /** The two rows that the function gets in one turn. */
    private static final class Turn {
        final Side first;
        final Side second;

        /** The id of the object whose rows they are set up for. */
        int objectId = -1;

        Turn(Copies copies, Layout any) {
            first = new Side(copies, any);
            second = new Side(copies, any);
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
    private final Hazard hazard;
    private final Region region;
    private final Copies copies;

    /** Null if the client may not write two rows. */
    private final @Nullable PairAttempt attempt;

    private final Turn[] turns = new Turn[TURNS];
    private final Lookahead ahead;

    private final boolean mayReadTwo;
    private final TransactionRunner.Caller<Object, PairUpdate, Boolean> inTransaction =
            (run, table, function) -> applyIn(run.transaction, table, function);

    /** The object that the attempt was last admitted for. */
    private int admittedId = -1;

    private Layout admittedLayout;

    /** The words of its rows before the value. */
    private int admittedSkip;

    // The arguments of the running update.
    private long firstRow;
    private long secondRow;
    private long passed;

    PairRunner(Client client, Layout any) {
        store = client.store;
        guard = client.guard;
        runner = client.runner;
        upkeep = runner.transaction.upkeep;
        hazard = client.attempt.hazard;
        admittedLayout = any;
        Limits limits = store.contents.slots.rowLimits.current();
        PairAttempt pair =
                client.slot != ClientTable.NONE && limits.writtenRows() >= 2 ? new PairAttempt(client.attempt) : null;
        attempt = pair;
        region = store.contents.region;
        copies = new Copies(pair == null ? new long[0] : pair.values);
        mayReadTwo = limits.readRows() >= 2;
        ahead = new Lookahead(store.contents.region);
        if (pair != null) {
            Arrays.setAll(turns, unused -> new Turn(copies, any));
        }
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
            keep(first, second, argument);
            KeyedTable now = plain(table);
            int outcome =
                    now == null ? NOT_DONE : tryOnEntries(now, entryOf(now, first), entryOf(now, second), function);
            return outcome == NOT_DONE ? transact(table, function) : outcome == COMMITTED;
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
            for (; batch.finished < batch.size(); hazard.renew()) {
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
            keep(batch.rows[2 * at], batch.rows[2 * at + 1], batch.arguments[at]);
            // An ordinary transaction may have let go of the table meanwhile.
            int outcome = found && now != null && now.handle.isUsableBy(store)
                    ? tryOnEntries(now, ahead.offsets[2 * i], ahead.offsets[2 * i + 1], function)
                    : NOT_DONE;
            commits += finish(batch, outcome == NOT_DONE ? transact(table, function) : outcome == COMMITTED);
        }
        return commits;
    }

    private static int finish(PairBatch batch, boolean committed) {
        batch.committed[batch.finished++] = committed;
        return committed ? 1 : 0;
    }

    private boolean updateInGuard(Table table, long first, long second, long argument, PairUpdate function) {
        keep(first, second, argument);
        int outcome = tryOnRows(plain(table), first, second, function);
        return outcome == NOT_DONE ? transact(table, function) : outcome == COMMITTED;
    }

    /** In fields they take up no registers during the quick try. */
    private void keep(long first, long second, long argument) {
        firstRow = first;
        secondRow = second;
        passed = argument;
    }

    private int tryOnRows(@Nullable Table table, long first, long second, PairUpdate function) {
        PairAttempt pair = attempt;
        if (pair == null || table == null || first == second || !table.isInRange(first) || !table.isInRange(second)) {
            return NOT_DONE;
        }
        return getsReady(pair, table.layout(), table.objectId, 0, table.words)
                        && pair.tryToRead(
                                region,
                                table.offsetAt(first),
                                table.placeAt(first),
                                table.offsetAt(second),
                                table.placeAt(second))
                ? apply(pair, function)
                : NOT_DONE;
    }

    /** The offsets are only guesses, and zero where there is none. */
    private int tryOnEntries(KeyedTable table, long one, long other, PairUpdate function) {
        PairAttempt pair = attempt;
        if (pair == null || one == 0 || other == 0 || one == other) {
            return NOT_DONE;
        }
        HashIndex index = table.index;
        return getsReady(pair, table.layout(), table.handle.objectId, IndexFormat.KEY + 1, index.entryWords)
                        && pair.tryToRead(region, one, index.placeOfEntry(one), other, index.placeOfEntry(other))
                        && IndexFormat.hasLongKey(pair.values, PairAttempt.SECOND, secondRow)
                        && IndexFormat.hasLongKey(pair.values, 0, firstRow)
                ? apply(pair, function)
                : NOT_DONE;
    }

    private boolean getsReady(PairAttempt pair, Layout layout, int objectId, int skipped, int words) {
        if (!(objectId == admittedId && pair.isAdmitted()) && !admits(pair, layout, objectId, skipped, words)) {
            return false;
        }
        try {
            return pair.prepare();
        } catch (RuntimeException e) {
            throw store.translate(e);
        }
    }

    private boolean admits(PairAttempt pair, Layout layout, int objectId, int skipped, int words) {
        if (words > PairAttempt.MAX_WORDS
                || !pair.isRoutine()
                || layout.shape.hasLongValues()
                || !upkeep.ignores(objectId)) {
            return false;
        }
        if (admittedId != objectId) {
            // An error on the way must not leave one object's id beside another's layout.
            admittedId = -1;
            pair.expect(words);
            admittedLayout = layout;
            admittedSkip = skipped;
        }
        admittedId = pair.admit() ? objectId : -1;
        return admittedId == objectId;
    }

    private int apply(PairAttempt pair, PairUpdate function) {
        long generation = copies.generation;
        Turn turn = turns[(int) generation & (TURNS - 1)];
        Side first = turn.first;
        Side second = turn.second;
        if (turn.objectId != admittedId) {
            turn.objectId = -1;
            first.show(admittedSkip, admittedLayout);
            second.show(PairAttempt.SECOND + admittedSkip, admittedLayout);
            turn.objectId = admittedId;
        }
        first.readableIn = generation;
        second.readableIn = generation;
        try {
            if (!function.apply(first, second, passed)) {
                return DECLINED;
            }
        } finally {
            copies.generation = generation + 1;
        }
        guard.checkOpen();
        try {
            return pair.commit() ? COMMITTED : NOT_DONE;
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

    private long entryOf(KeyedTable table, long key) {
        try {
            return runner.transaction.recentKeys.guess(table.index, key, table.seed);
        } catch (RuntimeException damagedOrReused) {
            return 0;
        }
    }

    private boolean transact(Object table, PairUpdate function) {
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
