package io.manyword.transaction;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.RowSet;
import io.manyword.storage.OpenStore;
import io.manyword.storage.errors.Misuse;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/** The rows of one client's running attempt, held to the store's limits. Rows of indexes do not count as the user's. */
public final class OpenRows implements IndexRows {
    /** One gibibyte of private copies. */
    private static final int MAX_OPEN_WORDS = 1 << 27;

    /** The most index rows that one insert or removal writes without a split: its shard and two of a chain. */
    private static final int INDEX_WRITES_PER_KEY = 3;

    /** Splits stop when the room left would not do for this many more keys. */
    private static final int RESERVED_KEYS = 32;

    /** So many rows are far below the limit on words, and need no place in the set's index. */
    private static final int FEW_ROWS = RowSet.SCANNED_ROWS;

    public final RowSet set;
    private final OpenStore store;
    private final Attempt attempt;
    private final Limits limits;
    private final int maxOpenRows;
    private final int maxWrittenRows;

    /** An attempt with fewer rows than this is within every limit. */
    private final int uncheckedRows;

    /** While fewer rows than this are open, another needs no check. Zero after a conflict, and negative between attempts. */
    private int quickRows = -1;

    /** Whether the attempt has done more than open rows the quick way. If not, {@link #begin} has nothing to reset. */
    private boolean eventful = true;

    /** Words that must stay zero while the attempt reads. */
    private final LongArrayList watched = new LongArrayList();

    private int indexRows;
    private int writtenIndexRows;
    private int writtenNodes;

    /** Whether the rows read so far turned out to be out of date. */
    public boolean conflicted;

    /**
     * What cut an open short, or the error, such as a stack overflow, that cut an edit short. The rows may not fit
     * together then, so it is thrown again even if the function caught it. It is assigned directly, since a call could
     * overflow once more.
     */
    @Nullable
    public Throwable interruption;

    public OpenRows(OpenStore store, Attempt attempt) {
        this.store = store;
        this.attempt = attempt;
        set = attempt.rows();
        limits = store.contents.header.limits();
        maxWrittenRows = store.isReadOnly() ? 0 : limits.writtenRows();
        maxOpenRows = limits.readRows() + maxWrittenRows;
        uncheckedRows = Math.min(FEW_ROWS, Math.min(limits.readRows(), limits.writeCapacity()));
    }

    public void begin() {
        attempt.begin();
        if (eventful) {
            indexRows = 0;
            writtenIndexRows = 0;
            writtenNodes = 0;
            set.writeLimit = maxWrittenRows;
            conflicted = false;
            interruption = null;
            watched.clear();
            eventful = false;
        }
        quickRows = uncheckedRows;
    }

    public void end() {
        quickRows = -1;
    }

    public boolean isRunning() {
        return quickRows >= 0;
    }

    @Override
    public int openUserRow(long offset, long address, int words) {
        int entry = find(offset);
        if (entry >= 0) {
            return entry;
        }
        checkRoom(set.size() - indexRows < maxOpenRows, words);
        return open(offset, address, words);
    }

    /** Whether the next entry may be opened for a user's row with {@link RowSet#tryToAdd}. */
    public boolean mayOpenQuickly() {
        return set.size() < quickRows;
    }

    @Override
    public int openIndexRow(long offset, long address, int words) {
        int entry = find(offset);
        if (entry >= 0) {
            return entry;
        }
        checkRoom(indexRows - writtenIndexRows < limits.readCapacity() - limits.readRows(), words);
        entry = open(offset, address, words);
        indexRows++;
        return entry;
    }

    @Override
    public void writeUserRow(int entry) {
        if (!set.isWritten(entry) && !set.tryToMarkWritten(set.entry(entry))) {
            throw tooManyWrites();
        }
    }

    @Override
    public void writeIndexRow(int entry) {
        if (!set.isWritten(entry)) {
            set.markWritten(entry);
            writtenIndexRows++;
            set.writeLimit++;
            eventful = true;
        }
    }

    @Override
    public int spareWrites() {
        int userWritesLeft = maxWrittenRows - userWrites();
        return userWritesLeft == 0
                ? 0
                : Math.min(limits.writeCapacity() + writtenNodes, Limits.MAX_WRITTEN_ROWS)
                        - set.writtenCount()
                        - (1 + INDEX_WRITES_PER_KEY) * Math.min(userWritesLeft, RESERVED_KEYS);
    }

