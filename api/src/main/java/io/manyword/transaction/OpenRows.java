package io.manyword.transaction;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.IndexRows;
import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.rows.PartialRows;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowSet;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.OpenStore;
import io.manyword.storage.errors.Misuse;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/** The rows of one client's running attempt, held to the store's limits. Rows of indexes do not count as the user's. */
public final class OpenRows extends IndexRows {
    /** One gibibyte of private copies. */
    private static final int MAX_OPEN_WORDS = 1 << 27;

    /** The most index rows that one insert or removal writes without a split: its shard and two of a chain. */
    private static final int INDEX_WRITES_PER_KEY = 3;

    /** Splits stop when the room left would not do for this many more keys. */
    private static final int RESERVED_KEYS = 32;

    /** So many rows are far below the limit on words, and need no place in the set's index. */
    private static final int FEW_ROWS = RowSet.SCANNED_ROWS;

    /** For a row that must not be left in parts. */
    public static final int WHOLE = -1;

    public final PartialRows parts;
    public final SwitchWatch switches;

    /** Null unless these are the rows of a view, which has an attempt of its own and never restarts it. */
    public final @Nullable ViewRows view;

    private final OpenStore store;
    private final Attempt attempt;
    private final int mostCommittedRows;

    /** The store's limits when this client last looked, or the greatest possible while the attempt ignores them. */
    private int maxWrittenRows;

    private int maxReadRows;
    private Limits limits;

    /** An attempt with fewer rows than this is within every limit. Zero if it has the right of way, and must pin them. */
    private int uncheckedRows;

    /** Since {@link #logChanges}: the entries of the user's rows that were changed, each once until it is watched again. */
    private IntArrayList changes = new IntArrayList();

    private boolean logsChanges;

    /** Rises with each logged change and each conflict. */
    private long events;

    /** Whether the function is done, and the attempt has been found fit to commit. */
    private boolean committing;

    /** While fewer rows than this are open, another needs no check. Zero after a conflict, and negative between attempts. */
    private int quickRows = -1;

    /** Whether the attempt has done more than open rows the quick way. If not, {@link #begin} has nothing to reset. */
    private boolean eventful = true;

    /** The offset of a word that must stay zero while the attempt reads, or zero; and those of any further ones. */
    private long firstWatched;

    private final LongArrayList watched = new LongArrayList();

    private int indexRows;
    private int writtenIndexRows;

    /** Whether the rows read so far turned out to be out of date. */
    public boolean conflicted;

    /**
     * What cut an open short, or the error, such as a stack overflow, that cut an edit short. The rows may not fit
     * together then, so it is thrown again even if the function caught it. It is assigned directly, since a call could
     * overflow once more.
     */
    @Nullable
    public Throwable interruption;

    public OpenRows(OpenStore store, Attempt attempt, @Nullable ViewRows view) {
        super(attempt.rows());
        this.view = view;
        this.store = store;
        this.attempt = attempt;
        parts = attempt.parts;
        switches = new SwitchWatch(store, attempt, this);
        set.advanceOnlyIf(() -> switches.isCurrent() && !hasAlarm());
        mostCommittedRows = store.contents.slots.mostCommittedRows();
        limits = store.contents.slots.rowLimits.current();
        if (view != null) {
            maxReadRows = Limits.MAX_READ_ROWS;
            quickRows = 0;
        }
    }

    public void begin() {
        attempt.begin();
        if (eventful) {
            reset();
        }
        quickRows = uncheckedRows;
    }

    /** Lets the running attempt go as far beyond the store's limits as any could be raised. It is for the library's own batches. */
    public void ignoreUserLimits() {
        eventful = true;
        holdTo(Limits.MAX_WRITTEN_ROWS, Limits.MAX_READ_ROWS);
    }

    /** From now on the attempt lists the user's rows that it writes, and those that it changes while they are watched. */
    public void logChanges() {
        eventful = true;
        changes.clear();
        logsChanges = true;
        updateWriteLimit();
    }

    public IntArrayList changes() {
        return changes;
    }

    /** It rises, within an attempt, whenever a row is first written or a watched one changes, and with a conflict. */
    public long countChanges() {
        return events + set.writtenCount();
    }

    /** Whether the attempt is to blame if the heap runs out, and cannot have taken effect. */
    public boolean mayHaveFilledHeap() {
        return !committing && set.heap.isSubstantial();
    }

    public void shrink() {
        changes = new IntArrayList();
    }

    private void reset() {
        indexRows = 0;
        writtenIndexRows = 0;
        logsChanges = false;
        committing = false;
        conflicted = false;
        interruption = null;
        firstWatched = 0;
        watched.clear();
        holdTo(limits.writtenRows(), limits.readRows());
        set.heap.refused = null;
        boolean hasRightOfWay = attempt.claimIfStarving();
        uncheckedRows = hasRightOfWay ? 0 : Math.min(FEW_ROWS, maxReadRows);
        eventful = hasRightOfWay || set.heap.isInUse();
    }

