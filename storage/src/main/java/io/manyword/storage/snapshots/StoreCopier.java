package io.manyword.storage.snapshots;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.View;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogRecords;
import io.manyword.storage.catalog.LimitsLog;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.Records;
import io.manyword.storage.views.Census;
import io.manyword.storage.views.OpenView;
import io.manyword.storage.views.Views;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns a store's objects into journal records, for a checkpoint or a {@link StoreImage}. It writes nothing to the store. */
public final class StoreCopier {
    /** Rare branches. */
    public enum Branch {
        OUTLIVED_VIEW
    }

    private static final int BATCH_WORDS = 8192;

    private final StoreContents source;
    private final Records.Sink sink;
    private final RowReader reader;
    private final long[] values = new long[BATCH_WORDS + RowFormat.MAX_WORDS];
    private final long[] record = new long[2 * values.length];

    /** Null if each row is copied at a moment of its own. */
    private @Nullable View view;

    /** Whether it may go on without its view. */
    private boolean isCheckpoint;

    /** If not, it gives up an object that dies, whose blocks may be reused. A later record then drops or replaces that. */
    private boolean holdsObjects = true;

    public StoreCopier(StoreContents source, Records.Sink sink) {
        this(source, null, sink);
    }

    StoreCopier(StoreContents source, @Nullable View view, Records.Sink sink) {
        this.source = source;
        this.view = view;
        this.sink = sink;
        reader = new RowReader(source.slots);
    }

    /** The parts of a store that its journal works on, while nobody commits. */
    public static Journal.Subject journalSubject(StoreContents store) {
        return subject(store, sink -> new StoreCopier(store, sink).copyAll());
    }

    /** The same for a store in use, whose checkpoints run on views. */
    public static Journal.Subject journalSubject(StoreContents store, Views views) {
        return subject(store, sink -> {
            try (OpenView opened = tryToOpen(views)) {
                StoreCopier copier = new StoreCopier(store, opened == null ? null : opened.view(), sink);
                copier.isCheckpoint = true;
                copier.copyAll();
            }
        });
    }

    /** Each row is copied atomically, as it was at some moment since the call began or at the view's instant. */
    public void copyAll() {
        holdsObjects = false;
        Catalog catalog = source.catalog;
        List<Catalog.Entry> copied = new ArrayList<>();
        for (Catalog.Entry entry : catalog.entries()) {
            boolean dropped = catalog.isDropped(entry);
            copy(entry, dropped);
            if (!dropped) {
                copied.add(entry);
            }
            copySwitch(entry, Long.MAX_VALUE - 1);
        }
        // A table that was dropped meanwhile must not come back without its indexes, which were left out with it.
        for (Catalog.Entry entry : copied) {
            if (catalog.isMarkedDropped(entry)) {
                sink.accept(Records.DROP, new long[] {entry.id()}, 1);
            }
        }
    }

    /** With the catalog too as it was at the view's instant. */
    void copyAll(Census census) {
        for (int id = 0; id < census.count(); id++) {
            Catalog.Entry entry = source.catalog.entry(id);
            copy(entry, !census.has(id));
            copySwitch(entry, census.switches());
        }
    }

    /** Only what users have now, for a store that nobody is changing. */
    public void copyLive() {
        copy(source.liveEntries(), null);
    }

    /** Each kind packs its objects, so rows may get other numbers. */
    void copy(List<Catalog.Entry> entries, ObjectKind.@Nullable LiveCopy live) {
        for (Catalog.Entry entry : entries) {
            define(entry, false);
            List<RowArray> arrays = source.arrays(entry);
            ObjectPacking packing = new ObjectPacking(
                    reader, view, sink, number -> copyArray(entry, arrays.get(number), number), record);
            source.kindOf(entry).pack(source, entry, packing);
            packing.flush();
            copyOtherState(entry, live);
        }
    }

    private static Journal.Subject subject(StoreContents store, Consumer<Records.Sink> contents) {
        Consumer<Records.Sink> withLimits = contents.andThen(sink -> LimitsLog.write(store, sink));
        return new Journal.Subject(store.slots, store.heap, store.journalState, withLimits, store::journalHolds);
    }

    private static @Nullable OpenView tryToOpen(Views views) {
        try {
            return views.hasRoomToSpare() ? views.open(Views.Purpose.CHECKPOINT) : null;
        } catch (StorageException | OutOfSpaceException | UncheckedIOException noPlaceOrNoRoom) {
            return null;
        }
    }

