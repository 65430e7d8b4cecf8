package io.manyword.values;

import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.View;
import io.manyword.engine.values.Rests;
import io.manyword.engine.values.ValuePacker;
import io.manyword.engine.values.ValueSpace;
import io.manyword.engine.values.ViewedValues;
import io.manyword.layout.Cell;
import io.manyword.layout.Member;
import io.manyword.layout.ValueSite;
import io.manyword.memory.DamagedRegionException;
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
    private final Rests source;
    private final @Nullable Member anyMember;
    private final Scratch scratch = new Scratch();
    private final CopiedRest bundle = new CopiedRest();

    ValuePacking(StoreContents store, Catalog.Entry entry, ValueLayout layout, Packing copy) {
        this.copy = copy;
        this.entry = entry;
        this.layout = layout;
        rows = store.arrays(entry).get(layout.rowArray());
        ValueSpace space = layout.space(store, entry);
        View view = copy.view();
        source = view == null ? space : new ViewedValues(space, view);
        packer = new ValuePacker(space, copy);
        anyMember = layout.anyMember();
    }

    @Override
    public void read(long row, int words, long[] target) {
        copy.read(row, words, target);
    }

    /** It changes the references in {@code value}. */
    @Override
    public void write(long address, long[] value, int words) {
        if (RowAddress.array(address) == layout.rowArray()) {
            moveRests(value);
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

    private void moveRests(long[] row) {
        byte[] restOfBundle = anyMember == null ? Scratch.NONE : readBundle(anyMember, row);
        for (ValueSite site : layout.sites()) {
            int rest = site.restLength(row, 0, bundle);
            if (rest != 0 && site instanceof Member member) {
                long moved = packer.append(source, member.reference(row, 0, bundle), rest, entry.offset());
                member.setReference(row, 0, bundle, restOfBundle, 0, moved);
            } else if (rest != 0 && site instanceof Cell cell) {
                Rests from = anyMember == null || cell.isKey() ? source : bundle;
                row[cell.referenceWord(0)] = packer.append(from, row[cell.referenceWord(0)], rest, entry.offset());
            }
        }
    }

    /** The references in a bundle change too, so its rest passes through an array. */
    private byte[] readBundle(Member any, long[] row) {
        boolean isCoherent = any.length(row, 0, source) >= 0;
        int length = isCoherent ? any.cell.restLength(row, 0) : 0;
        byte[] rest = scratch.of(length);
        if (!isCoherent || !source.read(row[any.cell.referenceWord(0)], length, 0, rest, 0, length)) {
            throw new DamagedRegionException("a broken link to a long value, in the object", entry.offset());
        }
        bundle.aim(rest, 0);
        return rest;
    }
}
