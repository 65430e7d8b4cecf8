package io.manyword.kinds.table;

import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.RowArray;
import io.manyword.kinds.shared.IndexedDecoder;
import io.manyword.kinds.shared.RowCounts;
import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import java.util.List;

/** A fixed number of rows. The definition's size is that number. */
public enum TableKind implements ObjectKind {
    INSTANCE;

    @Override
    public String title() {
        return "table";
    }

    @Override
    public long bytes(StoreContents store, Definition definition, long recordedBytes) {
        return RowCounts.bytes("A table", definition.layout(), words(definition), size(definition));
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        return List.of(new FlatRowArray(entry.offset(), words(entry.definition()), size(entry.definition())));
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return new IndexedDecoder(definition.layout());
    }

    private static int words(Definition definition) {
        return RowShape.parse(definition.layout()).words();
    }

    private static long size(Definition definition) {
        return Long.parseLong(definition.size());
    }
}
