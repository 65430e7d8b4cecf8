package io.manyword.kinds.index;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.ordered.Bound;
import io.manyword.engine.ordered.Keys;
import io.manyword.engine.ordered.TreeEditor;
import io.manyword.engine.ordered.TreeWalk;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.OutOfLine;
import io.manyword.engine.rows.RowReader;
import io.manyword.kinds.keyed.KeyFormat;
import io.manyword.storage.OpenStore;
import io.manyword.storage.errors.StorageException;
import io.manyword.transaction.OpenRows;
import io.manyword.values.LongValues;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.agrona.collections.Int2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the indexes right for one client's transactions. Before each step of a scan and before the commit, it compares the
 * rows that were written with the values that their indexes know. So no way of writing has to know of indexes.
 *
 * <p>The list of indexes is read after the epoch that the commit will demand. A builder changes the epoch before it
 * relies on writers, so no commit that is unaware of an index can come later.
 */
public final class Upkeep {
    private static final long NO_EPOCH = Long.MIN_VALUE;
    private static final OrderedIndex[] NO_INDEXES = {};
    private static final OutOfLine.Action<Upkeep> CATCH_UP = (upkeep, unused) -> upkeep.catchUp();

    /** More work before each commit that the catalog may ask for. It shares the look at the epoch, and may write indexed rows. */
    public interface Duty {
        /** Comes once in each epoch. False if there is nothing to do in this one. */
        boolean list();

        void beforeCommit();
    }

    final OpenRows rows;
    final TreeEditor editor;
    final WrittenEntries written;
    final OpenWalks walks;
    final WholeValues wholeValues;

    private final OpenStore store;
    private final Indexes indexes;
    private final Attempt attempt;
    private final LongValues values;
    private final Duty duty;
    private final boolean readOnly;
    private final Int2ObjectHashMap<OrderedIndex[]> byTable = new Int2ObjectHashMap<>();
    private final TreeWalk twins = new TreeWalk();
    private final Bound oldKey = new Bound();
    private final Bound newKey = new Bound();
    private long listedEpoch = NO_EPOCH;
    private boolean onDuty;
    private boolean hasUnique;

    /** The open row whose sort key is being made. */
    private int encodedRow;

    /** An index that is known to be listed. */
    private @Nullable OrderedIndex lastScanned;

    /** An epoch in which the store has no index, and there is no duty. */
    private long idleEpoch = NO_EPOCH;

    /** By an index's id: the epoch in which this client last found it fit to scan. */
    private long[] scannableIn = new long[0];

    /** The attempt's own reader must learn nothing while the attempt runs. */
    private @Nullable RowReader sideReader;

    public Upkeep(OpenStore store, Indexes indexes, Attempt attempt, OpenRows rows, LongValues values, Duty duty) {
        this.duty = duty;
        this.values = values;
        wholeValues = new WholeValues((reference, length, from, target, offset, count) ->
                values.restsOf(rows.set.entry(encodedRow)).read(reference, length, from, target, offset, count));
        this.store = store;
        this.indexes = indexes;
        this.attempt = attempt;
        this.rows = rows;
        readOnly = store.isReadOnly();
        editor = new TreeEditor(rows, store.contents.region);
        written = new WrittenEntries(rows);
        walks = new OpenWalks(rows.set);
    }

    /** Throws if the commit would give two rows the same values in a unique index. */
    public void beforeCommit() {
        if (rows.set.writtenCount() != 0 && attempt.knownEpoch() != idleEpoch) {
            finish();
        }
    }

    /** Whether it is known that, in the client's epoch, {@link #beforeCommit} has nothing to do for rows of that object. */
    public boolean ignores(int objectId) {
        long epoch = attempt.knownEpoch();
        return epoch == idleEpoch || (epoch == listedEpoch && !onDuty && !byTable.containsKey(objectId));
    }

    /** Null unless it is known that, in the client's epoch, writers of that table only have to keep these indexes, and all were finished. */
    OrderedIndex @Nullable [] finishedIndexesOf(int objectId) {
        OrderedIndex[] listed = attempt.knownEpoch() == listedEpoch && !onDuty ? byTable.get(objectId) : null;
        if (listed == null) {
            return ignores(objectId) ? NO_INDEXES : null;
        }
        for (OrderedIndex index : listed) {
            if (!index.wasReady) {
                return null;
            }
        }
        return listed;
    }

