package io.manyword;

import io.manyword.transaction.ViewRows;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * A walk through the rows of a {@link Table} in a {@linkplain Client#view view}, from the first to the last, by one thread at
 * a time. It allocates nothing for a row, unless the layout has fields without a capacity.
 */
public final class TableCursor {
    /** It asks so seldom whether its client has been closed. */
    private static final int ROWS_PER_LOOK = 1024;

    private final Table table;

    /** The view of the last step, the handle on the entry that the table had there, and its size. */
    private @Nullable ViewRows lastView;

    private Table holder;
    private long size;

    /** What {@link #row} is, or shows, while the table has no long values. */
    private DetachedRow stored;

    private Row row;
    private long next;
    private boolean onRow;

    TableCursor(Table table) {
        this.table = table;
        holder = table;
        stored = new DetachedRow(table.layout(), table);
        row = stored;
    }

    /**
     * Moves to the next row that the table had at the view's instant. False at the end.
     *
     * @throws IllegalStateException if the transaction is not a view
     */
    public boolean next(Transaction view) {
        ViewRows rows = view.rows.view;
        if (rows == null) {
            throw new IllegalStateException(
                    "A cursor on " + table + " needs a view. Use Client.view, or Transaction.row.");
        }
        onRow = false;
        view.checkRunning();
        if (rows != lastView || next % ROWS_PER_LOOK == 0) {
            enter(view, rows);
        }
        if (next >= size) {
            return false;
        }
        if (holder.layout().shape.hasLongValues()) {
            row = OlderRow.copyOut(view.row(table, next), row);
        } else {
            try {
                rows.view.readAt(holder.offsetAt(next), holder.placeAt(next), holder.words, stored.words, 0);
            } catch (RuntimeException e) {
                throw table.store.translate(e);
            }
        }
        next++;
        onRow = true;
        return true;
    }

    /** The row's number in the table. */
    public long index() {
        checkOnRow();
        return next - 1;
    }

    /** A copy, which {@link #next} refills. Changing it changes nothing in the store. */
    public Row row() {
        checkOnRow();
        return row;
    }

    private void enter(Transaction view, ViewRows rows) {
        rows.checkOpen();
        if (rows != lastView) {
            holder = table.in(view, table, table.follower);
            size = holder.ownSize();
            stored = new DetachedRow(holder.layout(), table);
            row = holder.layout().shape.hasLongValues()
                    ? new DetachedRow(table.layout(), table)
                    : OlderRow.Lens.show(holder.lens, stored);
            lastView = rows;
        }
    }

    private void checkOnRow() {
        if (!onRow) {
            throw new NoSuchElementException("The cursor is not on a row. Use it only after next has returned true.");
        }
    }
}
