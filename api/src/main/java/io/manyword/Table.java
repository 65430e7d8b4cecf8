package io.manyword;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowFormat;
import io.manyword.memory.Region;
import io.manyword.storage.catalog.Catalog;

/** A fixed number of rows, found by index. Any thread may use it, with a client of the same {@link Store}. */
public final class Table extends Handle {

    final long firstAddress;
    final int words;
    private final String name;
    private final Layout layout;
    private final long size;
    private final long offset;
    private final long rowBytes;
    private final Object layoutKey;

    /** The size, if the table is small enough for one place to cover all of it, and otherwise zero. */
    private final long locatedRows;

    private final long firstPlace;

    Table(Store store, String name, Layout layout, long size, Catalog.Entry entry) {
        super(store, "Table " + name + " in " + store, entry);
        this.name = name;
        this.layout = layout;
        this.size = size;
        this.offset = entry.offset();
        this.firstAddress = RowAddress.of(entry.id(), 0, 0);
        this.rowBytes = RowFormat.bytes(layout.words);
        words = layout.words;
        layoutKey = layout.identity();
        locatedRows = size * rowBytes <= Region.MAX_LOCATED_BYTES ? size : 0;
        // Maps the whole table, as relocating its rows requires.
        region.locate(offset + size * rowBytes - Long.BYTES, Long.BYTES);
        firstPlace = region.locate(offset, (int) (locatedRows * rowBytes));
    }

    /** The table's name in its store. */
    public String name() {
        return name;
    }

    /** The fields of each row. */
    public Layout layout() {
        return layout;
    }

    /** The number of rows. */
    public long size() {
        return size;
    }

    @Override
    public String toString() {
        return name + " in " + store;
    }

    long offsetOf(long index, Store user) {
        check(user);
        return checkedOffset(index);
    }

    long checkedOffset(long index) {
        if ((index | (size - 1 - index)) < 0) {
            throw outOfRange(index);
        }
        return offsetAt(index);
    }

    /** Whether {@link #offsetOf} would succeed. */
    boolean hasRow(long index, Store user) {
        return isInRange(index) && isUsableBy(user);
    }

    private boolean isInRange(long index) {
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

    private IndexOutOfBoundsException outOfRange(long index) {
        return new IndexOutOfBoundsException(
                "Index " + index + " is out of range: " + this + " has rows 0 to " + (size - 1) + ".");
    }
}
