package io.manyword.values;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.View;
import io.manyword.engine.values.ValuePacker;
import io.manyword.engine.values.ValueSpace;
import io.manyword.engine.values.ViewedValues;
import io.manyword.layout.Cell;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Packing;
import io.manyword.storage.catalog.StoreContents;
import org.jspecify.annotations.Nullable;

/** Stands between a kind and its copy, and takes the long values of each row along. */
final class ValuePacking implements Packing {
    private final Packing copy;
    private final Catalog.Entry entry;
    private final ValueLayout layout;
    private final RowArray rows;
    private final ValuePacker packer;

    ValuePacking(StoreContents store, Catalog.Entry entry, ValueLayout layout, Packing copy) {
        this.copy = copy;
        this.entry = entry;
        this.layout = layout;
        rows = store.arrays(entry).get(layout.rowArray());
        ValueSpace space = layout.space(store, entry);
        View view = copy.view();
        packer = new ValuePacker(space, view == null ? space : new ViewedValues(space, view), copy);
    }

    @Override
    public void read(long row, int words, long[] target) {
        copy.read(row, words, target);
    }

    /** It changes the references in {@code value}. */
    @Override
    public void write(long address, long[] value, int words) {
        if (RowAddress.array(address) == layout.rowArray()) {
            for (Cell cell : layout.cells()) {
                int rest = cell.restLength(value, 0);
                if (rest != 0) {
                    value[cell.referenceWord(0)] = packer.append(value[cell.referenceWord(0)], rest, entry.offset());
                }
            }
        }
        copy.write(address, value, words);
    }

    @Override
    public void copyArray(int number) {
        if (number != layout.rowArray()) {
            copy.copyArray(number);
            return;
        }
        long[] value = new long[rows.words()];
        for (long index = 0, extent = rows.extent(); index < extent; index++) {
            long row = rows.find(index);
            if (row != 0) {
                read(row, value.length, value);
                write(RowAddress.of(entry.id(), number, index), value, value.length);
            }
        }
    }

    @Override
    public @Nullable View view() {
        return copy.view();
    }

    void finish() {
        packer.finish();
    }
}
