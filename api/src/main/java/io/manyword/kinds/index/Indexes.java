package io.manyword.kinds.index;

import io.manyword.engine.rows.RowReader;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.StoreContents;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The indexes of one open store, whatever their phase. Any thread may use it. */
public final class Indexes {
    /** @param objects how many of the catalog's objects had been looked at */
    private record Known(int objects, List<OrderedIndex> indexes) {}

    private final StoreContents store;
    private volatile Known known = new Known(0, List.of());

    public Indexes(StoreContents store) {
        this.store = store;
    }

    /** Every index that was published before the call, and is not dropped. Oldest first. */
    List<OrderedIndex> all() {
        Known before = known;
        int objects = store.catalog.count();
        if (objects == before.objects() && before.indexes().isEmpty()) {
            return before.indexes();
        }
        List<OrderedIndex> indexes = new ArrayList<>(before.indexes());
        for (Catalog.Entry entry :
                objects == before.objects() ? List.<Catalog.Entry>of() : store.catalog.unfreedEntries()) {
            boolean isNew = entry.id() >= before.objects() && entry.id() < objects;
            OrderedIndex index = isNew && store.kindOf(entry) == IndexKind.INSTANCE && !store.catalog.isDropped(entry)
                    ? OrderedIndex.of(store, entry)
                    : null;
            if (index != null) {
                indexes.add(index);
            }
        }
        indexes.removeIf(index -> store.catalog.isDropped(index.entry));
        known = new Known(objects, List.copyOf(indexes));
        return indexes;
    }

    /** The table's finished indexes. */
    public List<OrderedIndex> ready(Catalog.Entry table) {
        RowReader reader = new RowReader(store.slots);
        return of(table)
                .filter(index -> store.catalog.readUnlessDead(
                        index.entry, () -> index.phase(reader) == OrderedIndex.READY, false))
                .toList();
    }

    Stream<OrderedIndex> of(Catalog.Entry table) {
        return all().stream().filter(index -> index.tableEntry.id() == table.id());
    }

    @Nullable
    OrderedIndex find(Catalog.Entry table, String name) {
        return of(table)
                .filter(index -> index.definition.name().equals(name))
                .findFirst()
                .orElse(null);
    }
}
