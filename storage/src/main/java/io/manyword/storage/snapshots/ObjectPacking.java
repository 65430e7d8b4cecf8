package io.manyword.storage.snapshots;

import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowReader;
import io.manyword.engine.rows.View;
import io.manyword.storage.catalog.Packing;
import io.manyword.storage.journal.Records;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Gathers the rows that a kind packs into journal records. */
final class ObjectPacking implements Packing {
    private final RowReader reader;
    private final @Nullable View view;
    private final Records.Sink sink;
    private final IntConsumer arrayCopier;
    private final long[] record;
    private int length;

    /** @param record has room for the longest row and its address */
    ObjectPacking(RowReader reader, @Nullable View view, Records.Sink sink, IntConsumer arrayCopier, long[] record) {
        this.reader = reader;
        this.view = view;
        this.sink = sink;
        this.arrayCopier = arrayCopier;
        this.record = record;
    }

    @Override
    public void read(long row, int words, long[] target) {
        if (view == null) {
            reader.read(row, words, target, 0);
        } else {
            view.read(row, words, target, 0);
        }
    }

    @Override
    public void write(long address, long[] value, int words) {
        if (StoreCopier.isZero(value, 0, words)) {
            return;
        }
        if (length + 1 + words > record.length) {
            flush();
        }
        record[length] = address;
        System.arraycopy(value, 0, record, length + 1, words);
        length += 1 + words;
    }

    /** The copier fills the same record. */
    @Override
    public void copyArray(int number) {
        flush();
        arrayCopier.accept(number);
    }

    @Override
    public @Nullable View view() {
        return view;
    }

    void flush() {
        if (length > 0) {
            sink.accept(LogRecord.ROWS, record, length);
            length = 0;
        }
    }
}