    /**
     * False once a drop has begun. Its dropper changes the epoch before writers stop keeping the index, so one look in each
     * epoch is enough for no commit to rest on a scan that they could have falsified.
     */
    public boolean mayScan(OrderedIndex index) {
        int id = index.entry.id();
        long epoch = readOnly ? 0 : attempt.knownEpoch();
        if (id < scannableIn.length && scannableIn[id] == epoch) {
            return true;
        }
        if (phaseOf(index) != OrderedIndex.READY) {
            // If its table was replaced meanwhile, the next attempt finds its twin.
            if (!attempt.hazard.isCurrent()) {
                rows.restart();
            }
            return false;
        }
        // The attempt may have begun before the index was finished, when the tree still lacked some of its rows.
        if (!attempt.isCurrent()) {
            rows.restart();
        }
        if (id >= scannableIn.length) {
            long[] grown = Arrays.copyOf(scannableIn, 2 * id + 1);
            Arrays.fill(grown, scannableIn.length, grown.length, NO_EPOCH);
            scannableIn = grown;
        }
        scannableIn[id] = epoch;
        return true;
    }

    /** Lets go of what a large attempt needed. */
    public void shrink() {
        written.shrink();
        walks.shrink();
    }

    /** Makes an index show the attempt's own changes. */
    void beforeScan(OrderedIndex index) {
        rows.checkSound();
        if (rows.set.writtenCount() != 0 && (index != lastScanned || !written.isUpToDate())) {
            catchUpFor(index);
        }
    }

    private void catchUpFor(OrderedIndex index) {
        if (index != lastScanned || listedEpoch != attempt.knownEpoch()) {
            checkListed(index);
        }
        OutOfLine.run(CATCH_UP, this, 0);
        written.keepLog();
    }

    private void checkListed(OrderedIndex index) {
        if (listedEpoch != attempt.knownEpoch() || !isListed(index)) {
            list();
            if (!isListed(index)) {
                // It has just been dropped, which the next attempt will be told.
                rows.restart();
            }
        }
        lastScanned = index;
    }

    /** Puts one of the table's entries into the index, unless it is free or is there. */
    void fill(OrderedIndex index, long number) {
        long offset = index.table.entryOffset(number);
        if (offset == 0) {
            return;
        }
        int row = rows.openIndexRow(offset, index.entryAddress(number), index.table.entryWords);
        if (isLive(rows.values(), rows.start(row))) {
            if (!hasItem(index, row, rows.values(), rows.start(row))) {
                throw tooLong(index, row);
            }
            makeRoomFor(index);
            encode(index, row);
            editor.insert(index.tree, newKey, number);
        }
    }

    /** Whether a live entry row of the transaction has the table's key that a sort key has. */
    boolean hasKeyOf(OrderedIndex index, int row, long[] key) {
        makeRoomFor(index);
        encode(index, row);
        return index.sortKey.isOfSameRow(newKey.words, 0, key);
    }

    /** The error for two rows that have the values of this sort key, or null if there are no two. */
    @Nullable
    StorageException findTwins(OrderedIndex index, long[] key) {
        SortKey sortKey = index.sortKey;
        if (sortKey.hasNull(key)) {
            return null;
        }
        twins.reset(sortKey.words);
        twins.low.placeAt(key, 0, sortKey.ownWords, false);
        twins.high.placeAt(key, 0, sortKey.ownWords, true);
        if (!twins.start(index.tree, editor, false)) {
            return null;
        }
        int first = twins.item;
        if (!twins.step(index.tree, editor)) {
            return null;
        }
        return new StorageException(
                StorageException.Reason.DUPLICATE,
                "The unique " + index + " in " + store + " allows no two rows the same \"" + sortKey
                        + "\", but the keys " + showKeyAt(sortKey, first) + " and "
                        + showKeyAt(sortKey, twins.item)
                        + " would share it. Nothing was changed. Change or remove one of the two.");
    }

    private String showKeyAt(SortKey sortKey, int item) {
        return KeyFormat.show(sortKey.tableKey(Arrays.copyOfRange(rows.values(), item, item + sortKey.words)));
    }

