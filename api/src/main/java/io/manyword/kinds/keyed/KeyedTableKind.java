package io.manyword.kinds.keyed;

import io.manyword.engine.keyed.HashIndex;
import io.manyword.engine.keyed.IndexCheck;
import io.manyword.engine.keyed.IndexFormat;
import io.manyword.engine.keyed.IndexPacker;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.keyed.Renumbering;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowInspector;
import io.manyword.engine.rows.RowReader;
import io.manyword.kinds.history.Alterable;
import io.manyword.kinds.shared.ValueDecoder;
import io.manyword.layout.RowShape;
import io.manyword.layout.ValueSite;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.Packing;
import io.manyword.storage.catalog.RowChange;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.catalog.Usage;
import io.manyword.values.ValueCheck;
import io.manyword.values.ValueLayout;
import io.manyword.values.ValueOwner;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A hash index over rows. The definition's size is the type of its keys. */
public enum KeyedTableKind implements ValueOwner, Alterable {
    INSTANCE;

    public static HashIndex indexOf(StoreContents store, Catalog.Entry entry) {
        KeyFormat keys = KeyFormat.of(entry.definition());
        RowShape shape = RowShape.parse(entry.definition().layout());
        HashIndex.Thrift ofValues = shape.hasLongValues() ? HashIndex.Thrift.FINE_GROWTH : HashIndex.Thrift.NONE;
        return new HashIndex(
                store.region,
                store.heap,
                entry.id(),
                entry.offset(),
                keys.words(),
                shape.words(),
                keys.type().isUnlimited() ? HashIndex.Thrift.FULL_BUCKETS : ofValues);
    }

    /** Starts the hash of each of the table's keys. */
    public static long seedOf(StoreContents store, Catalog.Entry entry) {
        return Key.mix(store.header.salt() + entry.definition().firstName().hashCode());
    }

    @Override
    public String title() {
        return "keyed table";
    }

    @Override
    public boolean isResizable() {
        return false;
    }

    @Override
    public String sizeName() {
        return "key type";
    }

    @Override
    public ValueLayout valueLayout(Definition definition) {
        KeyFormat keys = KeyFormat.of(definition);
        List<ValueSite> sites = Stream.<ValueSite>concat(
                        Stream.ofNullable(keys.cell()),
                        ValueLayout.sitesOf(definition.layout(), IndexFormat.KEY + keys.words()))
                .toList();
        return new ValueLayout(sites, IndexFormat.ENTRY_ARRAY, IndexFormat.ENTRY_ARRAY + 1, IndexFormat.BYTES);
    }

    @Override
    public long usedBytes(StoreContents store, Catalog.Entry entry) {
        return ValueOwner.super.usedBytes(store, entry) + indexOf(store, entry).grownBytes();
    }

    @Override
    public Usage usageOfRows(StoreContents store, Catalog.Entry entry) {
        HashIndex index = indexOf(store, entry);
        long keys = index.size(new RowReader(store.slots));
        return Usage.of(keys, index.freeBytes(keys));
    }

    @Override
    public void packRows(StoreContents store, Catalog.Entry entry, Packing copy) {
        Renumbering numbers = Renumbering.of(indexOf(store, entry), copy);
        if (numbers == null) {
            ValueOwner.super.packRows(store, entry, copy);
        } else {
            new IndexPacker(numbers).run();
        }
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return valueLayout(entry.definition())
                .arrays(store, entry, indexOf(store, entry).arrays());
    }

    @Override
    public void verify(StoreContents store, Catalog.Entry entry, Consumer<String> problems) {
        new IndexCheck(indexOf(store, entry), new RowInspector(store.slots), seedOf(store, entry), problems).run();
        ValueCheck.run(store, entry, valueLayout(entry.definition()), seedOf(store, entry));
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return valueLayout(definition).decoder(new Decoder(definition));
    }

    private static final class Decoder extends ValueDecoder {
        private final KeyFormat keys;

        Decoder(Definition definition) {
            super(definition.layout());
            keys = KeyFormat.of(definition);
        }

        @Override
        public int[] rowWords() {
            return IndexFormat.rowWords(keys.words(), shape.words());
        }

        @Override
        public void check(long address, long[] words, int start) {
            if (RowAddress.array(address) != IndexFormat.ENTRY_ARRAY) {
                return;
            }
            int valueStart = start + IndexFormat.KEY + keys.words();
            if (!IndexFormat.isLive(words[start + IndexFormat.STATE])) {
                checkUnused(words, start + IndexFormat.KEY, valueStart + shape.words());
            } else if (keys.isCanonical(words, start)) {
                checkValue(words, valueStart);
            } else {
                throw damaged("a key is not of type " + keys.type());
            }
        }

        @Override
        public boolean change(long address, long[] words, int start, RowChange into) {
            int array = RowAddress.array(address);
            if (array == IndexFormat.REMOVALS) {
                into.begin(RowChange.Effect.REMOVED);
            } else if (array == IndexFormat.ENTRY_ARRAY && IndexFormat.isLive(words[start + IndexFormat.STATE])) {
                into.begin(RowChange.Effect.PUT).withValue(layout, start + IndexFormat.KEY + keys.words());
            } else {
                return false;
            }
            keys.locate(words, start, into);
            return true;
        }
    }
}
