package io.manyword;

import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowReader;
import io.manyword.storage.catalog.Catalog;
import io.manyword.transaction.ViewRows;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A walk through a {@link KeyedTable}, in no particular order, by one thread at a time. It holds nothing in the store.
 *
 * <p>Each row is read atomically, at a moment of its own. A key that is there throughout comes exactly once; one that is
 * added or removed meanwhile may come or not, and one that is removed and added again may come twice. For a walk as of
 * one instant, pass a {@linkplain Client#view view} to {@link #next(Transaction)}.
 */
public final class KeyedCursor {
    private final KeyedTable table;
    private final ToLongFunction<RowReader> advance = this::advanceWith;
    private final ViewRows.Reader presentValues = (offset, words, target, start) ->
            Objects.requireNonNull(this.reader).read(offset, words, target, start);

    /** That of the client which is moving the cursor. */
    private @Nullable RowReader reader;

    /** The handle on the entry that the table had at the last step. Rows keep their numbers through an alter. */
    private KeyedTable holder;

    private long[] entry;
    private Row row;

    /** What {@link #row} is, or shows, while the table has no long values. */
    private DetachedRow stored;

    private long next;
    private long extent;

    KeyedCursor(KeyedTable table) {
        this.table = table;
        holder = table;
        RowArray entries = table.index.entries();
        // A key without a capacity is expanded in place.
        entry = new long
                [Math.max(
                        entries.words(),
                        IndexFormat.KEY + Key.wordsFor(table.keyType().maxBytes()))];
        stored = new DetachedRow(table.layout(), table);
        row = stored;
    }

    /** Moves to the next key. False at the end. The client may be another each time. */
    public boolean next(Client client) {
        while (step(client)) {
            if (!holder.hasValueSpace || client.computeBoolean((tx, cursor) -> cursor.copyWithLongValues(tx), this)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Moves to the next key that the table had at the view's instant. False at the end. In one view each key comes exactly once.
     *
     * @throws IllegalStateException if the transaction is not a {@linkplain Client#view view}
     */
    public boolean next(Transaction view) {
        holder = view.current(table);
        ViewRows rows = view.rows.view;
        if (rows == null) {
            throw new IllegalStateException("A transaction cannot walk " + table
                    + ", since keys could come and go unnoticed. Use Client.view, or scan an index.");
        }
        try {
            while (advance(rows.reader)) {
                if (!holder.hasValueSpace || copyWithLongValues(view)) {
                    return true;
                }
            }
            // The segments of a failed view's table may be gone, and then no row has been read to show it.
            rows.view.checkIntact();
            return false;
        } catch (RuntimeException e) {
            throw table.handle.store.translate(e);
        }
    }

    /** A {@code Long}, a {@code String}, a {@code byte[]}, or a {@code List} of a composite key's parts. */
    public Object key() {
        checkOnKey();
        return table.keyType().decode(entry, 0);
    }

    /** The key of a table with {@link KeyType#LONG} keys, without an allocation. */
    public long longKey() {
        checkOnKey();
        table.checkHasLongKeys();
        return entry[IndexFormat.KEY];
    }

    /** A copy, which {@link #next} refills. Changing it changes nothing in the store. */
    public Row row() {
        checkOnKey();
        return row;
    }

    private long advanceWith(RowReader clients) {
        reader = clients;
        return advance(presentValues) ? 1 : 0;
    }

    private boolean advance(ViewRows.Reader source) {
        RowArray entries = holder.index.entries();
        if (entry.length < entries.words()) {
            entry = new long[entries.words()];
        }
        entry[IndexFormat.STATE] = 0;
        if (next == 0) {
            extent = entries.extent();
        }
        while (next < extent) {
            long offset = entries.find(next++);
            if (offset != 0) {
                source.read(offset, entries.words(), entry, 0);
                if (IndexFormat.isLive(entry[IndexFormat.STATE])) {
                    if (!holder.hasValueSpace) {
                        copyValue();
                    }
                    return true;
                }
            }
        }
        return false;
    }

    /** It takes the step again if the table was cleared or altered under it, and its blocks may have been reused. */
    private boolean step(Client client) {
        for (long from = next; ; next = from) {
            entry[IndexFormat.STATE] = 0;
            holder = table.now(client.store);
            Catalog catalog = client.store.contents.catalog;
            try {
                boolean found = client.read(advance) != 0;
                if (!catalog.hasDied(holder.handle.entry)) {
                    return found;
                }
            } catch (RuntimeException e) {
                if (!catalog.hasDied(holder.handle.entry)) {
                    throw e;
                }
            }
        }
    }

    /** Reads the last entry again, in a transaction, which can follow its references. False if it is free by now. */
    private boolean copyWithLongValues(Transaction tx) {
        KeyedTable now = tx.current(table);
        entry[IndexFormat.STATE] = 0;
        long offset = now.index.entryOffset(next - 1);
        if (offset == 0) {
            return false;
        }
        int open =
                tx.rows.openUserRow(offset, now.index.address(IndexFormat.ENTRY_ARRAY, next - 1), now.index.entryWords);
        if (!IndexFormat.isLive(tx.rows.values()[tx.rows.start(open) + IndexFormat.STATE])) {
            return false;
        }
        Key key = now.keyOfEntry(tx.key, tx, open);
        row = OlderRow.copyOut(now.rowOn(tx, open), row);
        key.copyAsEntry(entry, IndexFormat.KEY);
        return true;
    }

    private void copyValue() {
        if (stored.layoutKey != holder.layout().identity()) {
            stored = new DetachedRow(holder.layout(), table);
        }
        System.arraycopy(entry, holder.valueStart(), stored.words, 0, stored.words.length);
        row = OlderRow.Lens.show(holder.lens, stored);
    }

    private void checkOnKey() {
        if (!IndexFormat.isLive(entry[IndexFormat.STATE])) {
            throw new NoSuchElementException("The cursor is not on a key. Use it only after next has returned true.");
        }
    }
}