    private void finish() {
        // What a conflict or an error has cut short may not fit together.
        if (rows.conflicted || rows.interruption != null) {
            return;
        }
        if (listedEpoch != attempt.knownEpoch()) {
            list();
        }
        if (onDuty) {
            duty.beforeCommit();
        }
        if (!byTable.isEmpty()) {
            if (!written.isUpToDate()) {
                OutOfLine.run(CATCH_UP, this, 0);
            }
            for (int i = 0; hasUnique && i < written.count; i++) {
                checkUnique(written.entries[i]);
            }
        }
    }

    private void list() {
        List<OrderedIndex> all = indexes.all();
        listedEpoch = NO_EPOCH;
        lastScanned = null;
        byTable.clear();
        hasUnique = false;
        for (int i = 0; i < all.size(); i++) {
            OrderedIndex index = all.get(i);
            OrderedIndex[] others = byTable.get(index.tableEntry.id());
            OrderedIndex[] more = others == null ? new OrderedIndex[1] : Arrays.copyOf(others, others.length + 1);
            more[more.length - 1] = index;
            byTable.put(index.tableEntry.id(), more);
            hasUnique |= index.definition.unique();
            makeRoomFor(index);
        }
        onDuty = duty.list();
        listedEpoch = attempt.knownEpoch();
        idleEpoch = all.isEmpty() && !onDuty ? listedEpoch : NO_EPOCH;
        if (written.hasBegun()) {
            // The rows that were written so far never reached the new index.
            rows.restart();
        }
    }

    private boolean isListed(OrderedIndex index) {
        OrderedIndex[] listed = byTable.get(index.tableEntry.id());
        for (int i = 0; listed != null && i < listed.length; i++) {
            if (listed[i].entry.id() == index.entry.id()) {
                return true;
            }
        }
        return false;
    }

    private void catchUp() {
        rows.beginEdit();
        try {
            walks.detachAll();
            written.update(byTable);
            if (written.suspects == 1) {
                WrittenEntries.Entry only = written.suspect(0);
                removeOutdated(only);
                insertPending(only);
            } else {
                moveAllSuspects();
            }
            // The copies that the indexes know lead to these values.
            values.keepWritten();
            written.settle();
        } catch (RuntimeException | Error e) {
            if (!rows.conflicted) {
                rows.interruption = e;
            }
            throw e;
        }
    }

    /** All removals come first, since one entry may take over the very sort key that another gives up. */
    private void moveAllSuspects() {
        for (int i = 0; i < written.suspects; i++) {
            removeOutdated(written.suspect(i));
        }
        for (int i = 0; i < written.suspects; i++) {
            insertPending(written.suspect(i));
        }
    }

    private void removeOutdated(WrittenEntries.Entry entry) {
        entry.pending = 0;
        boolean differs = false;
        // The JIT sets up a counted loop at more cost than that of a round.
        for (long left = -1L >>> -entry.indexes.length; left != 0; left &= left - 1) {
            int i = Long.numberOfTrailingZeros(left);
            OrderedIndex index = entry.indexes[i];
            boolean mayDiffer = index.sortKey.mayDiffer(written.indexed, entry.start, rows.values(), entry.valueStart);
            differs |= mayDiffer;
            // A builder could lose every race for a busy row, so each write puts its row in.
            boolean helps = entry.fresh && !index.wasReady;
            if ((mayDiffer || helps) && isKept(index)) {
                boolean isLive = hasItem(index, entry.row, rows.values(), entry.valueStart);
                if (!isLive && isLive(rows.values(), entry.valueStart)) {
                    refuseOrReport(index, tooLong(index, entry.row));
                }
                boolean moves = mayDiffer && removeOldKey(index, entry, isLive);
                entry.pending |= isLive && (moves || helps) ? 1L << i : 0;
                entry.moved |= moves ? 1L << i : 0;
            }
        }
        entry.fresh = false;
        if (differs) {
            System.arraycopy(
                    rows.values(), entry.valueStart, written.indexed, entry.start, entry.indexes[0].table.entryWords);
        }
    }