    private void holdTo(int writtenRows, int readRows) {
        maxWrittenRows = store.isReadOnly() ? 0 : writtenRows;
        maxReadRows = readRows;
        updateWriteLimit();
    }

    private void updateWriteLimit() {
        set.writeLimit = logsChanges ? 0 : maxWrittenRows + writtenIndexRows;
    }

    /** Looks at the store's limits again, and returns whether the attempt may now go further. */
    private boolean wereLimitsRaised() {
        limits = store.contents.slots.rowLimits.current();
        int writtenBefore = maxWrittenRows;
        int readBefore = maxReadRows;
        holdTo(Math.max(writtenBefore, limits.writtenRows()), Math.max(readBefore, limits.readRows()));
        return maxWrittenRows != writtenBefore || maxReadRows != readBefore;
    }

    public void end() {
        quickRows = -1;
    }

    /** If not, the attempt has opened only a few rows, and holds nothing that must be given back. */
    public boolean wasEventful() {
        return eventful;
    }

    /** Adds to the commit's journal record. If that fails, the attempt cannot commit. */
    public void note(long address, long[] source, int words) {
        try {
            attempt.note(address, source, words);
        } catch (RuntimeException e) {
            interruption = e;
            throw e;
        }
    }

    public boolean isRunning() {
        return quickRows >= 0;
    }

    @Override
    public int openUserRow(long offset, long address, int words) {
        int entry = tryToOpen(offset, address, words);
        return entry >= 0 ? entry : openUserRow(offset, address, words, WHOLE);
    }

    /** Unless {@code leadWords} is {@link #WHOLE}, the row may be one of the {@link PartialRows}, with only so many words copied. */
    public int openUserRow(long offset, long address, int words, int leadWords) {
        int entry = find(offset, address, leadWords);
        if (entry >= 0) {
            return entry;
        }
        while (set.size() - indexRows >= maxReadRows + maxWrittenRows) {
            refuseReadUnlessRaised();
        }
        return open(offset, address, words, leadWords);
    }

    /** Comes before a read of the copy of a user's row that the caller has not opened itself. */
    public void complete(int entry) {
        if (set.entry(entry).isInParts() && !parts.complete(set.entry(entry))) {
            restart();
        }
    }

    /** The same before a change. */
    public void makeWhole(OpenRow row) {
        if (row.isInParts() && !parts.makeWhole(row)) {
            restart();
        }
    }

    /** Whether the next entry may be opened for a user's row with {@link RowSet#tryToAdd}. */
    public boolean mayOpenQuickly() {
        return set.size() < quickRows;
    }

    @Override
    public int openIndexRow(long offset, long address, int words) {
        int before = set.size();
        int entry = tryToOpen(offset, address, words);
        if (entry < 0) {
            return openIndexRowWithCare(offset, address, words);
        }
        indexRows += set.size() - before;
        eventful = true;
        return entry;
    }

    private int openIndexRowWithCare(long offset, long address, int words) {
        int entry = find(offset, address, WHOLE);
        if (entry >= 0) {
            return entry;
        }
        while (indexRows - writtenIndexRows >= 2 * maxReadRows + 128) {
            refuseReadUnlessRaised();
        }
        entry = open(offset, address, words, WHOLE);
        indexRows++;
        return entry;
    }

    @Override
    public void writeUserRow(int entry) {
        if (set.entry(entry).isFreeToChange()) {
            return;
        }
        while (!set.isWritten(entry) && userWrites() >= maxWrittenRows) {
            if (!wereLimitsRaised()) {
                throw store.isReadOnly() ? Misuse.readOnly(store, "change a row") : Excess.ofWrites(maxWrittenRows);
            }
        }
        if (logsChanges) {
            changes.addInt(entry);
            events++;
        }
        set.markWritten(entry);
    }

    @Override
    public void writeIndexRow(int entry) {
        if (!set.isWritten(entry)) {
            set.markWritten(entry);
            writtenIndexRows++;
            updateWriteLimit();
            eventful = true;
        }
    }

    @Override
    public int spareWrites() {
        int userWritesLeft = maxWrittenRows - userWrites();
        return mostCommittedRows
                - set.writtenCount()
                - (1 + INDEX_WRITES_PER_KEY) * Math.min(userWritesLeft, RESERVED_KEYS);
    }

    /** Throws again whatever cut the attempt short, if its function has caught that. Its copies may be half edited. */
    public void checkSound() {
        if (conflicted) {
            throw Conflict.INSTANCE;
        }
        checkNotInterrupted();
    }

    /** Whether what looks like damage may come from reading blocks that were reused, so that the attempt should run again. */
    public boolean mayHaveMisread(Throwable thrown) {
        return (thrown instanceof DamagedRegionException
                        || thrown.getCause() instanceof DamagedRegionException
                        || thrown instanceof IndexOutOfBoundsException)
                && view == null
                && !attempt.hazard.isCurrent();
    }

