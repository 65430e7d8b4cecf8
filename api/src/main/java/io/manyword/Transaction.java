package io.manyword;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexEditor;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.RecentKeys;
import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.OpenRow;
import io.manyword.engine.rows.OutOfLine;
import io.manyword.engine.rows.Parts;
import io.manyword.engine.rows.RowSet;
import io.manyword.kinds.index.Upkeep;
import io.manyword.kinds.shape.Mirror;
import io.manyword.transaction.OpenRows;
import io.manyword.transaction.ViewRows;
import io.manyword.transaction.WideEntries;
import io.manyword.values.LongValues;
import org.jspecify.annotations.Nullable;

/**
 * The store as a transaction's function sees it. All rows that it returns belong to one state that the
 * store really had, even in an attempt that is later run again. Use it only inside that function.
 *
 * <p>Asking for a row again gives the same row, with this transaction's changes. Every method throws
 * {@link IllegalArgumentException} for an object that came from another {@link Store}, and
 * {@link IllegalStateException} for one that was dropped.
 *
 * <p>A transaction may write {@link StoreOptions#maxWrittenRows} rows, 250,000 by default, and read
 * {@link StoreOptions#maxReadRows} more, 1,500,000 by default. A key or a queue's row counts as one row. Beyond those
 * limits, or if the Java heap is too small for it, it gets a {@link TransactionTooLargeException}.
 * A method that meets damage in the file throws {@link InvalidStoreException}.
 *
 * <p>In a {@linkplain Client#view view} it has no limits, and whatever would write throws {@link IllegalStateException}.
 */
public final class Transaction {
    private static final OutOfLine.Step<Transaction, Table, Row> WITH_CARE = Transaction::rowWithCare;

    final Store store;
    final OpenRows rows;
    final Mirror mirror;
    final Upkeep upkeep;
    final LongValues values;
    final Key key = new Key();
    final RecentKeys recentKeys;
    private final Attempt attempt;
    private final RowSet set;

    /** By entry. */
    private final RowHandles handles;

    /** For copies, and to stand in for the handles of removed keys. */
    private final RowHandles extraHandles;

    private final IndexEditor editor;
    private final long[] removal = new long[IndexFormat.KEY + Key.wordsFor(Key.MAX_BYTES)];
    private final Scan.Pool scans = new Scan.Pool();
    private int usedExtraHandles;
    private @Nullable Prefetch prefetch;

    /** Set while the caller still needs the rows of an attempt that has ended. It must then call {@link #shrink}. */
    boolean keepsRows;

    Transaction(Store store, Attempt attempt, @Nullable ViewRows view) {
        this.store = store;
        this.attempt = attempt;
        set = attempt.rows();
        rows = new OpenRows(store.storage, attempt, view);
        values = new LongValues(store.storage, attempt, rows, store::translate);
        mirror = new Mirror(store.storage, attempt, rows, values);
        upkeep = new Upkeep(store.storage, store.indexes, attempt, rows, values, mirror);
        handles = new RowHandles(rows, values, set::entry);
        extraHandles = new RowHandles(rows, values, number -> OpenRow.NONE);
        recentKeys = new RecentKeys(store.contents.region);
        editor = new IndexEditor(rows, store.contents.region, values.keys);
    }

    /**
     * The row at {@code index}.
     *
     * @throws IndexOutOfBoundsException if the table has no such row
     */
    public Row row(Table table, long index) {
        Row row = rows.mayOpenQuickly() && table.hasRow(index, store) ? tryToOpen(table, index) : null;
        if (row != null) {
            return row;
        }
        return rows.view == null
                ? OutOfLine.take(WITH_CARE, this, table, index)
                : table.rowIn(this, rows.view.run, index);
    }

    /** The number of rows. It differs from {@link Table#size} only if the table has been resized since this began. */
    public long size(Table table) {
        return table.in(this, table, table.follower).ownSize();
    }

    /** An empty list of rows to fetch ahead of their use. It is the same object each time. */
    public Prefetch prefetch() {
        prefetch = prefetch == null ? new Prefetch(store, set, handles, editor) : prefetch;
        return prefetch.begin();
    }

    /** The key's row, or null. Either answer still holds when the transaction commits. */
    public @Nullable Row find(KeyedTable table, long key) {
        Row guessed = findByGuess(table, key);
        return guessed != null ? guessed : find(table, table.encode(this.key, key));
    }

    /** As {@link #find(KeyedTable, long)}, for a text key. */
    public @Nullable Row find(KeyedTable table, CharSequence key) {
        return find(table, table.encode(this.key, key));
    }

