package io.manyword.kinds.register;

import io.manyword.engine.llsc.Participant;
import io.manyword.engine.llsc.RegisterBlock;
import io.manyword.engine.llsc.RegisterCheck;
import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.LogRecord;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowFormat;
import io.manyword.kinds.shared.ValueDecoder;
import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.journal.Records;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A register has an algorithm of its own, but is one transactional row in a store that is fit for a journal: the value,
 * then its version. A copy always looks like that row, so a store can be rebuilt in either form.
 */
public enum RegisterKind implements ObjectKind {
    INSTANCE;

    /** Not in a store that is fit for a journal. */
    public static RegisterBlock blockOf(StoreContents store, Catalog.Entry entry) {
        return new RegisterBlock(
                store.region, entry.offset(), store.header.limits().slots(), words(entry.definition()));
    }

    @Override
    public String title() {
        return "register";
    }

    @Override
    public long bytes(StoreContents store, Definition definition, long recordedBytes) {
        return store.isRowsOnly()
                ? RowFormat.bytes(words(definition) + 1)
                : RegisterBlock.bytes(store.header.limits().slots(), words(definition));
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return store.isRowsOnly()
                ? List.of(new FlatRowArray(entry.offset(), words(entry.definition()) + 1, 1))
                : List.of();
    }

    @Override
    public void verify(StoreContents store, Catalog.Entry entry, Consumer<String> problems) {
        if (store.isRowsOnly()) {
            return;
        }
        RegisterBlock block = blockOf(store, entry);
        new RegisterCheck(block).run();
        long[] value = new long[words(entry.definition())];
        // Only a register that is being rewritten all the time overtakes a reader.
        if (block.tryRead(value) != RegisterBlock.OVERTAKEN) {
            decoder(entry.definition()).check(RowAddress.of(entry.id(), 0, 0), value, 0);
        }
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return new Decoder(definition);
    }

    @Override
    public boolean hasStateOutsideRows(StoreContents store) {
        return !store.isRowsOnly();
    }

    @Override
    public void copyState(StoreContents store, Catalog.Entry entry, Records.Sink sink, @Nullable LiveCopy live) {
        RegisterBlock block = blockOf(store, entry);
        Participant reader = live == null
                ? new Participant(block)
                : new Participant(block, live.connection().slot());
        long[] value = new long[words(entry.definition())];
        long[] record = new long[value.length + 2];
        record[0] = RowAddress.of(entry.id(), 0, 0);
        record[record.length - 1] = reader.read(value);
        System.arraycopy(value, 0, record, 1, value.length);
        sink.accept(LogRecord.ROWS, record, record.length);
    }

    @Override
    public void restoreState(StoreContents store, Catalog.Entry entry, long index, long[] words, int start) {
        Participant writer = new Participant(blockOf(store, entry), 0);
        writer.loadLinked(new long[words(entry.definition())]);
        writer.storeConditional(words, start);
    }

    private static int words(Definition definition) {
        return RowShape.parse(definition.layout()).words();
    }

    private static final class Decoder extends ValueDecoder {
        Decoder(Definition definition) {
            super(definition.layout());
        }

        @Override
        public int[] rowWords() {
            return new int[] {shape.words() + 1};
        }

        @Override
        public boolean change(long address, long[] words, int start, RowChange into) {
            return withValue(into, RowChange.Effect.PUT, words[start + shape.words()], start);
        }
    }
}
