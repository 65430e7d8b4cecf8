package io.manyword;

import io.manyword.engine.rows.Parts;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowFormat;
import io.manyword.kinds.shape.Follower;
import io.manyword.layout.RowShape;
import io.manyword.memory.Region;
import io.manyword.storage.catalog.Catalog;
import io.manyword.transaction.RowRun;
import org.jspecify.annotations.Nullable;

/**
 * Rows found by index. Their number changes only by {@link Store#resize}. Any thread may use it, with a client of the same
 * {@link Store}.
 */
public final class Table extends Handle {

    final long firstAddress;
    final int words;

    /** Whether its rows are wide enough to be opened in parts, and may be. */
    final boolean opensInParts;

    final Follower<Table> follower;
    final OlderRow.@Nullable Lens lens;

    private final Layout layout;
    private final long size;
    private final long offset;
    private final long rowBytes;

    /** The size, if the table is small enough for one place to cover all of it, and otherwise zero. */
    private final long locatedRows;

    private final long firstPlace;

    /** What a field must have to be read in place. It is given up for good, and by any thread, once another handle stands in. */
    private Object layoutKey;

    private int identity = -1;

    Table(Store store, Outlook outlook, Catalog.Entry entry) {
        super(store, "Table " + entry.definition().name() + " in " + store, entry, outlook.age());
        layout = outlook.layout();
        lens = outlook.lens();
        size = Long.parseLong(entry.definition().size());
        offset = entry.offset();
        firstAddress = RowAddress.of(entry.id(), 0, 0);
        words = RowShape.parse(entry.definition().layout()).words();
        rowBytes = RowFormat.bytes(words);
        opensInParts = words > Parts.MOST_WHOLE_WORDS && !layout.shape.hasLongValues();
        layoutKey = outlook.age() == 0 ? layout.identity() : "";
        locatedRows = size * rowBytes <= Region.MAX_LOCATED_BYTES ? size : 0;
        // Maps the whole table, as relocating its rows requires.
        region.locate(offset + size * rowBytes - Long.BYTES, Long.BYTES);
        firstPlace = region.locate(offset, (int) (locatedRows * rowBytes));
        follower = follower(next -> new Table(store, outlook.onto(next, store), next));
    }

    /** The name that the table has now. */
    public String name() {
        return presentName();
    }

    /** The fields of each row, as this handle has them. An {@linkplain Store#alter alter} does not change that. */
    public Layout layout() {
        return layout;
    }

    /** The number of rows that the table has now. */
    public long size() {
        if (isUsableBy(store)) {
            return size;
        }
        Table now = follower.quickly(Long.MAX_VALUE);
        return now != null
                ? now.size
                : Long.parseLong(follower.entry().definition().size());
    }

    /** Goes through all rows in a {@linkplain Client#view view}, faster than {@link Transaction#row} and without garbage. */
    public TableCursor cursor() {
        return new TableCursor(this);
    }

    @Override
    public String toString() {
        return name() + " in " + store;
    }

    /** The handle on the entry that the table has at this moment. */
    Table now(Store user) {
        Table now = now(this, follower, user);
        if (now.entry.id() != entry.id() && layoutKey == layout.identity()) {
            layoutKey = "";
        }
        return now;
    }

    /** A copy of the row as it was at the view's instant. What a view knows of a table never changes, so a loop asks only once. */
    Row rowIn(Transaction tx, RowRun run, long index) {
        Table holder =
                run.asked == this && tx.rows.isRunning() && run.holder instanceof Table last ? last : enter(tx, run);
        if (!run.has(index)) {
            holder.fetch(run, index);
        }
        return OlderRow.Lens.show(
                holder.lens, new TransactionRow.InView(tx, run.slab, run.startOf(index), holder.layout, run.owner));
    }

    /** The same for all handles on one table, and for no other table of its store. */
    int identity() {
        if (identity < 0) {
            identity = store.contents.catalog.asOf(entry, 0).id();
        }
        return identity;
    }

    long offsetOf(long index, Store user) {
        return now(user).checkedOffset(index);
    }

    /** The rows of this handle's own entry. */
    long ownSize() {
        return size;
    }

    long checkedOffset(long index) {
        if ((index | (size - 1 - index)) < 0) {
            throw outOfRange(index);
        }
        return offsetAt(index);
    }

    /** Whether the row can be opened through this very handle. */
    boolean hasRow(long index, Store user) {
        return isInRange(index) && isUsableBy(user);
    }

    boolean isInRange(long index) {
        // The JIT shares the test of locatedRows with placeAt, so a small table pays for one.
        return index >= 0 && (index < locatedRows || index < size);
    }

    /** Whether the field has a place in that row. The caller asks afterwards whether the table is still usable. */
    boolean hasPlace(long index, Field field, Store user) {
        return field.plainKey == layoutKey && user == store && isInRange(index);
    }

    /** The index must be in range. */
    long offsetAt(long index) {
        return offset + index * rowBytes;
    }

    /** The index must be in range. */
    long placeAt(long index) {
        long distance = index * rowBytes;
        return index < locatedRows ? firstPlace + distance : region.relocate(offset + distance);
    }

    private Table enter(Transaction tx, RowRun run) {
        Table holder = in(tx, this, follower);
        run.enter(holder.offset, holder.firstAddress, holder.size, holder.words);
        run.asked = this;
        run.holder = holder;
        return holder;
    }

    private void fetch(RowRun run, long index) {
        if (!isInRange(index)) {
            throw outOfRange(index);
        }
        try {
            run.fetch(index, placeAt(index));
        } catch (RuntimeException e) {
            throw store.translate(e);
        }
    }

    private IndexOutOfBoundsException outOfRange(long index) {
        return new IndexOutOfBoundsException(
                "Index " + index + " is out of range: " + this + " has rows 0 to " + (size - 1) + ".");
    }
}