    /** As {@link #find(KeyedTable, long)}, for a key of bytes. */
    public @Nullable Row find(KeyedTable table, byte[] key) {
        return find(table, table.encode(this.key, key));
    }

    /** As {@link #find(KeyedTable, long)}, for a composite key from {@link KeyType#newKey}. */
    public @Nullable Row find(KeyedTable table, Row key) {
        return find(table, table.encode(this.key, key));
    }

    @Nullable
    Row find(KeyedTable table, Key encoded) {
        KeyedTable now = current(table);
        try {
            now.warmUp(this);
            int entry = now.hasValueSpace
                    ? editor.find(now.index, encoded)
                    : WideEntries.find(rows, editor, now.index, encoded);
            return entry == IndexEditor.ABSENT ? null : now.rowOn(this, entry);
        } catch (RuntimeException e) {
            throw failure(e);
        }
    }

    /**
     * The key's row, which is added as zeros if the key is absent.
     *
     * @throws StoreFullException if a new key needs the file to grow and it cannot, or the table has about 2 billion
     *     keys
     */
    public Row upsert(KeyedTable table, long key) {
        Row guessed = findByGuess(table, key);
        return guessed != null ? guessed : upsert(table, table.encode(this.key, key));
    }

    /** As {@link #upsert(KeyedTable, long)}, for a text key. */
    public Row upsert(KeyedTable table, CharSequence key) {
        return upsert(table, table.encode(this.key, key));
    }

    /** As {@link #upsert(KeyedTable, long)}, for a key of bytes. */
    public Row upsert(KeyedTable table, byte[] key) {
        return upsert(table, table.encode(this.key, key));
    }

    /** As {@link #upsert(KeyedTable, long)}, for a composite key from {@link KeyType#newKey}. */
    public Row upsert(KeyedTable table, Row key) {
        return upsert(table, table.encode(this.key, key));
    }

    Row upsert(KeyedTable table, Key encoded) {
        Row found = find(table, encoded);
        return found != null ? found : insert(current(table), encoded);
    }

    /** Removes the key, and returns true if it was there. Its {@link Row} must not be used afterwards. */
    public boolean remove(KeyedTable table, long key) {
        return remove(table, table.encode(this.key, key));
    }

    /** As {@link #remove(KeyedTable, long)}, for a text key. */
    public boolean remove(KeyedTable table, CharSequence key) {
        return remove(table, table.encode(this.key, key));
    }

    /** As {@link #remove(KeyedTable, long)}, for a key of bytes. */
    public boolean remove(KeyedTable table, byte[] key) {
        return remove(table, table.encode(this.key, key));
    }

    /** As {@link #remove(KeyedTable, long)}, for a composite key from {@link KeyType#newKey}. */
    public boolean remove(KeyedTable table, Row key) {
        return remove(table, table.encode(this.key, key));
    }

    boolean remove(KeyedTable asked, Key encoded) {
        KeyedTable table = current(asked);
        rows.beginEdit();
        try {
            int entry = table.hasValueSpace
                    ? values.keys.remove(editor, table.index, encoded)
                    : editor.remove(table.index, encoded);
            if (entry == IndexEditor.ABSENT) {
                return false;
            }
            killHandleOn(entry);
            if (!table.hasValueSpace && attempt.isJournaled()) {
                // The entry no longer says which key it had, and a change feed needs to.
                encoded.copyAsEntry(removal, table.valueStart());
                rows.note(table.index.address(IndexFormat.REMOVALS, 0), removal, table.valueStart());
            }
            return true;
        } catch (RuntimeException e) {
            throw editFailed(e);
        } catch (Error e) {
            rows.interruption = e;
            throw e;
        }
    }

    /** The number of keys. The transaction then conflicts with every insert and removal in the table. */
    public long size(KeyedTable table) {
        KeyedTable now = current(table);
        try {
            return editor.size(now.index);
        } catch (RuntimeException e) {
            throw failure(e);
        }
    }

    /** Adds a row of zeros to the queue and returns it, to be filled in. Null if the queue is full. */
    public @Nullable Row offer(RowQueue queue) {
        RowQueue now = current(queue);
        rows.beginEdit();
        try {
            return now.offerIn(this);
        } catch (RuntimeException e) {
            throw editFailed(e);
        } catch (Error e) {
            rows.interruption = e;
            throw e;
        }
    }

