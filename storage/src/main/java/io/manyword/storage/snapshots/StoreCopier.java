package io.manyword.storage.snapshots;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.Shadow;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogRecords;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.Records;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a store's objects into journal records, for a checkpoint or a {@link StoreImage}. It writes nothing to the store. */
public final class StoreCopier {
    private static final int BATCH_WORDS = 8192;

    private final StoreContents source;
    private final Records.Sink sink;
    private final RowReader reader;
    private final long[] values = new long[BATCH_WORDS + RowFormat.MAX_WORDS];
    private final long[] record = new long[2 * values.length];

    public StoreCopier(StoreContents source, Records.Sink sink) {
        this.source = source;
        this.sink = sink;
        reader = new RowReader(source.slots);
    }

    /** The parts of a store that its journal works on. */
    public static Journal.Subject journalSubject(StoreContents store) {
        return new Journal.Subject(
                store.slots,
                store.heap,
                store.journalState,
                sink -> new StoreCopier(store, sink).copyAll(),
                store::journalHolds);
    }

    /** Each row is copied atomically, but at a moment of its own. */
    public void copyAll() {
        Catalog catalog = source.catalog;
        List<Catalog.Entry> copied = new ArrayList<>();
        for (Catalog.Entry entry : catalog.entries()) {
            boolean dropped = catalog.isDropped(entry);
            define(entry, dropped);
            if (!dropped) {
                copyRows(entry, null);
                copyOtherState(entry, null);
                copied.add(entry);
            }
            if (entry.role().isSuccession() && !catalog.isPending(entry)) {
                long[] body = CatalogRecords.encodeSwitch(catalog, entry);
                sink.accept(Records.SWITCH, body, body.length);
            }
        }
        // A table that was dropped meanwhile must not come back without its indexes, which were left out with it.
        for (Catalog.Entry entry : copied) {
            if (catalog.isMarkedDropped(entry)) {
                sink.accept(Records.DROP, new long[] {entry.id()}, 1);
            }
        }
    }

    /** Only what users have now, for a store that nobody is changing. */
    public void copyLive() {
        for (Catalog.Entry entry : source.liveEntries()) {
            define(entry, false);
            copyRows(entry, null);
            copyOtherState(entry, null);
        }
    }

    void copyOtherState(Catalog.Entry entry, ObjectKind.@Nullable LiveCopy live) {
        ObjectKind kind = source.kindOf(entry);
        if (kind.hasStateOutsideRows(source)) {
            kind.copyState(source, entry, sink, live);
        }
    }

    void define(Catalog.Entry entry, boolean dropped) {
        long[] body = CatalogRecords.encode(entry, dropped);
        sink.accept(Records.DEFINE, body, body.length);
    }

    /** @param shadow has the values that count, for rows that have changed since a snapshot's instant */
    void copyRows(Catalog.Entry entry, @Nullable Shadow shadow) {
        List<RowArray> arrays = source.arrays(entry);
        for (int number = 0; number < arrays.size(); number++) {
            RowArray array = arrays.get(number);
            long extent = array.extent();
            for (long index = 0; index < extent; ) {
                index += copyBatch(array, index, extent, RowAddress.of(entry.id(), number, index), shadow);
            }
        }
    }

    /** Copies rows that lie one after another, and returns how many. */
    private int copyBatch(RowArray array, long first, long extent, long address, @Nullable Shadow shadow) {
        long start = array.find(first);
        if (start == 0) {
            return 1;
        }
        int words = array.words();
        long rowBytes = RowFormat.bytes(words);
        int rows = 0;
        do {
            copyRow(start + rows * rowBytes, words, rows * words, shadow);
            rows++;
        } while (rows * words < BATCH_WORDS
                && first + rows < extent
                && array.find(first + rows) == start + rows * rowBytes);
        if (shadow != null) {
            shadow.overlay(start, rows, words, values);
        }
        emit(address, rows, words);
        return rows;
    }

    /** A row that writers keep changing is in the shadow, so no load can keep a snapshot from finishing. */
    private void copyRow(long row, int words, int start, @Nullable Shadow shadow) {
        long place = reader.locate(row, words);
        long head = reader.head(place);
        boolean copied = false;
        if (reader.isFamiliar(head)) {
            source.region.readPlainAt(place + RowFormat.HOME, values, start, words);
            copied = reader.isUnchanged(place, head);
        }
        while (!copied) {
            copied = reader.tryToRead(row, words, values, start) || (shadow != null && shadow.isSaved(row));
        }
    }

    private void emit(long firstAddress, int rows, int words) {
        int length = 0;
        for (int row = 0; row < rows; row++) {
            if (!isZero(row * words, words)) {
                record[length] = firstAddress + row;
                System.arraycopy(values, row * words, record, length + 1, words);
                length += 1 + words;
            }
        }
        if (length > 0) {
            sink.accept(LogRecord.ROWS, record, length);
        }
    }

    private boolean isZero(int start, int words) {
        long bits = 0;
        for (int i = 0; i < words; i++) {
            bits |= values[start + i];
        }
        return bits == 0;
    }
}
