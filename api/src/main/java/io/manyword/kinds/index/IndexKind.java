package io.manyword.kinds.index;

import io.manyword.engine.keyed.Renumbering;
import io.manyword.engine.ordered.Tree;
import io.manyword.engine.ordered.TreePacker;
import io.manyword.engine.ordered.TreeUsage;
import io.manyword.engine.rows.RowAddress;
import io.manyword.engine.rows.RowArray;
import io.manyword.engine.rows.RowReader;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.Packing;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.catalog.Usage;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;

/** An ordered index: a tree from sort keys to the entries of a keyed table, and a row that says how far it is built. */
public enum IndexKind implements ObjectKind {
    INSTANCE;

    static Tree treeOf(StoreContents store, Catalog.Entry entry) {
        return new Tree(
                store.region,
                store.heap,
                entry.id(),
                entry.offset(),
                IndexDefinition.of(entry.definition()).nodeFormat());
    }

    @Override
    public String title() {
        return "index";
    }

    @Override
    public String ownerOf(Definition definition) {
        return IndexDefinition.tableOf(definition);
    }

    @Override
    public long bytes(StoreContents store, Definition definition, long recordedBytes) {
        return Tree.bytes(IndexDefinition.of(definition).nodeFormat());
    }

    @Override
    public long usedBytes(StoreContents store, Catalog.Entry entry) {
        return entry.bytes() + treeOf(store, entry).grownBytes();
    }

    @Override
    public Usage usage(StoreContents store, Catalog.Entry entry) {
        return new Usage(OptionalLong.empty(), TreeUsage.freeBytes(treeOf(store, entry), new RowReader(store.slots)));
    }

    /** It works out the same numbers for the table's entries as the table's own copy did. */
    @Override
    public void pack(StoreContents store, Catalog.Entry entry, Packing copy) {
        OrderedIndex index = OrderedIndex.of(store, entry);
        Renumbering numbers = index == null ? null : Renumbering.of(index.table, copy);
        TreePacker packer = new TreePacker(treeOf(store, entry), copy);
        if (index == null || (numbers == null && !packer.isSparse(Renumbering.keysOf(index.table, copy)))) {
            ObjectKind.super.pack(store, entry, copy);
            return;
        }
        packer.run(numbers == null ? LongUnaryOperator.identity() : numbers::newIndex);
        // The count of entries that a builder has gone through is left out, so the next one starts again.
        long[] state = new long[Tree.CONTROL_WORDS];
        copy.read(index.tree.controlRow(OrderedIndex.STATE), state.length, state);
        copy.write(RowAddress.of(entry.id(), Tree.CONTROL_ARRAY, OrderedIndex.STATE), state, state.length);
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return treeOf(store, entry).arrays();
    }

    @Override
    public void verify(StoreContents store, Catalog.Entry entry, Consumer<String> problems) {
        try {
            new OrderedIndexCheck(store, entry).run();
        } catch (DamagedRegionException e) {
            problems.accept("has " + e.getMessage() + ". Drop the index and create it again");
        }
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return RowDecoder.ofStructure(
                Tree.CONTROL_WORDS, IndexDefinition.of(definition).nodeFormat().words);
    }
}
