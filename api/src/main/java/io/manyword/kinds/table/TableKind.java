package io.manyword.kinds.table;

import io.manyword.engine.rows.FlatRowArray;
import io.manyword.engine.rows.RowArray;
import io.manyword.kinds.history.Alterable;
import io.manyword.kinds.shared.IndexedDecoder;
import io.manyword.kinds.shared.RowCounts;
import io.manyword.layout.RowShape;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.RowDecoder;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.catalog.Usage;
import io.manyword.values.ValueLayout;
import io.manyword.values.ValueOwner;
import java.util.List;

/** A fixed number of rows. The definition's size is that number. */
public enum TableKind implements ValueOwner, Alterable {
    INSTANCE;

    @Override
    public String title() {
        return "table";
    }

    @Override
    public ValueLayout valueLayout(Definition definition) {
        long bytes = RowCounts.bytes("A table", definition.layout(), words(definition), size(definition));
        return new ValueLayout(ValueLayout.sitesOf(definition.layout(), 0).toList(), 0, 1, bytes);
    }

    @Override
    public Usage usageOfRows(StoreContents store, Catalog.Entry entry) {
        return Usage.of(size(entry.definition()), 0);
    }

    @Override
    public List<RowArray> arrays(StoreContents store, Catalog.Entry entry) {
        RowArray rows = new FlatRowArray(entry.offset(), words(entry.definition()), size(entry.definition()));
        return valueLayout(entry.definition()).arrays(store, entry, List.of(rows));
    }

    @Override
    public RowDecoder decoder(Definition definition) {
        return valueLayout(definition).decoder(new IndexedDecoder(definition.layout()));
    }

    private static int words(Definition definition) {
        return RowShape.parse(definition.layout()).words();
    }

    private static long size(Definition definition) {
        return Long.parseLong(definition.size());
    }
}