    private void define(Catalog.Entry entry, boolean dropped) {
        long[] body = CatalogRecords.encode(entry, dropped);
        sink.accept(Records.DEFINE, body, body.length);
    }

    private void copy(Catalog.Entry entry, boolean dropped) {
        define(entry, dropped);
        if (!dropped) {
            List<RowArray> arrays = source.arrays(entry);
            for (int number = 0; number < arrays.size(); number++) {
                copyArray(entry, arrays.get(number), number);
            }
            copyOtherState(entry, null);
        }
    }

    private void copyOtherState(Catalog.Entry entry, ObjectKind.@Nullable LiveCopy live) {
        ObjectKind kind = source.kindOf(entry);
        if (kind.hasStateOutsideRows(source)) {
            kind.copyState(source, entry, sink, live);
        }
    }

    private void copySwitch(Catalog.Entry entry, long switches) {
        if (entry.role().isSuccession() && source.catalog.since(entry) <= switches) {
            long[] body = CatalogRecords.encodeSwitch(source.catalog, entry);
            sink.accept(Records.SWITCH, body, body.length);
        }
    }

    private void copyArray(Catalog.Entry entry, RowArray array, int number) {
        for (long index = 0, extent = unlessLost(entry, array::extent); index < extent; ) {
            long first = index;
            int rows = (int) unlessLost(entry, () -> readBatch(array, first, extent));
            if (rows == 0) {
                return;
            }
            emit(RowAddress.of(entry.id(), number, index), rows, array.words());
            index += rows;
        }
    }

    /** Zero if the object has been given up. */
    private long unlessLost(Catalog.Entry entry, Supplier<Long> read) {
        return holdsObjects ? read.get() : source.catalog.readUnlessDead(entry, read, 0L);
    }

    /** Reads rows that lie one after another, and returns how many. */
    private long readBatch(RowArray array, long first, long extent) {
        long start = array.find(first);
        if (start == 0) {
            Arrays.fill(values, 0, array.words(), 0);
            return 1;
        }
        int words = array.words();
        long rowBytes = RowFormat.bytes(words);
        int rows = 0;
        do {
            long row = start + rows * rowBytes;
            if (!copyFromView(array, row, rows * words)) {
                copyPresentValue(row, words, rows * words);
            }
            rows++;
        } while (rows * words < BATCH_WORDS
                && first + rows < extent
                && array.find(first + rows) == start + rows * rowBytes);
        return rows;
    }

    /**
     * Replaying the journal mends a checkpoint whose later rows are newer, so that need not begin again when its view fails. Its
     * view keeps no object's space. So once one has been born or has died, a saved value may be that of another object's row.
     */
    private boolean copyFromView(RowArray array, long row, int start) {
        View instant = view;
        if (instant == null) {
            return false;
        }
        try {
            if (array.holdsLongValues()) {
                instant.readBlock(row, array.words(), values, start);
            } else {
                instant.read(row, array.words(), values, start);
            }
            if (!isCheckpoint || source.heap.eras.now() == instant.era()) {
                return true;
            }
        } catch (StorageException | OutOfSpaceException | UncheckedIOException failed) {
            if (!isCheckpoint) {
                throw failed;
            }
        }
        source.region.reached(Branch.OUTLIVED_VIEW);
        view = null;
        return false;
    }

    private void copyPresentValue(long row, int words, int start) {
        long place = reader.locate(row, words);
        long head = reader.head(place);
        boolean copied = false;
        if (reader.isFamiliar(head)) {
            source.region.readPlainAt(place + RowFormat.HOME, values, start, words);
            copied = reader.isUnchanged(place, head);
        }
        while (!copied) {
            copied = reader.tryToRead(row, words, values, start);
        }
    }

    private void emit(long firstAddress, int rows, int words) {
        int length = 0;
        for (int row = 0; row < rows; row++) {
            if (!isZero(values, row * words, words)) {
                record[length] = firstAddress + row;
                System.arraycopy(values, row * words, record, length + 1, words);
                length += 1 + words;
            }
        }
        if (length > 0) {
            sink.accept(LogRecord.ROWS, record, length);
        }
    }

    static boolean isZero(long[] values, int start, int words) {
        long bits = 0;
        for (int i = 0; i < words; i++) {
            bits |= values[start + i];
        }
        return bits == 0;
    }
}
