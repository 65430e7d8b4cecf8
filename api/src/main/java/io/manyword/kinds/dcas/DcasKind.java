package io.manyword.kinds.dcas;

import io.manyword.engine.dcas.ArrayCheck;
import io.manyword.engine.dcas.ArrayShape;
import io.manyword.engine.dcas.ValueArray;
import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.kinds.shared.IndexedDecoder;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.Connection;
import io.manyword.storage.journal.Records;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The size of a DCAS array is its length, and that of a BDCAS array the lengths of its two sides. They have algorithms of
 * their own, but are a transactional row for each word in a store that is fit for a journal. A copy always looks like
 * those rows, so a store can be rebuilt in either form.
 */
public enum DcasKind implements ObjectKind {
    DCAS,
    BDCAS;

    private static final int BATCH = 1024;

    /** One client's way to the words. */
    public static WordCell cellOf(
            StoreContents store, Catalog.Entry entry, Connection client, Runnable checkNotDropped) {
        return store.isRowsOnly()
                ? new WordCell.InRows(client, asRows(store, entry), RowAddress.of(entry.id(), 0, 0), checkNotDropped)
                : new WordCell.Own(store, entry.offset(), shape(store, entry.definition()), client);
    }

    @Override
    public String title() {
        return name() + " array";
    }

    @Override
    public long bytes(StoreContents store, Definition definition, long recordedBytes) {
        ArrayShape shape = shape(store, definition);
        return store.isRowsOnly() ? shape.length() * RowFormat.bytes(1) : shape.bytes();
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return store.isRowsOnly() ? List.of(asRows(store, entry)) : List.of();
    }

    @Override
    public void verify(StoreContents store, Catalog.Entry entry, Consumer<String> problems) {
        if (!store.isRowsOnly()) {
            new ArrayCheck(store.region, entry.offset(), shape(store, entry.definition())).run();
        }
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return new IndexedDecoder("value:long");
    }

    @Override
    public boolean hasStateOutsideRows(StoreContents store) {
        return !store.isRowsOnly();
    }

    @Override
    public void copyState(StoreContents store, Catalog.Entry entry, Records.Sink sink, @Nullable LiveCopy live) {
        ArrayShape shape = shape(store, entry.definition());
        WordCell.Own cell = new WordCell.Own(store, entry.offset(), shape, live == null ? null : live.connection());
        long[] values = new long[BATCH];
        long[] record = new long[2 * BATCH];
        for (long first = 0; first < shape.length(); first += BATCH) {
            int count = (int) Math.min(BATCH, shape.length() - first);
            for (int i = 0; i < count; i++) {
                values[i] = live == null ? cell.get(first + i) : cell.getAfterFencing(first + i);
            }
            if (live != null) {
                live.view().overlay(cell.savedOffset(first), count, 1, values, 0);
            }
            for (int i = 0; i < count; i++) {
                record[2 * i] = RowAddress.of(entry.id(), 0, first + i);
                record[2 * i + 1] = values[i];
            }
            sink.accept(LogRecord.ROWS, record, 2 * count);
        }
    }

    @Override
    public void restoreState(StoreContents store, Catalog.Entry entry, long index, long[] words, int start) {
        ValueArray.initialize(store.region, entry.offset(), shape(store, entry.definition()), index, words[start]);
    }

    private static RowArray asRows(StoreContents store, Catalog.Entry entry) {
        return new FlatRowArray(
                entry.offset(), 1, shape(store, entry.definition()).length());
    }

    private static ArrayShape shape(StoreContents store, Definition definition) {
        long[] sides = Arrays.stream(definition.size().split(" \\+ ", -1))
                .mapToLong(Long::parseLong)
                .toArray();
        return new ArrayShape(
                Arrays.stream(sides).sum(),
                sides.length > 1 ? sides[0] : 0,
                1,
                store.header.limits().slots());
    }
}