    /** Takes the oldest row off the queue and returns a copy of it. Null if the queue is empty. */
    public @Nullable Row poll(RowQueue queue) {
        RowQueue now = current(queue);
        rows.beginEdit();
        try {
            return now.oldestIn(this, true);
        } catch (RuntimeException e) {
            throw editFailed(e);
        } catch (Error e) {
            rows.interruption = e;
            throw e;
        }
    }

    /** A copy of the oldest row, which stays in the queue. Null if the queue is empty. */
    public @Nullable Row peek(RowQueue queue) {
        RowQueue now = current(queue);
        try {
            return now.oldestIn(this, false);
        } catch (RuntimeException e) {
            throw failure(e);
        }
    }

    /** As {@link #peek(RowQueue)}, for the row that has {@code position} older ones before it. Null beyond the last. */
    public @Nullable Row peek(RowQueue queue, long position) {
        RowQueue now = current(queue);
        try {
            return now.rowIn(this, position);
        } catch (RuntimeException e) {
            throw failure(e);
        }
    }

    /** The number of rows in the queue. The transaction then conflicts with every offer and poll on it. */
    public long size(RowQueue queue) {
        RowQueue now = current(queue);
        try {
            return now.sizeIn(this);
        } catch (RuntimeException e) {
            throw failure(e);
        }
    }

    /** A walk through all of the index, which its own methods can narrow before the first step. An attempt's first 256 allocate nothing. */
    public Scan scan(Index index) {
        Index now = use(index);
        return scans.take(this, now).begin(now, index);
    }

    /** Writers stop keeping an index that is dropped, so no row may be read beside it from then on. */
    Index use(Index asked) {
        if (rows.view != null) {
            return asked.in(this, rows.view);
        }
        Index index = asked.on(current(asked.table));
        index.handle.check(store);
        rows.watch(index.droppedFlag);
        try {
            if (!upkeep.mayScan(index.ordered)) {
                throw index.handle.refusal(store);
            }
            return index;
        } catch (RuntimeException e) {
            throw failure(e);
        }
    }

    void begin() {
        rows.begin();
    }

    void end() {
        rows.end();
        set.generation++;
        if (rows.wasEventful()) {
            usedExtraHandles = 0;
            values.endAttempt();
            attempt.yieldRightOfWay();
            if (rows.conflicted) {
                // The next attempt gets the room of this one. Pauses to copy arrays would cost it the right of way.
                dropLateHandles();
            } else if (!keepsRows) {
                shrink();
            }
        }
    }

    /** Between attempts: gives back the Java heap that a large one took. */
    void shrink() {
        dropLateHandles();
        if (set.heap.isInUse()) {
            upkeep.shrink();
            scans.shrink();
            rows.shrink();
            attempt.shrink();
        }
    }

    private void dropLateHandles() {
        if (set.heap.isInUse()) {
            handles.shrink();
            extraHandles.shrink();
        }
    }

    /** The handle on the value that starts {@code skipped} words into an open row. */
    Row handleOn(int entry, int skipped, Layout layout) {
        if (rows.view != null) {
            return copyOf(entry, skipped, layout);
        }
        TransactionRow row = handles.get(entry, set.generation);
        if (row.wasRemoved()) {
            // The entry has been given to another key, and the removed key's row must not come back to life.
            row.kill();
            handles.swap(entry, extraHandles, usedExtraHandles++, set.generation);
            row = handles.get(entry, set.generation);
        }
        return row.isLive() ? row : row.bindAsOpened(set.start(entry) + skipped, layout);
    }

    /** As {@link #handleOn}, but on a copy that is never committed. */
    Row copyOf(int entry, int skipped, Layout layout) {
        if (rows.view != null) {
            int start = rows.view.copy(set.values, set.start(entry) + skipped, layout.words);
            OpenRow owner = rows.view.ownerOf(set.entry(entry).address());
            return new TransactionRow.InView(this, rows.view.slab, start, layout, owner);
        }
        int start = rows.reserveWords(layout.words);
        System.arraycopy(rows.values(), rows.start(entry) + skipped, rows.values(), start, layout.words);
        TransactionRow copy = extraHandles.get(usedExtraHandles++, set.generation);
        if (layout.shape.hasLongValues()) {
            copy.original = set.entry(entry);
            values.keepWritten();
        }
        return copy.bind(start, layout);
    }

    void killHandleOn(int entry) {
        handles.get(entry, set.generation).remove();
    }