    /** So many of the written rows belong to ordered indexes. They must not take the room that hash indexes need to split. */
    public void countWrittenNodes(int nodes) {
        writtenNodes += nodes;
    }

    @Override
    public long[] values() {
        return set.values;
    }

    @Override
    public int start(int entry) {
        return set.start(entry);
    }

    /** Throws again whatever cut the attempt short, if its function has caught that. Its copies may be half edited. */
    public void checkSound() {
        if (conflicted) {
            throw Conflict.INSTANCE;
        }
        checkNotInterrupted();
    }

    /** Unwinds the attempt, to run it again. */
    public void restart() {
        eventful = true;
        conflicted = true;
        quickRows = 0;
        throw Conflict.INSTANCE;
    }

    /**
     * Restarts the attempt if it reads a row after that word has left zero. Only a row whose head is unfamiliar can be that
     * new, so the quick way to open one need not look.
     */
    public void watch(long offset) {
        eventful = true;
        if (!watched.containsLong(offset)) {
            watched.addLong(offset);
        }
    }

    /** Copies the value that an open row had before the attempt changed it. */
    public void readOriginal(int entry, long[] target, int start) {
        if (!attempt.readOriginal(entry, target, start)) {
            restart();
        }
    }

    /** How many of the written rows are not an index's. */
    public int userWrites() {
        return set.writtenCount() - writtenIndexRows;
    }

    /** Private words that belong to no row. */
    public int reserveWords(int words) {
        checkRoom(true, words);
        return set.reserveWords(words);
    }

    /** Comes before an edit of several rows, whose errors the caller stores in {@link #interruption}. */
    public void beginEdit() {
        eventful = true;
    }

    public void discardWrites() {
        set.discardWrites();
        writtenIndexRows = 0;
        set.writeLimit = maxWrittenRows;
    }

    /** False after a conflict. Throws if the attempt was interrupted or is beyond a limit. */
    public boolean mayCommit() {
        if (eventful && !conflicted) {
            checkNotInterrupted();
            checkCounts();
        }
        return !conflicted;
    }

    private void checkCounts() {
        int userRowsOnlyRead = set.size() - indexRows - userWrites();
        if (userRowsOnlyRead > limits.readRows()) {
            throw tooManyReads();
        }
        if (set.writtenCount() > Limits.MAX_WRITTEN_ROWS) {
            throw new IllegalStateException("A transaction on " + store + " may write at most "
                    + Limits.MAX_WRITTEN_ROWS + " rows, those of its indexes included. Split it.");
        }
    }

    private void checkRoom(boolean withinRows, int words) {
        if (!withinRows || set.usedWords() > MAX_OPEN_WORDS - words) {
            throw tooManyReads();
        }
    }

    private void checkNotInterrupted() {
        if (interruption instanceof Error error) {
            throw error;
        }
        if (interruption instanceof RuntimeException exception) {
            throw exception;
        }
    }

    private int find(long offset) {
        checkNotInterrupted();
        return set.find(offset);
    }

    private int open(long offset, long address, int words) {
        eventful = true;
        // After a conflict that the function swallowed, a further row need not belong with the earlier ones.
        if (conflicted) {
            throw Conflict.INSTANCE;
        }
        int entry;
        try {
            entry = attempt.open(offset, address, words);
        } catch (RuntimeException | Error e) {
            interruption = e;
            quickRows = 0;
            throw e;
        }
        if (entry == Attempt.CONFLICT || (set.hasMetUnfamiliar() && hasAlarm())) {
            restart();
        }
        return entry;
    }

    private boolean hasAlarm() {
        for (int i = 0; i < watched.size(); i++) {
            if (store.contents.region.getVolatile(watched.getLong(i)) != 0) {
                return true;
            }
        }
        return false;
    }

    public IllegalStateException tooManyWrites() {
        if (store.isReadOnly()) {
            return Misuse.readOnly(store, "change a row");
        }
        return new IllegalStateException("A transaction on " + store + " may write at most " + maxWrittenRows
                + " rows. Split it, or create the store with a larger StoreOptions.maxWrittenRows.");
    }

    private IllegalStateException tooManyReads() {
        return new IllegalStateException("A transaction on " + store + " may read at most " + limits.readRows()
                + " rows beside those that it writes, and 1 GiB in all."
                + " Split it, or create the store with a larger StoreOptions.maxReadRows.");
    }
}
