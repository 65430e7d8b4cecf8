package io.manyword.kinds.queue;

import io.manyword.engine.queue.Ring;
import io.manyword.engine.queue.RingCheck;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowInspector;
import io.manyword.engine.rows.RowReader;
import io.manyword.kinds.history.Alterable;
import io.manyword.kinds.shared.RowCounts;
import io.manyword.kinds.shared.ValueDecoder;
import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.catalog.Usage;
import io.manyword.values.ValueLayout;
import io.manyword.values.ValueOwner;
import java.util.List;
import java.util.function.Consumer;

/** A ring of rows. The definition's size is its capacity. */
public enum QueueKind implements ValueOwner, Alterable {
    INSTANCE;

    public static Ring ringOf(Catalog.Entry entry) {
        return new Ring(entry.id(), entry.offset(), words(entry.definition()), capacity(entry.definition()));
    }

    @Override
    public String title() {
        return "queue";
    }

    @Override
    public ValueLayout valueLayout(Definition definition) {
        long bytes = Ring.ENDS_BYTES
                + RowCounts.bytes("A queue", definition.layout(), Ring.VALUE + words(definition), capacity(definition));
        return new ValueLayout(
                ValueLayout.sitesOf(definition.layout(), Ring.VALUE).toList(), Ring.CELLS, Ring.CELLS + 1, bytes);
    }

    @Override
    public Usage usageOfRows(StoreContents store, Catalog.Entry entry) {
        Ring ring = ringOf(entry);
        long depth = ring.depth(new RowReader(store.slots));
        return Usage.of(depth, (ring.capacity() - depth) * ring.cellBytes());
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return valueLayout(entry.definition())
                .arrays(store, entry, ringOf(entry).arrays());
    }

    @Override
    public void verify(StoreContents store, Catalog.Entry entry, Consumer<String> problems) {
        new RingCheck(ringOf(entry), new RowInspector(store.slots)).run();
        ValueOwner.super.verify(store, entry, problems);
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return valueLayout(definition).decoder(new Decoder(definition));
    }

    private static int words(Definition definition) {
        return RowShape.parse(definition.layout()).words();
    }

    private static long capacity(Definition definition) {
        return Long.parseLong(definition.size());
    }

    private static final class Decoder extends ValueDecoder {
        Decoder(Definition definition) {
            super(definition.layout());
        }

        @Override
        public int[] rowWords() {
            return new int[] {Ring.END_WORDS, Ring.VALUE + shape.words()};
        }

        @Override
        public void check(long address, long[] words, int start) {
            if (RowAddress.array(address) == Ring.ENDS) {
                checkUnused(words, start + 1, start + Ring.END_WORDS);
            } else if (words[start] == 0) {
                checkUnused(words, start + Ring.VALUE, start + Ring.VALUE + shape.words());
            } else {
                checkValue(words, start + Ring.VALUE);
            }
        }

        @Override
        public boolean change(long address, long[] words, int start, RowChange into) {
            long count = words[start];
            if (RowAddress.array(address) == Ring.ENDS) {
                into.begin(RowChange.Effect.TAKEN).withNumber(count);
                return RowAddress.index(address) == Ring.HEAD;
            }
            return count != 0 && withValue(into, RowChange.Effect.OFFERED, count - 1, start + Ring.VALUE);
        }
    }
}