    /** Comes before an exception of the lower layers reaches the user's function. */
    public void restartIfMisread(RuntimeException e) {
        if (mayHaveMisread(e)) {
            restart();
        }
    }

    /** Unwinds the attempt, to run it again. */
    public void restart() {
        noteConflict();
        throw Conflict.INSTANCE;
    }

    /** Says that the attempt will run again. */
    public void noteConflict() {
        eventful = true;
        conflicted = true;
        events++;
        quickRows = 0;
    }

    /**
     * Restarts the attempt if it reads a row after that word has left zero. Only a row whose head is unfamiliar can be that
     * new, so the quick way to open one need not look.
     */
    public void watch(long offset) {
        eventful = true;
        if (firstWatched == 0) {
            firstWatched = offset;
        } else if (firstWatched != offset && !watched.containsLong(offset)) {
            watched.addLong(offset);
        }
    }

    /** Copies the value that an open row had before the attempt changed it, and {@link #complete}s the row to compare with that. */
    public void readOriginal(int entry, long[] target, int start) {
        complete(entry);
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
        checkRoom(words);
        eventful = true;
        return set.reserveWords(words);
    }

    /** Comes before an edit of several rows, whose errors the caller stores in {@link #interruption}. */
    public void beginEdit() {
        checkNotInView();
        eventful = true;
    }

    public void checkNotInView() {
        if (view != null) {
            throw new IllegalStateException("A view of " + store
                    + " only reads. Make the change in a transaction: after the view, or through another client.");
        }
    }

    public void discardWrites() {
        set.discardWrites();
        writtenIndexRows = 0;
        updateWriteLimit();
    }

    /** False after a conflict. Throws if the attempt was interrupted or is beyond a limit. */
    public boolean mayCommit() {
        if (eventful && !conflicted) {
            checkNotInterrupted();
            checkCounts();
            attempt.takeHeapForCommit();
            committing = true;
        }
        return !conflicted;
    }

    private void checkCounts() {
        while (set.size() - indexRows - userWrites() > maxReadRows) {
            refuseReadUnlessRaised();
        }
        if (set.writtenCount() > mostCommittedRows) {
            throw Excess.ofCommittedRows(mostCommittedRows);
        }
    }

    private void checkRoom(int words) {
        if (set.size() == Limits.MAX_OPEN_ROWS || set.usedWords() > MAX_OPEN_WORDS - words) {
            throw Excess.ofOpenRows();
        }
    }

    private void checkNotInterrupted() {
        if (interruption instanceof Error error) {
            throw error;
        }
        if (interruption instanceof RuntimeException exception) {
            throw exception;
        }
        if (set.heap.refused != null) {
            eventful = true;
            throw set.heap.refused;
        }
    }

    private int tryToOpen(long offset, long address, int words) {
        return mayOpenQuickly() && interruption == null ? set.tryToOpen(offset, address, words) : -1;
    }

    private int find(long offset, long address, int leadWords) {
        checkNotInterrupted();
        int entry = set.find(offset);
        if (entry >= 0
                && RowAddress.objectId(set.entry(entry).address()) != RowAddress.objectId(address)
                && !attempt.hazard.isCurrent()) {
            // A client without a slot holds nothing, so an object that it has read has given its place to this one.
            restart();
        }
        if (entry >= 0 && leadWords == WHOLE) {
            makeWhole(set.entry(entry));
        }
        return entry;
    }

    private int open(long offset, long address, int words, int leadWords) {
        if (view != null) {
            return attempt.openIn(view.view, offset, address, words);
        }
        eventful = true;
        // After a conflict that the function swallowed, a further row need not belong with the earlier ones.
        if (conflicted) {
            throw Conflict.INSTANCE;
        }
        checkRoom(words);
        int entry;
        try {
            entry = leadWords == WHOLE
                    ? attempt.open(offset, address, words)
                    : parts.open(offset, address, words, leadWords);
        } catch (RuntimeException | Error e) {
            interruption = e;
            quickRows = 0;
            throw e;
        }
        if (entry == Attempt.CONFLICT || (set.hasMetUnfamiliar() && (switches.hasMoved() || hasAlarm()))) {
            restart();
        }
        if (quickRows > 0 && set.size() > FEW_ROWS) {
            quickRows = Math.min(maxReadRows, set.roomyRows());
        }
        return entry;
    }

    private boolean hasAlarm() {
        for (int i = 0; i < watched.size(); i++) {
            if (store.contents.region.getVolatile(watched.getLong(i)) != 0) {
                return true;
            }
        }
        return firstWatched != 0 && store.contents.region.getVolatile(firstWatched) != 0;
    }

    /** The store's name, for errors. */
    @Override
    public String toString() {
        return store.toString();
    }

    private void refuseReadUnlessRaised() {
        if (!wereLimitsRaised()) {
            throw Excess.ofReads(maxReadRows);
        }
    }
}