    /** Returns whether the entry's place changes. */
    private boolean removeOldKey(OrderedIndex index, WrittenEntries.Entry entry, boolean isLive) {
        if (!hasItem(index, entry.row, written.indexed, entry.start)) {
            return isLive;
        }
        encodedRow = entry.row;
        index.sortKey.encode(written.indexed, entry.start, oldKey, wholeValues);
        if (isLive) {
            encode(index, entry.row);
            if (Keys.compare(oldKey.words, 0, newKey.words, 0, index.sortKey.words) == 0) {
                return false;
            }
        }
        editor.remove(index.tree, oldKey, isLive ? newKey : null);
        return true;
    }

    private void insertPending(WrittenEntries.Entry entry) {
        for (long left = entry.pending; left != 0; left &= left - 1) {
            OrderedIndex index = entry.indexes[Long.numberOfTrailingZeros(left)];
            encode(index, entry.row);
            editor.insert(index.tree, newKey, entry.number);
        }
    }

    /** Only now, so that a transaction may swap two rows' values. */
    private void checkUnique(WrittenEntries.Entry entry) {
        for (int i = 0; entry.moved != 0 && i < entry.indexes.length; i++) {
            OrderedIndex index = entry.indexes[i];
            if (index.definition.unique()
                    && (entry.moved & (1L << i)) != 0
                    && hasItem(index, entry.row, rows.values(), entry.valueStart)) {
                encode(index, entry.row);
                StorageException violation = findTwins(index, newKey.words);
                if (violation != null) {
                    refuseOrReport(index, violation);
                }
            }
        }
    }

    /** An index that is not finished must not make writers fail, so they tell its builder instead. */
    private void refuseOrReport(OrderedIndex index, RuntimeException violation) {
        int state = index.tree.openControl(rows, OrderedIndex.STATE);
        if (rows.values()[rows.start(state) + OrderedIndex.PHASE] == OrderedIndex.READY) {
            throw violation;
        }
        rows.writeIndexRow(state);
        rows.values()[rows.start(state) + OrderedIndex.DUPLICATES]++;
    }

    /** A phase never goes back, so only the first has to join the transaction. */
    private boolean isKept(OrderedIndex index) {
        if (index.wasReady) {
            return true;
        }
        long phase = phaseOf(index);
        if (phase == OrderedIndex.ANNOUNCED) {
            int state = index.tree.openControl(rows, OrderedIndex.STATE);
            phase = rows.values()[rows.start(state) + OrderedIndex.PHASE];
        } else if (phase == OrderedIndex.READY) {
            index.wasReady = true;
        }
        return phase != OrderedIndex.ANNOUNCED;
    }

    private long phaseOf(OrderedIndex index) {
        if (sideReader == null) {
            sideReader = new RowReader(store.contents.slots);
        }
        return index.phase(sideReader);
    }

    /** Into {@link #newKey}. */
    private void encode(OrderedIndex index, int row) {
        encodedRow = row;
        index.sortKey.encode(rows.values(), rows.start(row), newKey, wholeValues);
    }

    private IllegalArgumentException tooLong(OrderedIndex index, int row) {
        encodedRow = row;
        SortField field = Objects.requireNonNull(index.sortKey.tooLong(rows.values(), rows.start(row), wholeValues));
        int length = field.excessiveLength(rows.values(), rows.start(row), wholeValues);
        KeyFormat keys = index.definition.keyFormat();
        Object key = keys.cell() == null
                ? keys.decode(rows.values(), rows.start(row))
                : keys.decode(values.keys.expand(row), 0);
        return new IllegalArgumentException(
                "The " + index + " in " + store + " takes up to " + field.type().size() + " bytes of "
                        + field.name() + ", but the row with key " + KeyFormat.show(key) + " has " + length
                        + ". Nothing was changed. Shorten that, or " + index.sortKey.remedyFor(field, length));
    }

    /** A row that is too long has no item, and can exist only while the index is not ready. */
    private boolean hasItem(OrderedIndex index, int row, long[] entry, int start) {
        encodedRow = row;
        return isLive(entry, start)
                && (!index.sortKey.hasCells() || index.sortKey.tooLong(entry, start, wholeValues) == null);
    }

    private void makeRoomFor(OrderedIndex index) {
        oldKey.reserve(index.sortKey.words);
        newKey.reserve(index.sortKey.words);
    }

    private static boolean isLive(long[] entry, int start) {
        return IndexFormat.isLive(entry[start + IndexFormat.STATE]);
    }
}