    /** The index must be in range, and the attempt must be free to open a row quickly. */
    private @Nullable Row tryToOpen(Table table, long index) {
        int number = set.size();
        OpenRow entry = set.entry(number);
        entry.aim(table.offsetAt(index), table.placeAt(index), table.firstAddress + index, table.words);
        if (table.opensInParts) {
            return rows.parts.tryToAdd(entry, 0)
                    ? handles.get(number, set.generation).bindAsOpened(entry.start(), table.layout())
                    : null;
        }
        // The handle comes last, so that the read of the row need not wait for the loads that find it.
        return set.tryToAdd(entry) ? handles.get(number, set.generation).bind(set.start(number), table.layout()) : null;
    }

    private Row rowWithCare(Table asked, long index) {
        Table table = asked.in(this, asked, asked.follower);
        long offset = table.checkedOffset(index);
        try {
            Row row = table == asked || !rows.mayOpenQuickly() ? null : tryToOpen(table, index);
            if (row == null) {
                int lead = table.opensInParts ? 0 : OpenRows.WHOLE;
                row = handleOn(
                        rows.openUserRow(offset, table.firstAddress + index, table.words, lead), 0, table.layout());
            }
            return OlderRow.Lens.show(table.lens, row);
        } catch (RuntimeException e) {
            throw failure(e);
        }
    }

    /** Null proves nothing. Little is left to do once the entry is read, so that its cache miss can overlap the next look-up's. */
    private @Nullable Row findByGuess(KeyedTable table, long key) {
        if (table.handle.isUsableBy(store)) {
            return findInCurrent(table, key);
        }
        KeyedTable now = table.handle.quickly(table.follower, store, rows.switches.count());
        Row found = now == null ? null : findInCurrent(now, key);
        return now == null || found == null ? null : OlderRow.Lens.show(now.lens, found);
    }

    private @Nullable Row findInCurrent(KeyedTable table, long key) {
        if (!rows.mayOpenQuickly() || table.keyType().form != KeyType.Form.LONG) {
            return null;
        }
        HashIndex index = table.index;
        long offset;
        try {
            offset = recentKeys.guess(index, key, table.seed);
        } catch (RuntimeException e) {
            throw failure(e);
        }
        if (offset == 0) {
            editor.guessedInVain(Key.hashOf(key, table.seed));
            return null;
        }
        RowSet open = set;
        int number = open.size();
        OpenRow entry = open.entry(number);
        entry.aim(offset, recentKeys.place, recentKeys.address, index.entryWords);
        table.warmUp(this);
        boolean inParts = index.entryWords > Parts.MOST_WHOLE_WORDS && !table.hasValueSpace;
        if (!(inParts ? rows.parts.tryToAdd(entry, IndexFormat.KEY + 1) : open.tryToAdd(entry))
                || !IndexFormat.hasLongKey(open.values, entry.start(), key)) {
            return null;
        }
        return handles.get(number, open.generation).bindAsOpened(entry.start() + IndexFormat.KEY + 1, table.layout());
    }

    /** For a {@link #current} table, in which the key has just been found absent. */
    Row insert(KeyedTable table, Key encoded) {
        rows.checkNotInView();
        if (store.isReadOnly()) {
            throw store.readOnly("add a key");
        }
        rows.beginEdit();
        try {
            int entry = editor.insert(table.index, encoded);
            if (table.index.isLong(encoded)) {
                values.keys.complete(entry, encoded);
            }
            return OlderRow.Lens.showNew(table.lens, handleOn(entry, table.valueStart(), table.layout()));
        } catch (RuntimeException e) {
            throw editFailed(e);
        } catch (Error e) {
            rows.interruption = e;
            throw e;
        }
    }

    RuntimeException failure(RuntimeException e) {
        rows.restartIfMisread(e);
        return store.translate(e);
    }

    /** Damage may show half-way through an edit. That half must not commit, even if the function catches the exception. */
    RuntimeException editFailed(RuntimeException e) {
        RuntimeException failure = failure(e);
        if (failure instanceof InvalidStoreException || rows.interruption == e) {
            rows.interruption = failure;
        }
        return failure;
    }

    /** The handle through which this attempt reaches the table. It is that same one until the table is cleared or altered. */
    KeyedTable current(KeyedTable table) {
        return table.handle.in(this, table, table.follower);
    }

    private RowQueue current(RowQueue queue) {
        return queue.handle.in(this, queue, queue.follower);
    }

    void checkRunning() {
        if (!rows.isRunning()) {
            throw new IllegalStateException("This transaction has ended. Use it only inside its function.");
        }
    }
}
